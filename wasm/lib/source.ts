import { TillsealError } from "./error.js";
import type { FileContent } from "./values.js";

/** One file. A string is its content, not its name. Node's file streams are async iterables. */
export type Source = FileContent | Blob | ReadableStream<Uint8Array> | AsyncIterable<Uint8Array>;

/** A file with the name that the report gives it. A `File` brings its own. */
export interface NamedSource {
  name: string;
  content: Source;
}

/** Small enough that progress is smooth and a cancellation is prompt. */
const SLICE_SIZE = 1 << 18;

/** @internal */
export function named(source: Source | NamedSource): NamedSource {
  const { name, content } = Object(source) as Partial<NamedSource>;
  return { name: typeof name === "string" ? name : "", content: content ?? (source as Source) };
}

/** @internal Leaving the loop early cancels a stream. */
export async function* slices(source: Source): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks(source)) {
    if (!ArrayBuffer.isView(chunk)) {
      throw new TillsealError("argument.value", "The stream must give bytes. Open it without an encoding.");
    }
    for (let start = 0; start < chunk.length; start += SLICE_SIZE) {
      yield chunk.subarray(start, start + SLICE_SIZE);
    }
  }
}

function chunks(source: Source): Iterable<Uint8Array> | AsyncIterable<Uint8Array> {
  if (typeof source === "string") return [new TextEncoder().encode(source)];
  if (ArrayBuffer.isView(source)) return [new Uint8Array(source.buffer, source.byteOffset, source.byteLength)];
  if (typeof source === "object" && (source as unknown) !== null) {
    if ("byteLength" in source) return [new Uint8Array(source)];
    if ("getReader" in source) return read(source);
    if (Symbol.asyncIterator in source) return source;
    if ("stream" in source) return read(source.stream());
  }
  throw new TillsealError("argument.value", "source must be a string, bytes, a Blob, a File or a stream.");
}

/** Safari cannot iterate over a stream. */
async function* read(stream: ReadableStream<Uint8Array>): AsyncGenerator<Uint8Array> {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    reader.cancel().catch(() => undefined);
  }
}
