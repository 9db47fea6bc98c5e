import type { JSX } from "preact";

import type { Amounts, Outline, Verdict } from "../../lib/verifying.js";
import type { ReceiptResult } from "../receipt-check.js";
import { clock, money, printable, useWords } from "../words/index.js";
import type { Props } from "./app.js";
import { FileButton } from "./file-button.js";
import { Findings, Limits } from "./findings.js";
import { Icon } from "./icon.js";
import { Banner } from "./verdict.js";

type ReceiptProps = Props & { result: ReceiptResult };

export function ReceiptView(props: ReceiptProps): JSX.Element {
  const { limits } = props.result.outline[useWords().language];
  const findings = useFindings(props);
  return (
    <>
      <ReceiptVerdict {...props} />
      <div class="receipt-and-notes">
        <Slip {...props.result} />
        <div class="card">
          <Findings findings={findings} withPlaces={false} />
          <Limits limits={limits} />
        </div>
      </div>
    </>
  );
}

/** One of several. The notes, and what the check cannot show, are said once for all. */
export function ListedReceipt({ title, ...props }: ReceiptProps & { title: string }): JSX.Element {
  const findings = useFindings(props).filter(({ finding }) => finding.severity !== "note");
  return (
    <li>
      <h3>{title}</h3>
      <div class="receipt-and-notes">
        <Slip {...props.result} />
        <div class="notes">
          <ReceiptVerdict {...props} isMinor />
          {findings.length > 0 && (
            <div class="card">
              <Findings findings={findings} withPlaces={false} />
            </div>
          )}
        </div>
      </div>
    </li>
  );
}

/** Without those that the verdict or the slip says already. */
function useFindings({ result: { verdict, outline } }: ReceiptProps): Outline["findings"] {
  const saidElsewhere = ["counter.not_read", ...(verdict === "incomplete" ? ["key.missing", "outage.unsigned"] : [])];
  return outline[useWords().language].findings.filter(({ finding }) => !saidElsewhere.includes(finding.code));
}

function ReceiptVerdict({
  session,
  state,
  result,
  isMinor = false,
}: ReceiptProps & { isMinor?: boolean }): JSX.Element {
  const { verdict, row, provider, outline, start } = result;
  const { verdicts: words, receipt, language } = useWords();
  const has = (code: string): boolean => outline.en.findings.some(({ finding }) => finding.code === code);
  const banner = (tone: Verdict, text: readonly (string | undefined)[], more?: JSX.Element): JSX.Element => (
    <Banner tone={tone} words={text} isMinor={isMinor}>
      {start && <p class="start-check">{start[language]}</p>}
      {more}
    </Banner>
  );
  if (verdict === "invalid") return banner("invalid", has("signature.invalid") ? words.forged : words.invalid);
  if (verdict === "valid" && row.signature === "good") {
    if (row.start === "doubtful" || row.start === "faulty") return banner("incomplete", words.doubtfulStart);
    return banner("valid", state.subject?.exampleKeys ? [words.valid[0], words.validExample] : words.valid);
  }
  if (row.signature === "unsigned") return banner("incomplete", words.unsigned);
  if (!has("key.missing")) return banner("incomplete", words.incomplete);
  const added = state.keyFiles.flatMap(({ contents }) => [
    ...contents.certificates.map(({ serial }) => serial),
    ...contents.publicKeys.flatMap(({ id }) => id ?? []),
  ]);
  return banner(
    "incomplete",
    provider ? words.unchecked : [words.unchecked[0], words.uncheckedClosed],
    <>
      <dl class="wanted">
        {provider && <Line label={words.provider} value={provider} />}
        <Line label={provider ? words.serial : receipt.keyId} value={row.serial} />
      </dl>
      {added.length > 0 && <p class="others">{printable(words.otherSerials(added))}</p>}
      <FileButton onFiles={(files) => session.take(files, true)}>
        <Icon name="key" /> {provider ? words.addCertificate : words.addContainer}
      </FileButton>
    </>,
  );
}

/** What the receipt says, whether or not that is proven. */
function Slip({ row, provider }: ReceiptResult): JSX.Element | null {
  const all = useWords();
  const words = all.receipt;
  const amounts = Object.entries(row.amounts ?? {}) as [keyof Amounts, bigint][];
  const hasCounter = row.kind !== "cancellation" && row.kind !== "training";
  const kind = row.start === "fits" ? "start" : row.kind;
  if ((row.registerId ?? row.amounts) === null) return null;
  return (
    <div class="slip">
      <p class="heading">{words.title}</p>
      {kind && kind !== "standard" && <p class="stamp">{words.kinds[kind]}</p>}
      {row.signature === "unsigned" && <p class="stamp">{words.outage}</p>}
      <dl>
        <Line label={words.register} value={row.registerId} />
        <Line label={words.number} value={row.receiptId} />
        <Line label={words.time} value={row.time && clock(row.time, all)} />
      </dl>
      <dl>
        {amounts.map(([rate, cents]) => cents !== 0n && <Line label={words.rates[rate]} value={money(cents, all)} />)}
        <Line class="total" label={words.total} value={row.totalCents === null ? null : money(row.totalCents, all)} />
      </dl>
      <dl class="fine">
        {hasCounter && (
          <Line
            label={words.counter}
            value={row.counterCents === null ? words.notRead : money(row.counterCents, all)}
          />
        )}
        <Line label={provider === null ? words.keyId : words.serial} value={row.serial} />
        <Line label={words.chain} value={row.chain} />
      </dl>
    </div>
  );
}

function Line(props: { label: string; value: string | null; class?: string }): JSX.Element {
  const words = useWords().receipt;
  return (
    <div class={props.class}>
      <dt>{props.label}</dt>
      <dd>{props.value === null ? <em>{words.unreadable}</em> : <bdi>{printable(props.value)}</bdi>}</dd>
    </div>
  );
}
