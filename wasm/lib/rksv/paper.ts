import { wasm } from "../wasm.js";
import type { Issued } from "./register.js";

/** What a printed receipt must say in plain text beside its code, in German as the law has it. */
export interface Paper {
  /** What kind of null receipt it is, such as `Startbeleg`. */
  captions: string[];
  /** The register id, the number, the date and time, and the amounts by rate. */
  lines: { label: string; value: string }[];
  /** The words for an outage, training or a cancellation. */
  words: string[];
  /** All of that, 32 characters wide. */
  text: string;
  /** Commands for a receipt printer: all of that, and the QR code. */
  escpos: Uint8Array;
}

/** For a receipt of a booking. A receipt's text alone does not tell a yearly receipt from another null receipt. */
export function paper(issued: Issued | string): Paper {
  return typeof issued === "string" ? wasm().paper(issued, []) : wasm().paper(issued.receipt.jws, issued.purposes);
}
