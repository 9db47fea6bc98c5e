/** How the worker's module gets at files and at the codes in pictures. */

import type { Codes } from "./picture.js";

declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

/** The least that is read from a file at once, since each reading is a trip to another process. */
const BLOCK_SIZE = 1 << 20;

let block = { file: null as Blob | null, start: 0, bytes: new Uint8Array() };

/** What it gives may end before `end`, but is empty only at the end of the file. */
export function slicer(file: Blob): (start: number, end: number) => Uint8Array {
  return (start, end) => {
    if (block.file !== file || start < block.start || start >= block.start + block.bytes.length) {
      const buffer = new FileReaderSync().readAsArrayBuffer(file.slice(start, start + BLOCK_SIZE));
      block = { file, start, bytes: new Uint8Array(buffer) };
    }
    return block.bytes.subarray(start - block.start, end - block.start);
  };
}

/** Answers from what is `known` of each picture, by its digest, and collects the others. */
export class Pictures {
  readonly unread = new Map<string, Blob>();

  constructor(readonly known: ReadonlyMap<string, Codes | null>) {}

  readonly read = (digest: Uint8Array, picture: Uint8Array<ArrayBuffer>): Codes | null => {
    const key = digest.join();
    if (!this.known.has(key)) this.unread.set(key, new Blob([picture]));
    return this.known.get(key) ?? null;
  };
}
