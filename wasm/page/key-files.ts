/** The keys that the user has added in this tab, and those that the page remembers. */

import { type KeyFile as Contents, Keys } from "../lib/verifying.js";
import { attempt } from "./problem.js";
import { type Remembered, recall, store } from "./remembered.js";

export interface KeyFile {
  name: string;
  /** What the small module reads. */
  content: Uint8Array | string;
  /** The file's own bytes, whose digest a report gives. */
  original?: Uint8Array;
}

export type ListedKeyFile = KeyFile & { contents: Contents };

/** Larger files are not read into memory to see whether they hold keys. */
const KEY_FILE_LIMIT = 1 << 23;

export function keysOf(files: readonly KeyFile[]): Keys {
  const keys = new Keys();
  for (const { name, content } of files) keys.add(content, name);
  return keys;
}

/** Null if the core takes the file for something to check. Throws if it is meant as keys and cannot be read. */
export async function readKeyFile(file: File, isMeantAsKeys: boolean): Promise<ListedKeyFile | null> {
  if (file.size > KEY_FILE_LIMIT && !isMeantAsKeys) return null;
  const start = file.slice(0, KEY_FILE_LIMIT + 1);
  const original = new Uint8Array(await start.arrayBuffer());
  const read = (content: KeyFile["content"]): ListedKeyFile | null => {
    const contents = isMeantAsKeys ? new Keys().add(content) : new Keys().addIfKeys(content);
    return contents && { name: file.name, content, original, contents };
  };
  // The small module has no room for UTF-16, which the browser decodes.
  const text = await textOf(start);
  return attempt(() => read(original)) ?? read(text.includes("\ufffd") ? original : text);
}

function textOf(blob: Blob): Promise<string> {
  const reader = new FileReader();
  reader.readAsText(blob);
  return new Promise((resolve) => (reader.onloadend = () => resolve(String(reader.result as string | null))));
}

/** Two files are the same to the user if they hold the same keys, however they are written. */
function identity({ contents }: ListedKeyFile): string {
  return JSON.stringify([contents.publicPart, contents.aesKeyChecksums]);
}

function listed({ name, content }: Remembered): ListedKeyFile[] {
  const contents = attempt(() => new Keys().add(content));
  return contents ? [{ name, content, contents }] : [];
}

/** The core writes the public part anew, so that neither an AES key nor a private key can come along. */
function publicParts(files: readonly ListedKeyFile[]): Remembered[] {
  const parts = files.flatMap(({ name, contents: { kind, publicPart } }): Remembered[] =>
    publicPart ? [{ name, kind: kind === "container" ? kind : "certificates", content: publicPart }] : [],
  );
  return [...new Map(parts.map((part) => [part.content, part])).values()];
}

/** The list of keys. Each method that stores tells whether the browser allowed it. */
export class KeyFiles {
  #own: ListedKeyFile[] = [];
  #remembered: ListedKeyFile[] | null = null;

  get all(): ListedKeyFile[] {
    const own = new Set(this.#own.map(({ contents }) => contents.publicPart));
    const others = new Map(this.#remembered?.map((file) => [file.contents.publicPart, file]));
    return [...[...others.values()].filter(({ contents }) => !own.has(contents.publicPart)), ...this.#own];
  }

  get remembers(): boolean {
    return this.#remembered !== null;
  }

  /** Takes over what other tabs have stored and removed. Tells whether that changes the keys. */
  refresh(): boolean {
    const before = this.all.map(identity).join();
    const now = recall()?.flatMap(listed) ?? null;
    const holds = (files: ListedKeyFile[] | null, { contents }: ListedKeyFile): boolean =>
      files?.some((file) => file.contents.publicPart === contents.publicPart) ?? false;
    if (now) this.#own = this.#own.filter((file) => holds(now, file) || !holds(this.#remembered, file));
    this.#remembered = now;
    return this.all.map(identity).join() !== before;
  }

  add(files: readonly ListedKeyFile[]): boolean {
    this.refresh();
    this.#own = [...new Map([...this.#own, ...files].map((file) => [identity(file), file])).values()];
    return this.#remembered === null || this.#store([...this.#remembered, ...files]);
  }

  remove(file: ListedKeyFile): boolean {
    this.refresh();
    this.#own = this.#own.filter((other) => identity(other) !== identity(file));
    const isOther = ({ contents }: ListedKeyFile): boolean => contents.publicPart !== file.contents.publicPart;
    const isStillListed = !this.#own.every(isOther);
    return this.#remembered === null || isStillListed || this.#store(this.#remembered.filter(isOther));
  }

  /** What is listed stays in this tab when the page stops remembering. */
  setRemembers(remembers: boolean): boolean {
    this.refresh();
    if (!remembers) this.#own = this.all;
    return this.#store(remembers ? this.all : null);
  }

  #store(files: ListedKeyFile[] | null): boolean {
    const isStored = store(files && publicParts(files));
    this.#remembered = recall()?.flatMap(listed) ?? null;
    return isStored;
  }
}
