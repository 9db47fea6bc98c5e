/** Audits files with the full module. It takes one job, and is ended from outside. */

import type * as bridge from "../../lib/generated/bridge.js";
import { Audited as Report, type Outline, type Verdict, init } from "../../lib/verifying.js";
import { wasm } from "../../lib/wasm.js";
import type { Given } from "../dropped.js";
import { type KeyFile, keysOf } from "../key-files.js";
import { type Both, PageError, type Problem, inBoth, problemOf } from "../problem.js";
import { type LooseReceipt, type ReceiptResult, receiptResult } from "../receipt-check.js";
import type { Codes } from "./picture.js";

declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

export interface Job {
  module: WebAssembly.Module;
  files: readonly Given[];
  keyFiles: readonly KeyFile[];
  /** What each picture holds, by its digest. Null for one that cannot be opened. */
  pictures: Map<string, Codes | null>;
  /** Otherwise the files of one register are judged together. */
  eachAlone: boolean;
  trustExportCertificates: boolean;
}

export interface Audited {
  name: string;
  checked: Date;
  verdict: Verdict;
  outline: Both<Outline>;
  html: Both<string>;
  /** Whether `receipts` have all of its findings. One about a code that was not read is its own. */
  addsNothing: boolean;
  /** Each of its receipts, if they are loose ones. */
  receipts: ReceiptResult[];
}

export type FileResult = Audited | { problem: Problem };
export interface Results {
  results: FileResult[];
}
/** With `pictures` it asks for the same job again, once those are read. */
export type Notice = { share: number } | { pictures: Map<string, Blob> } | Results;

/** How many files a report's title names. */
const NAMED = 3;
/** The least that is read from a file at once, since each reading is a trip to another process. */
const BLOCK_SIZE = 1 << 20;

const notify = (notice: Notice): void => postMessage(notice);
const sizeOf = (files: readonly Given[]): number => files.reduce((sum, { file }) => sum + (file?.size ?? 0), 0);

/** Files that are judged together. */
class Batch {
  onProgress: (bytes: number) => void = () => undefined;
  readonly #audit: bridge.FileAudit | { problem: Problem };

  constructor(
    readonly files: readonly Given[],
    job: Job,
    unread: Map<string, Blob>,
  ) {
    const readPicture = (digest: Uint8Array, picture: Uint8Array<ArrayBuffer>): Codes | null => {
      const key = digest.join();
      if (!job.pictures.has(key)) unread.set(key, new Blob([picture]));
      return job.pictures.get(key) ?? null;
    };
    let place = "";
    try {
      const keys = keysOf(job.keyFiles.map(({ name, content, original }) => ({ name, content: original ?? content })));
      const onProgress = (bytes: number): void => this.onProgress(bytes);
      const audit = new (wasm().FileAudit)(keys.handle, job.trustExportCertificates, readPicture, onProgress);
      for (const { name, file } of files) {
        place = name;
        if (!file) throw new PageError("unreadable");
        audit.add(name, file.size, slicer(file));
      }
      this.#audit = audit;
    } catch (error) {
      this.#audit = { problem: problemOf(error, place) };
    }
  }

  /** The files of each register, and then those of none. */
  byRegister(): Given[][] {
    const registers = "problem" in this.#audit ? [] : (this.#audit.registers() as number[][]);
    const groups = [...new Map(registers.map((indexes) => [indexes.join(), indexes])).values()];
    if (groups.length < 2) return [];
    const rest = [...this.files.keys()].filter((index) => !groups.some((group) => group.includes(index)));
    return [...groups, rest]
      .map((group) => this.files.filter((_, index) => group.includes(index)))
      .filter((files) => files.length > 0);
  }

  finish(): FileResult {
    if ("problem" in this.#audit) return this.#audit;
    const names = this.files.map((file) => file.name);
    const name = [...names.slice(0, NAMED), ...(names.length > NAMED ? ["…"] : [])].join(", ");
    try {
      const { handle, receipts } = this.#audit.finish() as { handle: bridge.Audited; receipts: LooseReceipt[] };
      const audited = Report.of(handle, "en");
      const each = receipts.map(receiptResult);
      const codes = new Set(each.flatMap(({ outline }) => outline.en.findings.map(({ finding }) => finding.code)));
      return {
        name,
        checked: new Date(),
        verdict: audited.report.verdict,
        outline: inBoth((language) => audited.outline(language)),
        html: inBoth((language) => audited.html(language)),
        addsNothing: audited.report.findings.every(({ code }) => codes.has(code)),
        receipts: each,
      };
    } catch (error) {
      return { problem: problemOf(error, name) };
    }
  }
}

let block = { file: null as File | null, start: 0, bytes: new Uint8Array() };

/** What it gives may end before `end`, but is empty only at the end of the file. */
function slicer(file: File): (start: number, end: number) => Uint8Array {
  return (start, end) => {
    if (block.file !== file || start < block.start || start >= block.start + block.bytes.length) {
      const buffer = new FileReaderSync().readAsArrayBuffer(file.slice(start, start + BLOCK_SIZE));
      block = { file, start, bytes: new Uint8Array(buffer) };
    }
    return block.bytes.subarray(start - block.start, end - block.start);
  };
}

function run(job: Job): Notice {
  const pictures = new Map<string, Blob>();
  const batchOf = (files: readonly Given[]): Batch => new Batch(files, job, pictures);
  let batches = job.eachAlone ? job.files.map((file) => batchOf([file])) : [batchOf(job.files)];
  if (pictures.size > 0) return { pictures };
  const registers = job.eachAlone ? [] : (batches[0]?.byRegister() ?? []);
  if (registers.length > 0) batches = registers.map(batchOf);

  const total = batches.reduce((sum, batch) => sum + sizeOf(batch.files), 0);
  let [done, shown] = [0, 0];
  const results = batches.flatMap((batch) => {
    batch.onProgress = (bytes) => {
      const percent = Math.min(100, Math.floor((100 * (done + bytes)) / total));
      if (percent > shown) notify({ share: (shown = percent) / 100 });
    };
    const result = batch.finish();
    done += sizeOf(batch.files);
    // One file that cannot be checked must not cost the others their verdicts, and each may have its own reason.
    const hasReasons = "problem" in result && batch.files.length > 1;
    return hasReasons ? batch.files.map((file) => batchOf([file]).finish()) : [result];
  });
  return pictures.size > 0 ? { pictures } : { results };
}

onmessage = ({ data }: MessageEvent<Job>) => {
  init(data.module)
    .then(() => notify(run(data)))
    .catch(reportError);
};
