/**
 * What an audit gives. Positions count from 1. Text may come from the input, so show it as text.
 *
 * The module gives records that both standards share. Here each standard gets its own shape of them.
 */

import type * as shared from "./generated/records.js";
import type { Amounts, LocalTime } from "./values.js";

const RATES = ["normal", "reduced1", "reduced2", "zero", "special"] as const;
const CLASSES = ["standard", "reduced1", "reduced2", "exempt", "special1", "special2"] as const;

/** The members of a summary, its counts, its months and its keys that only one standard has. */
// prettier-ignore
const ONLY = {
  rksv: ["rules", "registers", "earlierReceipts", "start", "outages", "outageCount", "aesKeyChecksum", "printed",
    "printedFound", "standard", "cancellation", "null", "unsigned", "basis", "holder", "provider"],
  insika: ["isMessage", "cards", "gaps", "bookings", "deliveryNotes", "data", "reports", "thirdPartyCents",
    "deliveryNoteCents", "trainingCents", "issuer"],
} as const;

type ClassName = (typeof CLASSES)[number];
type With<T, Changes> = Omit<T, keyof Changes> & Changes;
type Rksv<T, Changes = unknown> = With<Omit<T, (typeof ONLY.insika)[number]>, Changes>;
type Insika<T, Changes = unknown> = With<Omit<T, (typeof ONLY.rksv)[number]>, Changes>;
type Month<Cents> = { year: number; month: number; cents: Cents };
type Totals = Omit<shared.Summary, "counts" | "months" | "keys">;

export interface RksvSummary extends Rksv<Totals> {
  lastReceipt: { id: string; time: LocalTime } | null;
  counts: Rksv<shared.Counts>;
  /** With cancellations and without training. */
  months: Rksv<shared.MonthSum, Month<Amounts>>[];
  keys: Rksv<Omit<shared.KeyUse, "name">, { serial: string; basis: shared.KeyBasis }>[];
}

export interface InsikaSummary extends Insika<Totals> {
  counts: Insika<shared.Counts>;
  months: Insika<shared.MonthSum, Month<Record<ClassName, bigint>>>[];
  keys: Insika<shared.KeyUse, { subject: string; issuer: string }>[];
}

export type RksvReport = With<shared.Report, { kind: "rksv-export" | "rksv-codes"; summary: RksvSummary }>;
export type InsikaReport = With<shared.Report, { kind: "insika"; summary: InsikaSummary }>;
export type Report = RksvReport | InsikaReport;

/** One receipt. What could not be read is null. */
export interface RksvRow extends shared.RksvRow {
  standard: "rksv";
}

/** One record, with the columns of `docs/insika-audit.md`. What does not apply is null. */
export interface InsikaRow
  extends
    Omit<shared.InsikaRow, "classCents" | "classRates">,
    Record<`${ClassName}Cents`, bigint | null>,
    Record<`${ClassName}Rate`, number | null> {
  standard: "insika";
  kind:
    "booking" | "training" | "delivery-note" | "data" | "tax-payer" | "time-stamp" | "report" | "deactivation" | null;
  amounts: "gross" | "net" | null;
}

export type Row = RksvRow | InsikaRow;

function byName(names: readonly string[], values: readonly unknown[], suffix = ""): object {
  return Object.fromEntries(names.map((name, index) => [name + suffix, values[index] ?? null]));
}

/** @internal */
export function reportOf({ summary, ...report }: shared.Report): Report {
  const isInsika = report.kind === "insika";
  const foreign: readonly string[] = isInsika ? ONLY.rksv : ONLY.insika;
  const own = (it: object): object =>
    Object.fromEntries(Object.entries(it).filter(([name]) => !foreign.includes(name)));
  const rates = isInsika ? CLASSES : RATES;
  const months = summary.months.map((it) => ({ ...own(it), ...it.month, cents: byName(rates, it.cents) }));
  const keys = summary.keys.map(({ name, ...it }) => ({ [isInsika ? "name" : "serial"]: name, ...own(it) }));
  const shaped: object = { ...own(summary), counts: own(summary.counts), months, keys };
  return { ...report, summary: shaped } as Report;
}

/** @internal */
export function rowOf(row: shared.RksvRow | shared.InsikaRow): Row {
  if (!("classCents" in row)) return { standard: "rksv", ...row };
  const { classCents, classRates, ...rest } = row;
  const classes = { ...byName(CLASSES, classCents, "Cents"), ...byName(CLASSES, classRates, "Rate") };
  return { standard: "insika", ...rest, ...classes } as InsikaRow;
}
