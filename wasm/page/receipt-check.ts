/** One receipt with its verdict. A pasted one is checked on the page's own thread, with the small module. */

import type * as bridge from "../lib/generated/bridge.js";
import type { RksvRow } from "../lib/generated/records.js";
import { type Outline, TillsealError, type Verdict } from "../lib/verifying.js";
import { wasm } from "../lib/wasm.js";
import { type KeyFile, keysOf } from "./key-files.js";
import { type Both, attempt, inBoth } from "./problem.js";

export interface ReceiptResult {
  verdict: Verdict;
  row: RksvRow;
  /** Such as `AT1, A-Trust`. Null for a closed system. */
  provider: string | null;
  /** `row.start` in a sentence. */
  start: Both<string> | null;
  outline: Both<Outline>;
}

/** What `src/receipt.rs` gives. */
export type LooseReceipt = Omit<ReceiptResult, "outline"> & { handle: bridge.Audited };

export function receiptResult({ handle, ...rest }: LooseReceipt): ReceiptResult {
  return { ...rest, outline: inBoth((language) => handle.outline(language) as Outline) };
}

/** Null if the text is not one receipt, so that the full audit must say what it is. */
export function checkReceipt(text: string, isScanned: boolean, keyFiles: readonly KeyFile[]): ReceiptResult | null {
  try {
    return receiptResult(wasm().check_receipt(text, isScanned, keysOf(keyFiles).handle) as LooseReceipt);
  } catch (error) {
    if (error instanceof TillsealError && error.code === "input.several") return null;
    throw error;
  }
}

export function isReceipt(text: string, isScanned: boolean): boolean {
  return Boolean(attempt(() => checkReceipt(text, isScanned, [])));
}
