import type * as bridge from "./generated/bridge.js";
import type { FileContent } from "./values.js";
import { wasm } from "./wasm.js";

/**
 * The keys with which an audit checks receipts. By adding one, the user vouches for it. A file that is
 * added with a name stands among the report's inputs.
 */
export class Keys {
  /** @internal */
  readonly handle: bridge.Keys = new (wasm().Keys)();

  /** Adds a file of any of the kinds below, told apart by its content, and says what it holds. */
  add(file: FileContent, name?: string): KeyFile {
    return this.handle.add(file, name);
  }

  /** @internal Null for what is not meant as keys, such as an export. */
  addIfKeys(file: FileContent): KeyFile | null {
    return this.handle.add_if_keys(file);
  }

  /** Adds the ministry's key container. A damaged entry is no failure here; the audit reports it. */
  addContainer(file: FileContent, name?: string): this {
    this.handle.add_container(file, name);
    return this;
  }

  /** Adds the signers' or issuers' certificates, or bare public keys, in PEM, DER or base64. */
  addCertificates(file: FileContent, name?: string): this {
    this.handle.add_certificates(file, name);
    return this;
  }

  /** Adds an AES key: base64, hexadecimal or 32 bytes. Of several, the audit uses the one that fits. */
  addAesKey(file: FileContent, name?: string): this {
    this.handle.add_aes_key(file, name);
    return this;
  }

  /** Like {@link addAesKey}, but in place of all earlier AES keys. */
  setAesKey(file: FileContent, name?: string): this {
    this.handle.set_aes_key(file, name);
    return this;
  }

  /** Adds an issuer's list of revoked certificates, in PEM or DER. */
  addRevocationList(file: FileContent, name?: string): this {
    this.handle.add_revocation_list(file, name);
    return this;
  }

  /** The check value of the last AES key, as in FinanzOnline. Null without a key of 32 bytes. */
  get aesKeyChecksum(): string | null {
    return this.handle.aes_key_checksum();
  }
}

/** What a file of keys holds. No secret is in it. */
export interface KeyFile {
  kind: "container" | "certificate" | "public-key" | "aes-key" | "revocation-list";
  certificates: Certificate[];
  /** Each with the id under which a container lists it. */
  publicKeys: { id: string | null; der: Uint8Array }[];
  aesKeyChecksums: string[];
  /** The issuer of each. */
  revocationLists: string[];
  /** A file with all of that but the AES keys, which {@link Keys.add} reads again. Null if nothing is left. */
  publicPart: string | null;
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
