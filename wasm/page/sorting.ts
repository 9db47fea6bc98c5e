/** Tells by its content what a file is. */

import { Keys } from "../lib/verifying.js";
import { type KeyFile, attempt, keysOf } from "./key-files.js";

/** Larger files are not tried as keys. */
const KEY_FILE_LIMIT = 1 << 23;
const PICTURE_MARKS = /^(\x89PNG|\xff\xd8\xff|GIF8|RIFF....WEBP|....ftyp)/s;

/** The first bytes as text, without the marks and zeros of wide encodings. */
export function beginning(bytes: Uint8Array): string {
  const ascii = bytes.subarray(0, 1 << 16).filter((byte) => byte > 0 && byte < 0x80);
  return new TextDecoder().decode(ascii).trimStart();
}

export async function isPicture(file: File): Promise<boolean> {
  const head = new Uint8Array(await file.slice(0, 12).arrayBuffer());
  return file.type.startsWith("image/") || PICTURE_MARKS.test(String.fromCharCode(...head));
}

/**
 * The keys in a file, or null if it is something to check. Throws if it is meant as keys and cannot
 * be read. An export holds certificates too, but they must never count as vouched for.
 */
export async function asKeyFile(file: File, isMeantAsKeys: boolean): Promise<KeyFile | null> {
  if (file.size > KEY_FILE_LIMIT && !isMeantAsKeys) return null;
  const content = new Uint8Array(await file.slice(0, KEY_FILE_LIMIT).arrayBuffer());
  const text = beginning(content);
  const isDer = content[0] === 0x30;
  const hasReceipts = !isDer && /Belege-Gruppe|_R\d+-[A-Z]{2}\d|^(PK\x03\x04|[<[{])/.test(text);
  // A bare AES key may begin with any byte.
  if ((!hasReceipts || content.length === 32) && attempt(() => new Keys().setAesKey(content).aesKeyChecksum)) {
    return { name: file.name, kind: "aes-key", content };
  }
  const keyFile: KeyFile = { name: file.name, kind: hasReceipts ? "container" : "certificates", content };
  try {
    keysOf([keyFile]);
    return keyFile;
  } catch (error) {
    const looksLikeKeys = /\.(pem|der|cer|crt|key)$/i.test(file.name) || /^-----BEGIN|"base64AESKey"/.test(text);
    if (isMeantAsKeys || (looksLikeKeys && !text.includes("Belege-Gruppe"))) throw error;
    return null;
  }
}
