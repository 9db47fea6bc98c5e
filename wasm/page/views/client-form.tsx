import type { JSX } from "preact";
import { useState } from "preact/hooks";

import { useWords } from "../words/index.js";
import type { ClientSettings } from "../workers/client.js";
import type { Props } from "./app.js";
import { FileButton } from "./file-button.js";
import { Icon } from "./icon.js";

const FIELDS = { name: "text", from: "date", to: "date", specialRate: "text" } as const;

/** What the adviser can add to a client's files, and set. */
export function ClientForm({ session, state }: Props): JSX.Element {
  const words = useWords().client;
  const [typed, setTyped] = useState(state.subject?.client ?? {});
  const submit = (event: Event): void => {
    event.preventDefault();
    const filled = Object.entries(typed).filter(([, value]) => value.trim() !== "");
    session.checkAgain({ client: Object.fromEntries(filled) });
  };
  return (
    <form class="part settings" onSubmit={submit}>
      <h3>{words.more}</h3>
      <div class="actions">
        {(["books", "printed", "keys"] as const).map((role) => (
          <FileButton onFiles={(files) => session.addToClient(files, role)}>
            <Icon name={role === "keys" ? "key" : "file"} /> {words.add[role]}
          </FileButton>
        ))}
      </div>
      <div class="fields">
        {(Object.keys(FIELDS) as (keyof ClientSettings)[]).map((name) => (
          <label>
            {words.settings[name]}
            <input
              type={FIELDS[name] as "text"}
              value={typed[name] ?? ""}
              onInput={(event) => setTyped({ ...typed, [name]: event.currentTarget.value })}
            />
          </label>
        ))}
        <button class="button small">{words.apply}</button>
      </div>
    </form>
  );
}
