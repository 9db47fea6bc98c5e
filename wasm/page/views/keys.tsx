import type { JSX } from "preact";
import { useMemo } from "preact/hooks";

import { type KeyFile, describe } from "../key-files.js";
import { printable, useWords } from "../words/index.js";
import type { Props } from "./app.js";
import { FileButton } from "./file-button.js";
import { Icon } from "./icon.js";
import { problemText } from "./verdict.js";

/** Of the entries of one file. */
const SHOWN = 4;

export function KeyList({ session, state }: Props): JSX.Element {
  const all = useWords();
  const words = all.keys;
  return (
    <section class="card keys" aria-labelledby="keys-title">
      <h2 id="keys-title">{words.title}</h2>
      <p class="hint">{state.keyFiles.length === 0 ? `${words.empty} ${words.trust}` : words.trust}</p>
      <ul aria-live="polite">
        {state.keyFiles.map((file) => (
          <Entry file={file} onRemove={() => session.removeKey(file)} />
        ))}
      </ul>
      {state.keyProblems.map((problem) => (
        <p class="key-problem" role="alert" ref={reveal}>
          {problemText(problem, all)}
        </p>
      ))}
      <FileButton onFiles={(files) => session.take(files, true)}>
        <Icon name="key" /> {words.add}
      </FileButton>
      <label class="choice">
        <input
          type="checkbox"
          checked={state.remembers}
          onChange={(event) => session.setRemembers(event.currentTarget.checked)}
        />
        <span>
          {words.remember} <small>{words.neverStored}</small>
        </span>
      </label>
    </section>
  );
}

function reveal(element: HTMLElement | null): void {
  element?.scrollIntoView({ block: "nearest" });
}

function Entry({ file, onRemove }: { file: KeyFile; onRemove: () => void }): JSX.Element {
  const words = useWords().keys;
  const { certificates, keyIds, aesKeyChecksum } = useMemo(() => describe(file), [file]);
  const lines = [
    ...certificates.map(({ holder, serial }) => `${printable(holder)}, ${words.serial} ${serial}`),
    ...keyIds.map((id) => `${words.publicKey} ${printable(id)}`),
  ];
  const name = printable(file.name) || words.pasted;
  return (
    <li>
      <div>
        <strong>{name}</strong>
        {lines.slice(0, SHOWN).map((line) => (
          <small>{line}</small>
        ))}
        {lines.length > SHOWN && <small>{words.more(lines.length - SHOWN)}</small>}
        {aesKeyChecksum && <small>{words.aesKey(aesKeyChecksum)}</small>}
      </div>
      <button type="button" class="remove" aria-label={words.remove(name)} onClick={onRemove}>
        <Icon name="invalid" />
      </button>
    </li>
  );
}
