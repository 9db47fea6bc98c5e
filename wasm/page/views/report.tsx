import type { JSX } from "preact";

import type { OutlineTable } from "../../lib/verifying.js";
import { printable, useWords } from "../words/index.js";
import type { Audited, FileResult } from "../workers/audit.js";
import type { Props } from "./app.js";
import { Chart } from "./chart.js";
import { Findings, Limits } from "./findings.js";
import { Icon } from "./icon.js";
import { Banner, ProblemBanner } from "./verdict.js";

export function Reports({ session, state: { subject }, results }: Props & { results: FileResult[] }): JSX.Element {
  const words = useWords().report;
  // Vouching holds for all files of a check, so it is offered only where there is one report.
  const onTrust = results.length === 1 ? () => session.checkAgain({ trustExportCertificates: true }) : undefined;
  const leftOut = [...new Set(results.flatMap((result) => ("problem" in result ? [] : result.leftOut)))];
  const notice = (text: string, action: string, changes: Parameters<typeof session.checkAgain>[0]): JSX.Element => (
    <p class="notice">
      {text}{" "}
      <button type="button" class="button small" onClick={() => session.checkAgain(changes)}>
        {action}
      </button>
    </p>
  );
  return (
    <>
      {subject?.series
        ? notice(words.isSeries, words.alone, { series: false })
        : results.length > 1 && notice(words.several(results.length), words.asSeries, { series: true })}
      {subject?.trustExportCertificates && notice(words.trusted, words.distrust, { trustExportCertificates: false })}
      {leftOut.length > 0 && (
        <p class="notice left-out">
          {words.leftOut} {leftOut.map(printable).join(", ")}
        </p>
      )}
      {results.length > 1 && <Tally results={results} />}
      {results.map((result) =>
        "problem" in result ? (
          <ProblemBanner problem={result.problem} />
        ) : (
          <Report audited={result} onTrust={onTrust} />
        ),
      )}
    </>
  );
}

/** Every file's verdict at a glance, so that a good first file does not speak for the others. */
function Tally({ results }: { results: FileResult[] }): JSX.Element {
  const words = useWords();
  return (
    <ul class="card tally" tabIndex={-1}>
      {results.map((result) => (
        <li class={"problem" in result ? "neutral" : result.verdict}>
          <span class="weight">
            {"problem" in result ? words.start.incomplete[0] : result.outline[words.language].verdict}
          </span>
          {printable("problem" in result ? (result.problem.file ?? "") : result.name)}
        </li>
      ))}
    </ul>
  );
}

function Report({ audited, onTrust }: { audited: Audited; onTrust: (() => void) | undefined }): JSX.Element {
  const { language, report: words } = useWords();
  const outline = audited.outline[language];
  const day = `${words.checkedOn} ${audited.checked.toLocaleDateString(language, { dateStyle: "medium" })}`;
  const stem = audited.name.replace(/\.\w+$/, "").slice(0, 80);
  return (
    <article class="report">
      <Banner tone={audited.verdict} words={[outline.verdict, outline.conclusion]} />
      <div class="card">
        <header>
          <div>
            <h3>{outline.title}</h3>
            <p class="hint">{[printable(audited.name), outline.rules, day].filter(Boolean).join(" · ")}</p>
          </div>
          <div class="actions">
            <button type="button" class="button small" onClick={() => print()}>
              <Icon name="print" /> {words.print}
            </button>
            <button
              type="button"
              class="button small"
              onClick={() => save(audited.html[language], `${words.fileName} ${stem}`)}
            >
              <Icon name="save" /> {words.save}
            </button>
          </div>
        </header>
        <Findings findings={outline.findings} withPlaces onTrust={onTrust} />
        {outline.turnover && (
          <div class="part turnover">
            <h3>{outline.turnover.title}</h3>
            <Chart outline={outline} title={outline.turnover.title} />
            <Table table={outline.turnover} />
          </div>
        )}
        <div class="part">
          <h3>{words.overview}</h3>
          <dl class="facts">
            {outline.facts.map(({ label, value }) => (
              <div>
                <dt>{label}</dt>
                <dd>{value}</dd>
              </div>
            ))}
          </dl>
        </div>
        {outline.tables.map((table) => (
          <div class="part">
            <h3>{table.title}</h3>
            <Table table={table} />
          </div>
        ))}
        <Limits limits={outline.limits} />
      </div>
    </article>
  );
}

function save(html: string, name: string): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([html], { type: "text/html" }));
  link.download = `${name.trim()}.html`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

function Table({ table }: { table: OutlineTable }): JSX.Element {
  const row = (cells: string[], Cell: "td" | "th"): JSX.Element => (
    <tr>
      {cells.map((cell, column) => (
        <Cell class={column < table.textColumns ? "text" : undefined}>{cell}</Cell>
      ))}
    </tr>
  );
  return (
    <div class="scrolls" tabIndex={0} role="group" aria-label={table.title}>
      <table>
        <thead>{row(table.head, "th")}</thead>
        <tbody>{table.rows.map((cells) => row(cells, "td"))}</tbody>
        {table.foot && <tfoot>{row(table.foot, "td")}</tfoot>}
      </table>
    </div>
  );
}
