import type { Amounts, Cents, FileContent, Form, LocalTime, ReceiptKind } from "../values.js";
import { wasm } from "../wasm.js";

/** The values of a payload. */
export interface Fields<A = Amounts> {
  /** Such as `R1-AT1`. */
  algorithm: string;
  registerId: string;
  receiptId: string;
  time: LocalTime;
  amounts: A;
  /** The encrypted turnover counter or its marker, in base64. */
  counter: string;
  /** The certificate's serial number, or a closed system's key id. */
  serial: string;
  /** In base64. */
  chain: string;
}

/** Amounts on their way in. Those left out are zero. */
export type AmountsInput = Partial<Amounts<Cents>>;

/** A payload with its signature, or with the outage marker. */
export interface Receipt {
  fields: Fields;
  kind: ReceiptKind;
  totalCents: bigint;
  /** The signed text. */
  payload: string;
  /** r and s. Null for a receipt made during an outage. */
  signature: Uint8Array | null;
  /** For the export. */
  jws: string;
  /** The text of the QR code. */
  qr: string;
  ocr: string;
  /** For a receipt that prints a link instead of the code. */
  linkHash: string;
  /** The words that must be printed on it: for an outage, training or a cancellation. */
  printWords: string[];
}

/** Reads a JWS, a QR text or an OCR text. It does not check the signature. */
export function readReceipt(text: string): { receipt: Receipt; form: Form } {
  return wasm().read_receipt(text);
}

/** Joins a payload and its signature, unchecked. With null it is an outage receipt. */
export function makeReceipt(payload: string, signature: Uint8Array | null): Receipt {
  return wasm().make_receipt(payload, signature);
}

/** Whether a certificate's key, or a SubjectPublicKeyInfo in DER, signed a receipt in any form. */
export function isSignedBy(receipt: string, key: FileContent): boolean {
  return wasm().receipt_is_signed_by(receipt, key);
}

export interface QrCode {
  svg: string;
  /** Commands for a receipt printer, with the words that the receipt must carry. */
  escpos: Uint8Array;
  /** Row by row, with the quiet zone. True is dark. */
  modules: boolean[][];
}

/** The QR code of a receipt in any form. */
export function qrCode(receipt: string): QrCode {
  return wasm().qr_code(receipt);
}

export function encodePayload(fields: Fields<AmountsInput>): string {
  return wasm().encode_payload(fields);
}

export function parsePayload(payload: string): Fields {
  return wasm().parse_payload(payload);
}

/** Reads an id such as `R1-AT1`. */
export function parseAlgorithmId(text: string): { country: string; provider: number; isClosed: boolean } {
  return wasm().parse_algorithm_id(text);
}

/** Cents from euros as people type them, such as `12,30`. Text with two readings is refused. */
export function parseEuros(text: string): bigint {
  return wasm().parse_euros(text);
}

/** The chain value of a register's start receipt. */
export function startChainValue(registerId: string): string {
  return wasm().start_chain_value(registerId);
}

/** The chain value of the receipt that follows one in any form. */
export function nextChainValue(previous: string): string {
  return wasm().next_chain_value(previous);
}

/** A new AES key in base64, from the system's secure random source. */
export function generateAesKey(): string {
  return btoa(String.fromCharCode(...crypto.getRandomValues(new Uint8Array(32))));
}

/** The four characters with which FinanzOnline checks a typed key. */
export function aesKeyChecksum(aesKey: string): string {
  return wasm().aes_key_checksum(aesKey);
}

/** Encrypts a total into 5 to 16 bytes. A receipt number must never be used twice. */
export function encryptCounter(
  aesKey: string,
  receipt: Pick<Fields, "registerId" | "receiptId">,
  cents: Cents,
  counterBytes = 8,
): string {
  return wasm().encrypt_counter(aesKey, receipt, cents, counterBytes);
}

/** The total in cents; null for a cancellation or training. A wrong key gives a wrong number. */
export function decryptCounter(
  aesKey: string,
  receipt: Pick<Fields, "registerId" | "receiptId" | "counter">,
): bigint | null {
  return wasm().decrypt_counter(aesKey, receipt);
}
