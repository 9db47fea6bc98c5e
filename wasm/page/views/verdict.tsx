import type { ComponentChildren, JSX } from "preact";

import type { Verdict } from "../../lib/verifying.js";
import type { Problem } from "../problem.js";
import type { Words } from "../words/english.js";
import { adviceFor, printable, useWords } from "../words/index.js";
import { Icon } from "./icon.js";

interface BannerProps {
  /** Only `valid` is green. */
  tone: Verdict | "neutral";
  words: readonly (string | undefined)[];
  children?: ComponentChildren;
}

export function Banner({ tone, words: [title, text], children }: BannerProps): JSX.Element {
  return (
    <div class={`verdict ${tone}`} tabIndex={-1} role="group" aria-label={`${title}. ${text}`}>
      <span class="mark">
        <Icon name={tone} />
      </span>
      <div>
        <h2>{title}</h2>
        <p>{text}</p>
        {children}
      </div>
    </div>
  );
}

export function problemText(problem: Problem, words: Words): string {
  const place = problem.file ? `${printable(problem.file)}: ` : "";
  if ("own" in problem) return place + words.problems[problem.own];
  const { message, advice } = problem.wording[words.language];
  return `${place}${adviceFor("", message, words)} ${adviceFor(problem.code, advice, words)}`;
}

export function ProblemBanner({ problem }: { problem: Problem }): JSX.Element {
  const words = useWords();
  return <Banner tone="neutral" words={[words.notChecked, problemText(problem, words)]} />;
}
