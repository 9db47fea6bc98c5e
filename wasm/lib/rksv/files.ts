import type { FileContent } from "../values.js";
import { wasm } from "../wasm.js";
import type { AmountsInput, Fields } from "./receipt.js";

/** A signer's certificate and the chain of its issuers, in DER. A closed system has none. */
export interface Certificates {
  certificate: Uint8Array | null;
  issuers: Uint8Array[];
}

/** The same on its way in, as PEM, DER or base64. */
export interface CertificatesInput {
  certificate?: FileContent | null;
  issuers?: readonly FileContent[];
}

/** The JSON object of the annex's Z 4. */
export function encodeFields(fields: Fields<AmountsInput>): string {
  return wasm().encode_fields(fields);
}

/** Reads the JSON object of Z 4, which lacks the algorithm id. */
export function decodeFields(algorithm: string, json: FileContent): Fields {
  return wasm().decode_fields(algorithm, json);
}

/** One receipt on its way to the journal (Z 11). */
export function encodeHandover(handover: CertificatesInput & { receipt: string }): string {
  return wasm().encode_handover(handover);
}

/** The receipt comes as a JWS. */
export function decodeHandover(json: FileContent): Certificates & { receipt: string } {
  return wasm().decode_handover(json);
}

/** A whole export in memory. {@link ExportWriter} streams instead. */
export function encodeExport(groups: readonly (CertificatesInput & { receipts: readonly string[] })[]): string {
  return wasm().encode_export(groups);
}

/** Each receipt comes as a JWS. It fails at the first fault of format, and checks no signature. */
export function decodeExport(json: FileContent): (Certificates & { receipts: string[] })[] {
  return wasm().decode_export(json);
}

/** Writes an export of any size. Each call returns the next piece of the file. */
export class ExportWriter {
  readonly #handle = new (wasm().ExportWriter)();

  /** Begins the group of a certificate. */
  beginGroup(certificates: CertificatesInput): string {
    return this.#handle.begin_group(certificates);
  }

  /** Adds a receipt in any form. If no group was begun, it begins one without a certificate. */
  add(receipt: string): string {
    return this.#handle.add(receipt);
  }

  finish(): string {
    return this.#handle.finish();
  }
}
