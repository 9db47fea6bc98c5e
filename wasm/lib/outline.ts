import type { Finding, InputFile } from "./generated/records.js";

export interface OutlineTable {
  title: string;
  head: string[];
  rows: string[][];
  foot: string[] | null;
  /** How many columns, from the left, hold text rather than figures. */
  textColumns: number;
}

/** A report in finished words. */
export interface Outline {
  title: string;
  rules: string;
  /** In one word. */
  verdict: string;
  conclusion: string;
  /** The owner may have missed a duty, so even a valid verdict should not look green. */
  missesDuties: boolean;
  /** A value may have several lines. */
  facts: { label: string; value: string }[];
  /** The gravest first, each with the word for its weight and the receipts that it concerns. */
  findings: { label: string; place: string; finding: Finding; affected: OutlineTable | null }[];
  turnover: OutlineTable | null;
  /** The names of all tax rates. */
  rates: string[];
  /** For a chart: each month, idle ones too, with its cents in the order of `rates`. */
  months: { month: string; cents: bigint[] }[];
  /** Outages or gaps. */
  tables: OutlineTable[];
  inputsTitle: string;
  /** Each with `usedAs` in words. */
  inputs: (InputFile & { label: string })[];
  /** What the check cannot show. */
  limits: string[];
}
