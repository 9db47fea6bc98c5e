import type { JSX } from "preact";

import { EXAMPLES } from "../examples.js";
import { useWords } from "../words/index.js";
import type { Props } from "./app.js";
import { FileButton } from "./file-button.js";
import { Icon } from "./icon.js";

export function Input({ session, state }: Props): JSX.Element {
  const words = useWords().input;
  const submit = (event: Event): void => {
    event.preventDefault();
    void session.takeText(state.text);
  };
  return (
    <section class="card input" aria-labelledby="input-title">
      <h2 id="input-title">{words.title}</h2>
      <button type="button" class="button primary" onClick={() => session.openCamera()}>
        <Icon name="scan" /> {words.scan}
      </button>
      <FileButton onFiles={(files) => session.take(files)}>
        <Icon name="file" /> {words.choose}
      </FileButton>
      <FileButton onFolder={(listing) => session.takeFolders(listing)}>
        <Icon name="folder" /> {words.folder}
      </FileButton>
      <p class="hint with-mouse">{words.drop}</p>
      <form onSubmit={submit}>
        <label for="text">{words.text}</label>
        <textarea
          id="text"
          rows={5}
          required
          placeholder="_R1-AT1_…"
          spellcheck={false}
          autocomplete="off"
          autocapitalize="off"
          value={state.text}
          onInput={(event) => session.edit(event.currentTarget.value)}
          onKeyDown={(event) => {
            // A hand-held scanner types the code and then Enter.
            if (event.key !== "Enter" || event.shiftKey) return;
            event.preventDefault();
            event.currentTarget.form?.requestSubmit();
          }}
        />
        <button class="button">{words.check}</button>
      </form>
    </section>
  );
}

export function Examples({ session }: Pick<Props, "session">): JSX.Element {
  const words = useWords().examples;
  return (
    <section class="examples" aria-labelledby="examples-title">
      <h2 id="examples-title">{words.title}</h2>
      <div>
        {EXAMPLES.map((example) => (
          <button type="button" class="button small" onClick={() => session.tryExample(example)}>
            {words[example]}
          </button>
        ))}
      </div>
    </section>
  );
}
