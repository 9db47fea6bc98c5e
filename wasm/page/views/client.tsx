/** The audit of a whole client: one row for each register, which opens on its findings and indicators. */

import type { JSX } from "preact";
import { useState } from "preact/hooks";

import type { ClientResult } from "../file-check.js";
import { useWords } from "../words/index.js";
import type { Wanted } from "../workers/audit.js";
import type { ClientOutline, Section } from "../workers/client.js";
import type { Props } from "./app.js";
import { ClientForm } from "./client-form.js";
import { Affected, Findings, Limits } from "./findings.js";
import { Icon } from "./icon.js";
import { Facts, Inputs, Notice, ReportBanner, Turnover, save, toneOf } from "./parts.js";

const FILE_NAMES = { report: "report.html", workbook: "audit.xlsx" };

export function ClientView({ session, state, client, make }: Props & ClientResult): JSX.Element {
  const { language, report, client: words } = useWords();
  const { whole, registers } = client[language];
  const trust = (trustExportCertificates: boolean) => () => session.checkAgain({ trustExportCertificates });
  const isUnvouched = registers.some(({ section }) =>
    section.outline.findings.some(({ finding }) => finding.code === "key.unvouched"),
  );
  return (
    <article class="report client">
      <ReportBanner {...whole} />
      {state.subject?.trustExportCertificates ? (
        <Notice text={report.trusted} action={report.distrust} onClick={trust(false)} />
      ) : (
        isUnvouched && <Notice text={words.unvouched} action={report.trust} onClick={trust(true)} />
      )}
      <div class="card">
        <header>
          <div>
            <h3>{whole.outline.title}</h3>
            <p class="hint">{whole.name}</p>
          </div>
          <Saving make={make} />
        </header>
        <div class="part registers">
          {registers.map((register) => (
            <Register key={register.section.name} {...register} isOnly={registers.length === 1} />
          ))}
          {registers.length > 1 && (
            <div class="row total">
              <Row {...whole} name={words.all} />
            </div>
          )}
          <p class="hint">{words.hint}</p>
        </div>
        <Facts {...whole.outline} />
        <Findings findings={whole.outline.findings} withPlaces={false} />
        <Indicators {...whole} />
        <ClientForm session={session} state={state} />
        <Turnover outline={whole.outline} />
        {whole.outline.limits.map((assumption) => (
          <small class="assumption">{assumption}</small>
        ))}
        <Inputs outline={whole.outline} />
      </div>
    </article>
  );
}

function Saving({ make }: Pick<ClientResult, "make">): JSX.Element {
  const { language, report, client: words, problems, working } = useWords();
  const [step, setStep] = useState<"idle" | "working" | "failed">("idle");
  const button = (wanted: Wanted["wanted"], label: string): JSX.Element => {
    const onClick = (): void => {
      if (step === "working") return;
      setStep("working");
      make({ wanted, language }).then(
        (made) => (save(made, FILE_NAMES[wanted]), setStep("idle")),
        () => setStep("failed"),
      );
    };
    return (
      <button type="button" class="button small" aria-disabled={step === "working"} onClick={onClick}>
        <Icon name="save" /> {label}
      </button>
    );
  };
  return (
    <div class="actions">
      {button("report", report.save)}
      {button("workbook", words.saveWorkbook)}
      <small role="status">{{ idle: "", working: working.saving, failed: problems.crashed }[step]}</small>
    </div>
  );
}

/** Its content is drawn only while it is open, since a client may have a hundred registers. */
function Register({ section, details, isOnly }: ClientOutline["registers"][number] & { isOnly: boolean }): JSX.Element {
  const [isOpen, setOpen] = useState(isOnly);
  return (
    <details open={isOpen} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary class="row">
        <span class={`weight ${toneOf(section)}`}>{section.outline.verdict}</span>
        <Row {...section} />
      </summary>
      {isOpen && (
        <div class="register">
          <Findings findings={section.outline.findings} withPlaces />
          <Indicators {...section} />
          <Facts {...section.outline} />
          {!isOnly && <Turnover outline={section.outline} />}
          <Facts {...details} />
          {details.limits.length > 0 && <Limits limits={details.limits} />}
        </div>
      )}
    </details>
  );
}

function Row({ name, receipts, turnover, pointers }: Section): JSX.Element {
  return (
    <>
      <strong>{name}</strong>
      <span class="figures">
        <span>{useWords().client.receipts(receipts)}</span> <span>{turnover}</span>
      </span>
      {pointers.map((pointer) => (
        <span class="pointer">{pointer}</span>
      ))}
    </>
  );
}

function Indicators({ indicators }: Section): JSX.Element | null {
  const words = useWords().client;
  if (indicators.length === 0) return null;
  return (
    <div class="part">
      <h3>{words.indicators}</h3>
      <ol class="findings">
        {indicators.map(({ code, title, period, observation, explanation, examples }) => (
          <li class="indicator">
            <p>
              <span class="weight">{title}</span> <strong>{period}</strong>
            </p>
            <p>{observation}</p>
            <p class="hint">
              {words.innocent} {explanation}
            </p>
            {examples && <Affected table={examples} />}
            <small>{code}</small>
          </li>
        ))}
      </ol>
    </div>
  );
}
