/** The keys that the user has added, and those that the page remembers. */

import { keyContainerFromJson, keyContainerToJson } from "../lib/rksv/container.js";
import { type Audited, Keys, readCertificates } from "../lib/verifying.js";

export interface KeyFile {
  name: string;
  kind: "container" | "certificates" | "aes-key";
  content: Uint8Array | string;
}

const STORAGE_KEY = "tillseal.certificates";
const STORAGE_VERSION = 1;

export function keysOf(files: readonly KeyFile[]): Keys {
  const keys = new Keys();
  for (const { kind, content } of files) {
    if (kind === "container") keys.addContainer(content);
    else if (kind === "certificates") keys.addCertificates(content);
    else keys.setAesKey(content);
  }
  return keys;
}

/**
 * An audit takes one AES key, and an adviser may have added those of several registers. So this gives
 * all the keys once for each AES key, beginning with the one added last.
 */
export function keyChoices(files: readonly KeyFile[]): [Keys, ...Keys[]] {
  const latest = keysOf(files);
  const holders = new Map(files.map((file) => [keysOf([file]).aesKeyChecksum, file]));
  holders.delete(null);
  holders.delete(latest.aesKeyChecksum);
  return [
    latest,
    ...[...holders.values()].map((holder) => keysOf([...files.filter((file) => file !== holder), holder])),
  ];
}

export function hasWrongAesKey({ report }: Audited): boolean {
  return report.findings.some(({ code }) => code === "counter.wrong_key");
}

export interface KeyDescription {
  certificates: { serial: string; holder: string }[];
  /** Those of a closed system's bare keys. */
  keyIds: string[];
  aesKeyChecksum: string | null;
}

/** As far as it can be read. The audit reports what is damaged. */
export function describe(file: KeyFile): KeyDescription {
  const entries = file.kind === "container" ? (attempt(() => keyContainerFromJson(file.content))?.entries ?? []) : [];
  const contents = file.kind === "certificates" ? [file.content] : entries.map((entry) => entry.der);
  return {
    certificates: contents
      .flatMap((content) => attempt(() => readCertificates(content)) ?? [])
      .map(({ serial, commonName, subject }) => ({ serial, holder: commonName ?? subject })),
    keyIds: entries.filter((entry) => !entry.isCertificate).map((entry) => entry.id),
    aesKeyChecksum: attempt(() => keysOf([file]).aesKeyChecksum) ?? null,
  };
}

/** Written anew from what was parsed, so that neither an AES key nor a private key can come along. */
function publicPart({ name, kind, content }: KeyFile): KeyFile[] {
  const pem = (der: Uint8Array): string =>
    `-----BEGIN CERTIFICATE-----\n${btoa(String.fromCharCode(...der))}\n-----END CERTIFICATE-----\n`;
  const text = attempt(() => {
    if (kind === "container") return keyContainerToJson({ ...keyContainerFromJson(content), aesKey: null });
    return kind === "certificates"
      ? readCertificates(content)
          .map(({ der }) => pem(der))
          .join("")
      : "";
  });
  return text ? [{ name, kind, content: text }] : [];
}

/** Stores the certificates among `files`, or with null forgets all. Tells whether the browser allowed it. */
export function remember(files: readonly KeyFile[] | null): boolean {
  const stored = attempt(() => {
    if (files === null) localStorage.removeItem(STORAGE_KEY);
    else
      localStorage.setItem(STORAGE_KEY, JSON.stringify({ version: STORAGE_VERSION, files: files.flatMap(publicPart) }));
    return true;
  });
  return stored ?? false;
}

/** Null unless the user has asked the page to remember. */
export function recall(): KeyFile[] | null {
  const files = attempt(() => {
    const stored = JSON.parse(localStorage.getItem(STORAGE_KEY) ?? "") as { version: number; files: KeyFile[] };
    return stored.version === STORAGE_VERSION ? stored.files.flatMap(publicPart) : null;
  });
  return files ?? null;
}

export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
