import { render } from "preact";

import { Session, type State } from "./session.js";
import { App } from "./views/app.js";

const session = new Session();
const root = document.getElementById("app") ?? document.body;
session.onChange = (state: State) => render(<App session={session} state={state} />, root);
session.onChange(session.state);

session.load().then(
  // The rest of the page comes into the cache only now, so that it does not hold up the first check.
  () => void ("serviceWorker" in navigator && navigator.serviceWorker.register("offline.js").catch(() => null)),
  (error: unknown) => session.fail(error),
);
