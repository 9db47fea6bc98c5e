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
export function fieldsToJson(fields: Fields<AmountsInput>): string {
  return wasm().fields_to_json(fields);
}

/** Reads the JSON object of Z 4, which lacks the algorithm id. */
export function fieldsFromJson(algorithm: string, json: FileContent): Fields {
  return wasm().fields_from_json(algorithm, json);
}

/** One receipt on its way to the journal (Z 11). */
export function handoverToJson(handover: CertificatesInput & { receipt: string }): string {
  return wasm().handover_to_json(handover);
}

/** The receipt comes as a JWS. */
export function handoverFromJson(json: FileContent): Certificates & { receipt: string } {
  return wasm().handover_from_json(json);
}

/** A whole export in memory. {@link ExportWriter} streams instead. */
export function exportToJson(groups: readonly (CertificatesInput & { receipts: readonly string[] })[]): string {
  return wasm().export_to_json(groups);
}

/** Each receipt comes as a JWS. It fails at the first fault of format, and checks no signature. */
export function exportFromJson(json: FileContent): (Certificates & { receipts: string[] })[] {
  return wasm().export_from_json(json);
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
