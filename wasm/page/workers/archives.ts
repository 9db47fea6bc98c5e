/** The exports in a file that may be packed with gzip or ZIP. */

import { unzipSync } from "fflate";

import type { Source } from "../../lib/verifying.js";
import { PageError } from "../problem.js";
import { beginning } from "../sorting.js";

/** A ZIP archive is unpacked in memory. */
const ZIP_LIMIT = 1 << 30;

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
  let room = ZIP_LIMIT - file.size;
  const names = new Set<string>();
  const filter = ({ name, originalSize }: { name: string; originalSize: number }): boolean => {
    // The later file would replace the earlier one unseen.
    if (names.has(name)) throw new PageError("sameName");
    names.add(name);
    room -= originalSize;
    if (room < 0) throw new PageError("largeArchive");
    return !name.startsWith("__MACOSX/") && !name.endsWith("/");
  };
  if (room < 0) throw new PageError("largeArchive");
  const entries = Object.entries(unzipSync(new Uint8Array(await file.arrayBuffer()), { filter }));
  const exports = entries.filter(([, bytes]) => /^(\{.*"Belege-Gruppe"|<.*insika\.de)/s.test(beginning(bytes)));
  if (exports.length === 0) throw new PageError("emptyArchive");
  const taken = new Set(exports);
  return {
    entries: exports.sort(([a], [b]) => a.localeCompare(b, "en", { numeric: true })) as [
      string,
      Uint8Array<ArrayBuffer>,
    ][],
    leftOut: entries.filter((entry) => !taken.has(entry)).map(([name]) => name),
  };
}
