import type { ComponentChildren, JSX } from "preact";
import { useRef } from "preact/hooks";

import { type Given, chosen, chosenFolder } from "../dropped.js";

type Choice = { onFiles: (files: Given[]) => unknown } | { onFolder: (listing: Promise<Given[]>) => unknown };

export function FileButton(props: Choice & { children: ComponentChildren }): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  const take = ({ currentTarget }: { currentTarget: HTMLInputElement }): void => {
    const files = [...(currentTarget.files ?? [])];
    // So that the same file can be chosen again.
    currentTarget.value = "";
    if (files.length === 0) return;
    if ("onFiles" in props) props.onFiles(chosen(files));
    else props.onFolder(chosenFolder(files));
  };
  const kind = "onFiles" in props ? { multiple: true } : { webkitdirectory: true };
  return (
    <>
      <button type="button" class="button" onClick={() => input.current?.click()}>
        {props.children}
      </button>
      <input ref={input} type="file" {...kind} hidden onChange={take} />
    </>
  );
}
