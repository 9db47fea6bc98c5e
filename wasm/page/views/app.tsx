import type { JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";

import { assets } from "../assets.js";
import type { Session, State } from "../session.js";
import { WORDS, WordsContext, preferredLanguage, storeLanguage } from "../words/index.js";
import { useHandingIn } from "./handing-in.js";
import { Icon } from "./icon.js";
import { Examples, Input } from "./input.js";
import { KeyList } from "./keys.js";
import { Result } from "./result.js";

export interface Props {
  session: Session;
  state: State;
}

export function App({ session, state }: Props): JSX.Element {
  const [language, setLanguage] = useState(preferredLanguage);
  const isDragging = useHandingIn(session);
  const words = WORDS[language];
  useLayoutEffect(() => {
    document.documentElement.lang = language;
    document.title = `${words.title} · tillseal`;
  }, [language, words]);

  return (
    <WordsContext.Provider value={words}>
      <header class="top">
        <p class="brand">
          <img src={assets.icon} alt="" width="32" height="32" /> tillseal
        </p>
        <div class="languages" role="group" aria-label={words.languages}>
          {(["de", "en"] as const).map((choice) => (
            <button
              type="button"
              lang={choice}
              aria-pressed={choice === language}
              onClick={() => {
                setLanguage(choice);
                storeLanguage(choice);
              }}
            >
              {choice === "de" ? "Deutsch" : "English"}
            </button>
          ))}
        </div>
      </header>
      <main>
        <div class="intro">
          <h1>{words.title}</h1>
          <p>{words.lead}</p>
          <p class="private">
            <Icon name="lock" /> {words.private}
          </p>
        </div>
        <Input session={session} state={state} />
        <Result session={session} state={state} />
        <KeyList session={session} state={state} />
        {state.outcome.is !== "nothing" && <Examples session={session} />}
        {isDragging && <p class="drop">{words.dropHere}</p>}
      </main>
      <footer>
        <span>{words.footer}</span> <a href={assets.licences}>{words.licences}</a>
      </footer>
    </WordsContext.Provider>
  );
}
