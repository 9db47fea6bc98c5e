import type { JSX } from "preact";

import type { Amounts, RksvRow } from "../../lib/verifying.js";
import type { ReceiptResult } from "../receipt-check.js";
import { clock, money, printable, useWords } from "../words/index.js";
import type { Props } from "./app.js";
import { FileButton } from "./file-button.js";
import { Findings, Limits } from "./findings.js";
import { Icon } from "./icon.js";
import { Banner } from "./verdict.js";

type ReceiptProps = Props & { result: ReceiptResult };

export function ReceiptView(props: ReceiptProps): JSX.Element {
  const { row, outline, provider, verdict } = props.result;
  const { findings, limits } = outline[useWords().language];
  const saidElsewhere = ["counter.not_read", ...(verdict === "incomplete" ? ["key.missing", "outage.unsigned"] : [])];
  return (
    <>
      <ReceiptVerdict {...props} />
      <div class="receipt-and-notes">
        {(row.registerId ?? row.amounts) !== null && <Slip row={row} isClosed={provider === null} />}
        <div class="card">
          <Findings
            findings={findings.filter(({ finding }) => !saidElsewhere.includes(finding.code))}
            withPlaces={false}
          />
          <Limits limits={limits} />
        </div>
      </div>
    </>
  );
}

function ReceiptVerdict({ session, state, result: { verdict, row, provider, outline } }: ReceiptProps): JSX.Element {
  const { verdicts: words, receipt } = useWords();
  const has = (code: string): boolean => outline.en.findings.some(({ finding }) => finding.code === code);
  if (verdict === "invalid")
    return <Banner tone="invalid" words={has("signature.invalid") ? words.forged : words.invalid} />;
  if (verdict === "valid" && row.signature === "good") {
    return (
      <Banner tone="valid" words={state.subject?.exampleKeys ? [words.valid[0], words.validExample] : words.valid} />
    );
  }
  if (row.signature === "unsigned") return <Banner tone="incomplete" words={words.unsigned} />;
  if (!has("key.missing")) return <Banner tone="incomplete" words={words.incomplete} />;
  return (
    <Banner tone="incomplete" words={provider ? words.unchecked : [words.unchecked[0], words.uncheckedClosed]}>
      <dl class="wanted">
        {provider && <Line label={words.provider} value={provider} />}
        <Line label={provider ? words.serial : receipt.keyId} value={row.serial} />
      </dl>
      <FileButton onFiles={(files) => session.take(files, true)}>
        <Icon name="key" /> {provider ? words.addCertificate : words.addContainer}
      </FileButton>
    </Banner>
  );
}

/** What the receipt says, whether or not that is proven. */
function Slip({ row, isClosed }: { row: RksvRow; isClosed: boolean }): JSX.Element {
  const all = useWords();
  const words = all.receipt;
  const amounts = Object.entries(row.amounts ?? {}) as [keyof Amounts, bigint][];
  const hasCounter = row.kind !== "cancellation" && row.kind !== "training";
  return (
    <div class="slip">
      <h3>{words.title}</h3>
      {row.kind && row.kind !== "standard" && <p class="stamp">{words.kinds[row.kind]}</p>}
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
        <Line label={isClosed ? words.keyId : words.serial} value={row.serial} />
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
