/** What the report on one register and the audit of a client have alike. */

import type { JSX } from "preact";

import type { Outline, Verdict } from "../../lib/verifying.js";
import { useWords } from "../words/index.js";
import { Chart } from "./chart.js";
import { Table } from "./table.js";
import { Banner } from "./verdict.js";

interface Judged {
  verdict: Verdict;
  outline: Outline;
}

/** Green would tell the owner that nothing is left to do. */
export function toneOf({ verdict, outline }: Judged): Verdict | "duties" {
  return verdict === "valid" && outline.missesDuties ? "duties" : verdict;
}

export function ReportBanner(judged: Judged): JSX.Element {
  const { verdict, conclusion, missesDuties } = judged.outline;
  const more = useWords().report.missesDuties;
  return <Banner tone={toneOf(judged)} words={[verdict, missesDuties ? `${conclusion} ${more}` : conclusion]} />;
}

export function Notice(props: { text: string; action: string; onClick: () => void }): JSX.Element {
  return (
    <p class="notice">
      {props.text}{" "}
      <button type="button" class="button small" onClick={props.onClick}>
        {props.action}
      </button>
    </p>
  );
}

export function Turnover({ outline }: { outline: Outline }): JSX.Element | null {
  if (!outline.turnover) return null;
  return (
    <div class="part turnover">
      <h3>{outline.turnover.title}</h3>
      <Chart outline={outline} title={outline.turnover.title} />
      <Table table={outline.turnover} />
    </div>
  );
}

export function Facts({ facts, tables }: Pick<Outline, "facts" | "tables">): JSX.Element {
  const words = useWords().report;
  return (
    <>
      {facts.length > 0 && (
        <div class="part">
          <h3>{words.overview}</h3>
          <dl class="facts">
            {facts.map(({ label, value }) => (
              <div>
                <dt>{label}</dt>
                <dd>{value}</dd>
              </div>
            ))}
          </dl>
        </div>
      )}
      {tables.map((table) => (
        <div class="part">
          <h3>{table.title}</h3>
          <Table table={table} />
        </div>
      ))}
    </>
  );
}

export function Inputs({ outline: { inputs, inputsTitle } }: { outline: Outline }): JSX.Element {
  const { pasted } = useWords().keys;
  return (
    <div class="part">
      <h3>{inputsTitle}</h3>
      <ul class="inputs">
        {inputs.map(({ path, usedAs, label, note, sha256 }) => (
          <li class={usedAs === "unreadable" ? "warning" : "note"}>
            <span class="weight">{label}</span> <bdi>{path || pasted}</bdi>
            {note && <p class="hint">{note}</p>}
            {sha256 && <small>SHA-256 {sha256}</small>}
          </li>
        ))}
      </ul>
    </div>
  );
}

export function save(content: Blob, name: string): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(content);
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
