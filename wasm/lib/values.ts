/** The content of a file. Bytes may be in any usual text encoding. */
export type FileContent = string | Uint8Array | ArrayBuffer;

/** Cents on their way in. A `number` must be a safe integer. */
export type Cents = bigint | number;

/** The RKSV's five gross amounts, in cents. */
export interface Amounts<T = bigint> {
  /** 20 % */
  normal: T;
  /** 10 % */
  reduced1: T;
  /** 13 % */
  reduced2: T;
  /** Without VAT. */
  zero: T;
  /** 19 %, and 4.9 % from July 2026. */
  special: T;
}

/** A time on Vienna's clocks, such as `2026-12-25T09:30:00`. */
export type LocalTime = string;

/** A time on an INSIKA till's clock, such as `2026-12-25T09:30`. */
export type Moment = string;

export type { ReceiptKind } from "./generated/records.js";

/** How an RKSV receipt is written down. */
export type Form = "jws" | "qr" | "ocr";

/** Names one INSIKA card. */
export interface TimId {
  taxpayer: string;
  number: number;
}
