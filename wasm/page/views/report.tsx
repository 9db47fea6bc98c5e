import type { JSX } from "preact";

import { printable, useWords } from "../words/index.js";
import type { Audited, FileResult, Results } from "../workers/audit.js";
import type { Props } from "./app.js";
import { Findings, Limits } from "./findings.js";
import { Icon } from "./icon.js";
import { Facts, Inputs, Notice, ReportBanner, Turnover, save, toneOf } from "./parts.js";
import { ListedReceipt } from "./receipt.js";
import { ProblemBanner } from "./verdict.js";

export function Reports({ session, state, results }: Props & Results): JSX.Element {
  const words = useWords().report;
  const { subject } = state;
  const files = subject && "files" in subject ? subject.files.length : 1;
  const hasSlips = results.some((result) => "receipts" in result && result.receipts.length > 0);
  const isOneExport = results.length === 1 && !hasSlips && !subject?.eachAlone && !subject?.client;
  // Vouching holds for all files of a check, so it is offered only where there is one report.
  const onTrust = results.length === 1 ? () => session.checkAgain({ trustExportCertificates: true }) : undefined;
  const notice = (text: string, action: string, changes: Parameters<typeof session.checkAgain>[0]): JSX.Element => (
    <Notice text={text} action={action} onClick={() => session.checkAgain(changes)} />
  );
  // What the user vouched for in one report does not carry over to several.
  const alone = { eachAlone: true, trustExportCertificates: false };
  return (
    <>
      {subject?.eachAlone
        ? notice(words.wereAlone(files), words.together, { eachAlone: false })
        : results.length === 1 && files > 1 && !hasSlips && notice(words.wereTogether(files), words.alone, alone)}
      {subject?.trustExportCertificates && notice(words.trusted, words.distrust, { trustExportCertificates: false })}
      {isOneExport && notice(words.canAudit, words.audit, { client: {} })}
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
        <li class={"problem" in result ? "neutral" : toneOf({ ...result, outline: result.outline.en })}>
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
      <ReportBanner verdict={audited.verdict} outline={outline} />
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
  const { language } = useWords();
  const outline = audited.outline[language];
  return (
    <article class="report">
      <ReportBanner verdict={audited.verdict} outline={outline} />
      <div class="card">
        <Heading audited={audited} title={outline.title} />
        <Findings findings={outline.findings} withPlaces onTrust={onTrust} />
        <Turnover outline={outline} />
        <Facts {...outline} />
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
  const name = `${words.fileName} ${stem}`.trim();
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
          onClick={() => save(new Blob([audited.html[language]], { type: "text/html" }), `${name}.html`)}
        >
          <Icon name="save" /> {words.save}
        </button>
      </div>
    </header>
  );
}
