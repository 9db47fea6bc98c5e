import type { JSX } from "preact";
import { useState } from "preact/hooks";

import type { ListedKeyFile } from "../key-files.js";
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
      <TypedKey session={session} />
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

function TypedKey({ session }: Pick<Props, "session">): JSX.Element {
  const words = useWords().keys;
  const [text, setText] = useState("");
  const submit = (event: Event): void => {
    event.preventDefault();
    void session.takeText(text, true).then((isAdded) => isAdded && setText(""));
  };
  return (
    <form onSubmit={submit}>
      <label for="typed-key">{words.typed}</label>
      <input
        id="typed-key"
        type="text"
        required
        spellcheck={false}
        autocomplete="off"
        autocapitalize="off"
        value={text}
        onInput={(event) => setText(event.currentTarget.value)}
      />
      <button class="button small">{words.addTyped}</button>
    </form>
  );
}

function Entry({ file, onRemove }: { file: ListedKeyFile; onRemove: () => void }): JSX.Element {
  const words = useWords().keys;
  const { certificates, publicKeys, aesKeyChecksums, revocationLists } = file.contents;
  const lines = [
    ...aesKeyChecksums.map(words.aesKey),
    ...certificates.map((it) => `${it.commonName ?? it.subject}, ${words.serial} ${it.serial}`),
    ...publicKeys.map(({ id }) => `${words.publicKey} ${id ?? ""}`),
    ...revocationLists.map(words.revocationList),
  ].map(printable);
  const name = printable(file.name) || words.pasted;
  return (
    <li>
      <div>
        <strong>{name}</strong>
        {lines.slice(0, SHOWN).map((line) => (
          <small>{line}</small>
        ))}
        {lines.length > SHOWN && <small>{words.more(lines.length - SHOWN)}</small>}
      </div>
      <button type="button" class="remove" aria-label={words.remove(name)} onClick={onRemove}>
        <Icon name="invalid" />
      </button>
    </li>
  );
}
