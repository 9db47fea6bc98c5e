import type { ComponentChildren, JSX } from "preact";

import type { Verdict } from "../../lib/verifying.js";
import type { Problem } from "../problem.js";
import type { Words } from "../words/english.js";
import { printable, useWords } from "../words/index.js";
import { Icon } from "./icon.js";

interface BannerProps {
  /** Only `valid` is green. `duties` is valid, but the owner may have missed one. */
  tone: Verdict | "neutral" | "duties";
  words: readonly (string | undefined)[];
  /** For one of several, whose heading stands below that of the whole. */
  isMinor?: boolean;
  children?: ComponentChildren;
}

export function Banner({ tone, words: [title, text], isMinor = false, children }: BannerProps): JSX.Element {
  const Heading = isMinor ? "h4" : "h2";
  return (
    <div class={`verdict ${tone}`} tabIndex={-1} role="group" aria-label={`${title}. ${text}`}>
      <span class="mark">
        <Icon name={tone === "duties" ? "valid" : tone} />
      </span>
      <div>
        <Heading>{title}</Heading>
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
  return `${place}${message} ${advice}`;
}

export function ProblemBanner({ problem }: { problem: Problem }): JSX.Element {
  const words = useWords();
  return <Banner tone="neutral" words={[words.notChecked, problemText(problem, words)]} />;
}
