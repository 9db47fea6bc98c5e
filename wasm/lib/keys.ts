import type * as bridge from "./generated/bridge.js";
import type { FileContent } from "./values.js";
import { wasm } from "./wasm.js";

/** The keys with which an audit checks receipts. By adding one, the user vouches for it. */
export class Keys {
  /** @internal */
  readonly handle: bridge.Keys = new (wasm().Keys)();

  /** Adds the ministry's key container. A damaged entry is no failure here; the audit reports it. */
  addContainer(file: FileContent): this {
    this.handle.add_container(file);
    return this;
  }

  /** Adds the signers' or issuers' certificates, or bare public keys, in PEM, DER or base64. */
  addCertificates(file: FileContent): this {
    this.handle.add_certificates(file);
    return this;
  }

  /** Sets the AES key: base64, hexadecimal or 32 bytes. The audit reports one of the wrong length. */
  setAesKey(file: FileContent): this {
    this.handle.set_aes_key(file);
    return this;
  }

  /** The AES key's check value, as in FinanzOnline. Null without a key of 32 bytes. */
  get aesKeyChecksum(): string | null {
    return this.handle.aes_key_checksum() ?? null;
  }
}

export interface Certificate {
  der: Uint8Array;
  /** In hexadecimal, as receipts carry it. */
  serial: string;
  subject: string;
  commonName: string | null;
  issuer: string;
  /** SHA-256, in hexadecimal. */
  fingerprint: string;
}

/** Every certificate in a PEM, DER or base64 file. */
export function readCertificates(file: FileContent): Certificate[] {
  return wasm().read_certificates(file);
}
