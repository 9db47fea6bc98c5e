/** What an audit gives. Positions count from 1. Text may come from the input, so show it as text. */

import type { Amounts, LocalTime, Moment, ReceiptKind, TimId } from "./values.js";

/** `incomplete`: no error was found, but a check could not run. */
export type Verdict = "valid" | "invalid" | "incomplete";
export type Severity = "error" | "warning" | "note";
/** `bmf` predicts the verdict of the Austrian finance ministry's verifier. */
export type Rules = "law" | "bmf";
/** `good` fits the key that the receipt names. The verdict says whether that key counts. */
export type SignatureStatus = "good" | "bad" | "not-checked" | "unsigned";

/** What a file was used as. `unreadable` may hold receipts, so it leaves the verdict at best incomplete. */
export type UsedAs = "export" | "keys" | "printed" | "books" | "other" | "unreadable";
/** What a null receipt is as a start receipt. `faulty` and `doubtful` come with a finding; `later` is none. */
export type StartCheck = "fits" | "faulty" | "doubtful" | "later";
/** Why a key counts, or with `unvouched` and `recovered` that it does not. */
export type KeyBasis = "user" | "export" | "issuer" | "root" | "unvouched" | "recovered";

/** A file that was handed in, or a member of an archive. */
export interface Input {
  /** Such as `2024.zip/dep.json`. */
  path: string;
  /** In hexadecimal. Null if not all of it could be read. */
  sha256: string | null;
  usedAs: UsedAs;
  /** Why it was not read, or not used. */
  note: string | null;
}

/** One receipt, by what is known of it. */
export interface Place {
  position: number;
  receiptId: string | null;
  time: string | null;
}

/** One fault or remark, however many receipts it concerns. */
export interface Finding {
  /** The stable code, `family.detail`. */
  code: string;
  family: string;
  severity: Severity;
  /** A check could not run, so the verdict is at best incomplete. */
  incomplete: boolean;
  /** The position of the first receipt concerned. */
  receipt: number | null;
  /** That receipt's own number. */
  receiptId: string | null;
  lastReceipt: number | null;
  count: number;
  /** The first hundred runs of positions. */
  positions: [first: number, last: number][];
  /** Every receipt concerned: each of the first 5,000, and then runs. */
  affected: { first: Place; last: Place | null; count: number }[];
  rule: string;
  message: string;
  advice: string;
}

interface ReportOf<Kind, Summary> {
  kind: Kind;
  verdict: Verdict;
  receipts: number;
  /** The RKSV turnover counter after the last receipt, where it is known. */
  turnoverCents: bigint | null;
  findings: Finding[];
  inputs: Input[];
  /** It counts faulty receipts as they stand. */
  summary: Summary;
}

export type RksvReport = ReportOf<"rksv-export" | "rksv-codes", RksvSummary>;
export type InsikaReport = ReportOf<"insika", InsikaSummary>;
export type Report = RksvReport | InsikaReport;

/** A file or archive member that held receipts. They stand in the chain's order. */
export interface Part {
  name: string;
  first: number;
  receipts: number;
}

interface Counts {
  unreadable: number;
  /** Those that came before already. They are in no other count. */
  duplicate: number;
  goodSignatures: number;
  badSignatures: number;
  uncheckedSignatures: number;
}

interface KeyUse {
  /** SHA-256, in hexadecimal. */
  fingerprint: string;
  /** Whether it counts: the user or a built-in root vouches for it or for one of its issuers. */
  vouched: boolean;
  receipts: number;
}

interface Month {
  year: number;
  /** From 1. */
  month: number;
  receipts: number;
}

export interface RksvSummary {
  rules: Rules;
  parts: Part[];
  /** How many receipts the saved state covered. */
  earlierReceipts: number;
  /** The first 20 register ids. A sound export has one. */
  registers: string[];
  firstTime: LocalTime | null;
  lastTime: LocalTime | null;
  lastReceipt: { id: string; time: LocalTime } | null;
  counts: Counts & Record<ReceiptKind | "unsigned", number>;
  /** With cancellations and without training. */
  months: (Month & { cents: Amounts })[];
  /** The first 1000 runs of unsigned receipts. */
  outages: {
    first: number;
    receipts: number;
    cents: bigint;
    from: LocalTime | null;
    until: LocalTime | null;
    ended: boolean;
  }[];
  outageCount: number;
  keys: (KeyUse & {
    serial: string;
    subject: string | null;
    /** The common name in its certificate. */
    holder: string | null;
    /** Whose built-in root it chains to. */
    provider: string | null;
    basis: KeyBasis;
  })[];
  aesKeyChecksum: string | null;
  printed: number;
  printedFound: number;
}

type ClassName = "standard" | "reduced1" | "reduced2" | "exempt" | "special1" | "special2";

export interface InsikaSummary {
  parts: Part[];
  /** Whether the input is a single message rather than an export. */
  isMessage: boolean;
  cards: {
    tim: TimId | null;
    version: string | null;
    transactions: [lowest: number, highest: number] | null;
    reports: [lowest: number, highest: number] | null;
    /** How many reports were compared with the bookings before them, and agree. */
    reportsConfirmed: number;
    /** The gross turnover of its whole life, by its last report. */
    reportedCents: bigint | null;
    beforeFirstReport: number;
    afterLastReport: number;
    deactivated: boolean;
  }[];
  firstTime: Moment | null;
  lastTime: Moment | null;
  lastReceipt: { id: string; time: Moment | null } | null;
  counts: Counts & Record<"bookings" | "deliveryNotes" | "training" | "data" | "reports", number>;
  months: (Month & {
    cents: Record<ClassName, bigint>;
    thirdPartyCents: bigint;
    deliveryNoteCents: bigint;
    trainingCents: bigint;
  })[];
  /** The missing transactions. */
  gaps: { position: number; first: number; last: number; transactions: number; cents: bigint | null }[];
  keys: (KeyUse & { name: string; subject: string; issuer: string })[];
}

interface RowOf<Standard> {
  standard: Standard;
  position: number;
  /** Which of the summary's parts it is in, from 0. */
  part: number;
  /** The path of its file or archive member, if that was known when it was read. */
  file: string;
  signature: SignatureStatus;
  duplicate: boolean;
  /** The codes of the errors and warnings that showed at this receipt. */
  findings: string[];
}

/** One receipt. What could not be read is null. */
export interface RksvRow extends RowOf<"rksv"> {
  registerId: string | null;
  receiptId: string | null;
  time: LocalTime | null;
  kind: ReceiptKind | null;
  amounts: Amounts | null;
  totalCents: bigint | null;
  /** Null for cancellations and training, and unless something confirms the AES key. */
  counterCents: bigint | null;
  serial: string | null;
  /** Its chain value, in base64. */
  chain: string | null;
  /** Null for a sale. */
  start: StartCheck | null;
  jws: string | null;
}

/** One record, with the columns of `docs/insika-audit.md`. What does not apply is null. */
export interface InsikaRow
  extends
    RowOf<"insika">,
    Record<`${ClassName | "thirdParty" | "gross" | "turnover" | "cardTotal"}Cents`, bigint | null>,
    Record<`${ClassName}Rate` | "number" | "lastTransaction", number | null> {
  kind:
    "booking" | "training" | "delivery-note" | "data" | "tax-payer" | "time-stamp" | "report" | "deactivation" | null;
  card: string | null;
  time: Moment | null;
  operator: string | null;
  amounts: "gross" | "net" | null;
}

export type Row = RksvRow | InsikaRow;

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
  inputs: (Input & { label: string })[];
  /** What the check cannot show. */
  limits: string[];
}
