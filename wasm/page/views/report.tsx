import type { JSX } from "preact";

import type { Outline } from "../../lib/verifying.js";
import { printable, useWords } from "../words/index.js";
import type { Audited, FileResult, Results } from "../workers/audit.js";
import type { Props } from "./app.js";
import { Chart } from "./chart.js";
import { Findings, Limits } from "./findings.js";
import { Icon } from "./icon.js";
import { ListedReceipt } from "./receipt.js";
import { Table } from "./table.js";
import { Banner, ProblemBanner } from "./verdict.js";

export function Reports({ session, state, results }: Props & Results): JSX.Element {
  const words = useWords().report;
  const { subject } = state;
  const files = subject && "files" in subject ? subject.files.length : 1;
  const hasSlips = results.some((result) => "receipts" in result && result.receipts.length > 0);
  // Vouching holds for all files of a check, so it is offered only where there is one report.
  const onTrust = results.length === 1 ? () => session.checkAgain({ trustExportCertificates: true }) : undefined;
  const notice = (text: string, action: string, changes: Parameters<typeof session.checkAgain>[0]): JSX.Element => (
    <p class="notice">
      {text}{" "}
      <button type="button" class="button small" onClick={() => session.checkAgain(changes)}>
        {action}
      </button>
    </p>
  );
  // What the user vouched for in one report does not carry over to several.
  const alone = { eachAlone: true, trustExportCertificates: false };
  return (
    <>
      {subject?.eachAlone
        ? notice(words.wereAlone(files), words.together, { eachAlone: false })
        : results.length > 1
          ? notice(words.wereByRegister, words.alone, alone)
          : files > 1 && !hasSlips && notice(words.wereTogether(files), words.alone, alone)}
      {subject?.trustExportCertificates && notice(words.trusted, words.distrust, { trustExportCertificates: false })}
      {results.length > 1 && <Tally results={results} />}
      {results.map((result) =>
        "problem" in result ? (
          <ProblemBanner problem={result.problem} />
        ) : result.receipts.length > 0 ? (
          <Receipts session={session} state={state} audited={result} />
        ) : (
          <Report audited={result} onTrust={onTrust} />
        ),
      )}
    </>
  );
}

/** Every verdict at a glance, so that a good first one does not speak for the others. */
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

/** Customers' receipts, each with its own slip and verdict. They have no sum, since they need not belong together. */
function Receipts({ session, state, audited }: Props & { audited: Audited }): JSX.Element {
  const { language, report: words } = useWords();
  const outline = audited.outline[language];
  const count = audited.receipts.length;
  const title = (file: string, index: number): string =>
    [words.receiptOf(index + 1, count), printable(file)].filter(Boolean).join(" · ");
  return (
    <article class="report">
      <Banner tone={audited.verdict} words={[outline.verdict, outline.conclusion]} />
      <div class="card">
        <Heading audited={audited} title={words.receipts(count)} />
        <Findings findings={outline.findings} withPlaces />
        <Inputs outline={outline} />
        <Limits limits={outline.limits} />
      </div>
      <ol class="receipts">
        {audited.receipts.map((result, index) => (
          <ListedReceipt session={session} state={state} result={result} title={title(result.row.file, index)} />
        ))}
      </ol>
    </article>
  );
}

function Report({ audited, onTrust }: { audited: Audited; onTrust: (() => void) | undefined }): JSX.Element {
  const { language, report: words } = useWords();
  const outline = audited.outline[language];
  return (
    <article class="report">
      <Banner tone={audited.verdict} words={[outline.verdict, outline.conclusion]} />
      <div class="card">
        <Heading audited={audited} title={outline.title} />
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
        <Inputs outline={outline} />
        <Limits limits={outline.limits} />
      </div>
    </article>
  );
}

function Heading({ audited, title }: { audited: Audited; title: string }): JSX.Element {
  const { language, report: words } = useWords();
  const day = `${words.checkedOn} ${audited.checked.toLocaleDateString(language, { dateStyle: "medium" })}`;
  const stem = audited.name.replace(/\.\w+$/, "").slice(0, 80);
  return (
    <header>
      <div>
        <h3>{title}</h3>
        <p class="hint">
          {[printable(audited.name), audited.outline[language].rules, day].filter(Boolean).join(" · ")}
        </p>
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
  );
}

function Inputs({ outline: { inputs, inputsTitle } }: { outline: Outline }): JSX.Element {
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

function save(html: string, name: string): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([html], { type: "text/html" }));
  link.download = `${name.trim()}.html`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
