/** The exports in a file that may be packed with gzip or ZIP. */

import { unzipSync } from "fflate";

import type { NamedSource } from "../../lib/verifying.js";
import { PageError } from "../problem.js";
import { beginning } from "../sorting.js";

/** A ZIP archive is unpacked in memory. */
const ZIP_LIMIT = 1 << 30;

/** `count` hears of the file's bytes as they are read. */
export async function unpack(file: File, count: (bytes: number) => void): Promise<NamedSource[]> {
  const mark = String.fromCharCode(...new Uint8Array(await file.slice(0, 4).arrayBuffer()));
  if (mark === "PK\x03\x04") {
    const entries = await unzip(file);
    const scale = file.size / entries.reduce((sum, [, bytes]) => sum + bytes.length, 0);
    return entries.map(([name, bytes]) => ({
      name: `${file.name}/${name}`,
      content: counted(new Blob([bytes]), (read) => count(read * scale)),
    }));
  }
  const stream = counted(file, count);
  return [
    {
      name: file.name,
      content: mark.startsWith("\x1f\x8b") ? stream.pipeThrough(new DecompressionStream("gzip")) : stream,
    },
  ];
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
async function unzip(file: File): Promise<[string, Uint8Array<ArrayBuffer>][]> {
  let room = ZIP_LIMIT - file.size;
  const filter = ({ name, originalSize }: { name: string; originalSize: number }): boolean => {
    room -= originalSize;
    if (room < 0) throw new PageError("largeArchive");
    return !name.startsWith("__MACOSX/");
  };
  if (room < 0) throw new PageError("largeArchive");
  const entries = Object.entries(unzipSync(new Uint8Array(await file.arrayBuffer()), { filter }));
  const exports = entries.filter(([, bytes]) => /^(\{.*"Belege-Gruppe"|<.*insika\.de)/s.test(beginning(bytes)));
  if (exports.length === 0) throw new PageError("emptyArchive");
  return exports.sort(([a], [b]) => a.localeCompare(b, "en", { numeric: true })) as [string, Uint8Array<ArrayBuffer>][];
}
