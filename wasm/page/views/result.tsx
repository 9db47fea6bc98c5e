import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

import { type Outcome, isEdited } from "../session.js";
import { useWords } from "../words/index.js";
import type { Props } from "./app.js";
import { Camera } from "./camera.js";
import { ClientView } from "./client.js";
import { Icon } from "./icon.js";
import { Examples } from "./input.js";
import { ReceiptView } from "./receipt.js";
import { Reports } from "./report.js";
import { Banner, ProblemBanner } from "./verdict.js";

export function Result({ session, state }: Props): JSX.Element {
  const words = useWords();
  const section = useRef<HTMLElement>(null);
  const { outcome, subject } = state;
  const edited = isEdited(state);
  // A receipt's verdict never stands beside a text that it was not given for. A report on files turns grey.
  const isOfFiles = ["files", "client"].includes(outcome.is) && subject !== null && "files" in subject;
  const isHidden = edited && outcome.is !== "working" && !isOfFiles;
  const canGoBack = state.earlier && (isHidden || ["nothing", "cancelled", "problem"].includes(outcome.is));
  // Each new result takes the focus, so that a screen reader says it and a phone shows it.
  useLayoutEffect(() => {
    const target = section.current?.querySelector<HTMLElement>("[tabindex='-1']");
    const field = document.activeElement;
    const isTyping = edited || (field instanceof HTMLInputElement && field.type === "text" && field.value !== "");
    if (!target || isTyping) return;
    target.focus({ preventScroll: true });
    const { top } = target.getBoundingClientRect();
    if (top < 0 || top > innerHeight / 2) section.current?.scrollIntoView();
  }, [outcome.is === "working" ? outcome.is : outcome]);

  return (
    <section class={edited ? "result edited" : "result"} aria-label={words.result} ref={section}>
      {edited && <p class="notice">{isHidden ? words.edited.text : words.edited.files}</p>}
      {!isHidden && <Shown session={session} state={state} />}
      {canGoBack && (
        <p class="notice">
          <button type="button" class="button small" onClick={() => session.goBack()}>
            {words.edited.back}
          </button>
        </p>
      )}
    </section>
  );
}

function Shown({ session, state }: Props): JSX.Element {
  const words = useWords();
  const { outcome, subject } = state;
  return (
    <>
      {subject?.exampleKeys && <p class="notice">{words.examples.notice}</p>}
      {outcome.is === "nothing" && <Start session={session} />}
      {outcome.is === "camera" && <Camera session={session} />}
      {outcome.is === "working" && <Progress outcome={outcome} onCancel={() => session.cancel()} />}
      {outcome.is === "cancelled" && <Banner tone="neutral" words={words.cancelled} />}
      {outcome.is === "problem" && <ProblemBanner problem={outcome.problem} />}
      {outcome.is === "receipt" && <ReceiptView session={session} state={state} result={outcome.result} />}
      {outcome.is === "files" && <Reports session={session} state={state} {...outcome} />}
      {outcome.is === "client" && <ClientView session={session} state={state} {...outcome} />}
    </>
  );
}

/** Its marks are grey, since nothing has been checked yet. */
function Start({ session }: Pick<Props, "session">): JSX.Element {
  const words = useWords().start;
  return (
    <div class="card start">
      <h2>{words.title}</h2>
      <ul>
        {(["valid", "invalid", "incomplete"] as const).map((verdict) => (
          <li>
            <span class="mark">
              <Icon name={verdict} />
            </span>
            <p>
              <strong>{words[verdict][0]}</strong> {words[verdict][1]}
            </p>
          </li>
        ))}
      </ul>
      <Examples session={session} />
    </div>
  );
}

function Progress({
  outcome,
  onCancel,
}: {
  outcome: Extract<Outcome, { is: "working" }>;
  onCancel: () => void;
}): JSX.Element {
  const words = useWords();
  const percent = outcome.share === null ? undefined : Math.round(100 * outcome.share);
  return (
    <div class="card working">
      <h2 id="working" tabIndex={-1}>
        {words.working[outcome.on]}
      </h2>
      <span aria-hidden="true">{percent !== undefined && `${percent}\u00a0%`}</span>
      <progress aria-labelledby="working" max={100} value={percent} />
      <button type="button" class="button" onClick={onCancel}>
        {words.cancel}
      </button>
    </div>
  );
}
