/** The exports in a file that may be packed with gzip or ZIP. */

import { BlobReader, type FileEntry, Uint8ArrayWriter, ZipReader } from "@zip.js/zip.js/lib/zip-core-custom.js";

import type { Source } from "../../lib/verifying.js";
import { PageError } from "../problem.js";
import { beginning } from "../sorting.js";

/** A ZIP archive is unpacked in memory. */
const ZIP_LIMIT = 1 << 30;
const MOST_ENTRIES = 1000;
/** Stored and Deflate, by their numbers in the ZIP format. */
const METHODS = [0, 8];

export interface Part {
  name: string;
  /** Reads it from its start. */
  open: () => Source;
  /** The files beside it in its archive that are not checked. */
  leftOut: string[];
}

/** `count` hears of the file's bytes as they are read. */
export async function unpack(file: File, count: (bytes: number) => void): Promise<Part[]> {
  const mark = String.fromCharCode(...new Uint8Array(await file.slice(0, 4).arrayBuffer()));
  if (mark === "PK\x03\x04") {
    const { entries, leftOut } = await unzip(file);
    const scale = file.size / entries.reduce((sum, [, bytes]) => sum + bytes.length, 0);
    return entries.map(([name, bytes]) => ({
      name: `${file.name}/${name}`,
      open: () => counted(new Blob([bytes]), (read) => count(read * scale)),
      leftOut: leftOut.map((other) => `${file.name}/${other}`),
    }));
  }
  const open = (): Source => {
    const stream = counted(file, count);
    return mark.startsWith("\x1f\x8b") ? stream.pipeThrough(new DecompressionStream("gzip")) : stream;
  };
  return [{ name: file.name, open, leftOut: [] }];
}

function counted(blob: Blob, count: (bytes: number) => void): ReadableStream<Uint8Array<ArrayBuffer>> {
  const size = 1 << 18;
  let start = 0;
  return new ReadableStream({
    async pull(controller) {
      if (start >= blob.size) return controller.close();
      const chunk = new Uint8Array(await blob.slice(start, (start += size)).arrayBuffer());
      count(chunk.length);
      controller.enqueue(chunk);
    },
  });
}

/** Keys in the archive are left alone, since whoever made the export could have made them too. */
async function unzip(file: File): Promise<{ entries: [string, Uint8Array<ArrayBuffer>][]; leftOut: string[] }> {
  const entries: [string, Uint8Array<ArrayBuffer>][] = [];
  const leftOut: string[] = [];
  for (const entry of await filesIn(file)) {
    // Without the checksum, damage in transit would be judged as a changed receipt.
    const bytes = await entry.getData(new Uint8ArrayWriter(), { checkCrc32: true, useWebWorkers: false });
    if (/^(\{.*"Belege-Gruppe"|<.*insika\.de)/s.test(beginning(bytes))) entries.push([entry.filename, bytes]);
    else leftOut.push(entry.filename);
  }
  if (entries.length === 0) throw new PageError("emptyArchive");
  return { entries: entries.sort(([a], [b]) => a.localeCompare(b, "en", { numeric: true })), leftOut };
}

/** Applies the limits before anything is unpacked. */
async function filesIn(archive: File): Promise<FileEntry[]> {
  const files: FileEntry[] = [];
  const names = new Set<string>();
  let room = ZIP_LIMIT;
  // The names are only shown, so any is safe.
  const reader = new ZipReader(new BlobReader(archive), { filenameValidation: "tolerant" });
  for await (const entry of reader.getEntriesGenerator()) {
    // Other programs would show only one of the two.
    if (names.has(entry.filename)) throw new PageError("sameName");
    if (names.add(entry.filename).size > MOST_ENTRIES) throw new PageError("crowdedArchive");
    if ((room -= entry.uncompressedSize) < 0) throw new PageError("largeArchive");
    if (entry.encrypted) throw new PageError("lockedArchive");
    if (!METHODS.includes(entry.compressionMethod)) throw new PageError("rareCompression");
    if (!entry.directory && !entry.filename.startsWith("__MACOSX/")) files.push(entry);
  }
  return files;
}
