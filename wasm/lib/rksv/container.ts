import type { FileContent } from "../values.js";
import { wasm } from "../wasm.js";

export interface ContainerEntry {
  /** The serial or key id that its receipts carry. */
  id: string;
  /** A certificate, or a closed system's SubjectPublicKeyInfo. */
  der: Uint8Array;
  isCertificate: boolean;
}

/** The content of `cryptographicMaterialContainer.json`. */
export interface KeyContainer {
  /** In base64. */
  aesKey: string | null;
  entries: ContainerEntry[];
}

/** Fails on any entry that cannot be read. Logging the result or passing it to `JSON.stringify` omits the AES key. */
export function keyContainerFromJson(file: FileContent): KeyContainer {
  const read = wasm().key_container_from_json(file) as KeyContainer;
  // A console does not call a getter, while a copy made with `...` still gets the key.
  const container: KeyContainer = {
    get aesKey() {
      return read.aesKey;
    },
    set aesKey(key) {
      read.aesKey = key;
    },
    entries: read.entries,
  };
  return Object.defineProperty(container, "toJSON", { value: () => ({ entries: container.entries }) });
}

/** With an AES key in it, store the result for its owner only. */
export function keyContainerToJson(container: KeyContainer): string {
  return wasm().key_container_to_json(container);
}
