/** Checks one receipt, on the page's own thread and with the small module. */

import { inspect } from "../lib/rksv/inspect.js";
import { Audit, type Audited, type Keys, type Outline, type RksvRow, type Verdict } from "../lib/verifying.js";
import { type KeyFile, attempt, hasWrongAesKey, keyChoices } from "./key-files.js";
import { type Both, inBoth } from "./problem.js";

export interface ReceiptResult {
  verdict: Verdict;
  row: RksvRow;
  /** Such as `AT1, A-Trust`. Null for a closed system. */
  provider: string | null;
  outline: Both<Outline>;
}

/** Far more than a QR code holds. */
const TEXT_LIMIT = 20_000;

/** Null if the text is a file's content or several receipts, which the full audit takes. */
export function checkReceipt(text: string, keyFiles: readonly KeyFile[]): ReceiptResult | null {
  if (text.length > TEXT_LIMIT || /^\s*[<{]/.test(text)) return null;
  const [latest, ...others] = keyChoices(keyFiles);
  const first = auditText(text, latest);
  const retries = hasWrongAesKey(first.audited) ? others.map((keys) => auditText(text, keys)) : [];
  const { audited, rows } = retries.find((retry) => !hasWrongAesKey(retry.audited)) ?? first;
  const [row, ...more] = rows;
  if (!row || more.length > 0) return null;
  const algorithm = attempt(() => inspect(row.jws ?? text).fields.find((field) => field.name === "algorithm"));
  return {
    verdict: audited.report.verdict,
    row,
    provider: algorithm?.meaning.split("provider ")[1] ?? null,
    outline: inBoth((language) => audited.outline(language)),
  };
}

function auditText(text: string, keys: Keys): { audited: Audited; rows: RksvRow[] } {
  const rows: RksvRow[] = [];
  const audit = new Audit({ keys, onRow: (row) => void (row.standard === "rksv" && rows.push(row)) });
  audit.push(text);
  return { audited: audit.finish(), rows };
}
