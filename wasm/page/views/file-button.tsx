import type { ComponentChildren, JSX } from "preact";
import { useRef } from "preact/hooks";

import { type Given, chosen } from "../dropped.js";

export function FileButton(props: { onFiles: (files: Given[]) => unknown; children: ComponentChildren }): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  const take = ({ currentTarget }: { currentTarget: HTMLInputElement }): void => {
    const files = chosen(currentTarget.files ?? []);
    // So that the same file can be chosen again.
    currentTarget.value = "";
    if (files.length > 0) props.onFiles(files);
  };
  return (
    <>
      <button type="button" class="button" onClick={() => input.current?.click()}>
        {props.children}
      </button>
      <input ref={input} type="file" multiple hidden onChange={take} />
    </>
  );
}
