import type { FileContent, Moment, TimId } from "../values.js";
import { wasm } from "../wasm.js";
import type { State } from "./client.js";
import type { Booking, VatClass } from "./sale.js";

export type LifeCycle = "undefined" | "initialised" | "personalised" | "activated" | "deactivated";

export interface SideSum {
  turnover: bigint;
  count: number;
  /** Whether a store ran over, so that the sum is too small. */
  overflow: boolean;
}

/** Gross sums in cents, over the card's whole life or the months asked for. No report resets them. */
export interface DailyReport {
  lifeCycle: LifeCycle;
  tim: TimId;
  sequence: number;
  firstTransaction: number;
  lastTransaction: number;
  classes: {
    class: VatClass;
    rate: number;
    turnover: bigint;
    negative: bigint;
    overflow: boolean;
    rateChanged: boolean;
  }[];
  thirdParty: SideSum | null;
  deliveryNotes: SideSum | null;
  training: SideSum | null;
}

/** What a till stores of a record. `request` and `response` are the data fields of two APDUs. */
export interface StoredRecord {
  type: "transaction" | "report";
  request: Uint8Array;
  response: Uint8Array;
  /** The bytes that were hashed. */
  items?: Uint8Array | null;
  profile?: string | null;
}

/** A request and its signed response, with what they say. */
export interface SignedRecord extends Required<StoredRecord> {
  /** Its number. Reports and transactions are numbered apart. */
  sequence: number;
  tim: TimId | null;
  time: Moment | null;
  itemHash: Uint8Array | null;
  signature: Uint8Array;
  /** The bytes that the card hashes and signs. */
  signedBytes: Uint8Array;
  booking: Booking | null;
  report: DailyReport | null;
}

export function readRecord(record: StoredRecord): SignedRecord {
  return wasm().read_record(record);
}

/** Whether the certificate's key signed it, and its items, if given, have the signed hash. */
export function isSignedBy(record: StoredRecord, certificate: FileContent): boolean {
  return wasm().record_is_signed_by(record, certificate);
}

/** Writes an XML export of any size. Each call returns the next piece of the file. */
export class ExportWriter {
  readonly #handle = new (wasm().XmlWriter)();

  /** Names the card whose records follow. */
  beginCard(state: State): string {
    return this.#handle.begin_card(state.handle);
  }

  /** Give the records in the order in which they were signed. */
  add(record: StoredRecord): string {
    return this.#handle.add(record);
  }

  finish(): string {
    return this.#handle.finish();
  }
}
