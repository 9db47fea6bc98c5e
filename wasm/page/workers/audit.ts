/** Audits files with the full module. It takes one job, keeps a client's audit for saving, and is ended from outside. */

import type * as bridge from "../../lib/generated/bridge.js";
import { Audited as Report, type Outline, type Verdict, init } from "../../lib/verifying.js";
import { wasm } from "../../lib/wasm.js";
import type { Given } from "../dropped.js";
import { type KeyFile, keysOf } from "../key-files.js";
import { type Both, PageError, type PageLanguage, type Problem, inBoth, problemOf } from "../problem.js";
import { type LooseReceipt, type ReceiptResult, receiptResult } from "../receipt-check.js";
import { type ClientOutline, type ClientSettings, deliveryOf } from "./client.js";
import type { Codes } from "./picture.js";
import { Pictures, slicer } from "./reading.js";

export interface Job {
  module: WebAssembly.Module;
  files: readonly Given[];
  keyFiles: readonly KeyFile[];
  /** What each picture holds, by its digest. Null for one that cannot be opened. */
  pictures: Map<string, Codes | null>;
  /** Otherwise the files are judged together. */
  eachAlone: boolean;
  /** Asks for the audit of a client. A folder and several registers get that anyway. */
  client: ClientSettings | null;
  trustExportCertificates: boolean;
}

/** A file of the client's audit that the worker has made. */
export interface Wanted {
  wanted: "report" | "workbook";
  language: PageLanguage;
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
export type Answer = { pictures: Map<string, Blob> } | Results | { client: Both<ClientOutline> };
export type Notice = { share: number } | Answer | { made: Blob };

/** How many files a report's title names. */
const NAMED = 3;

const notify = (notice: Notice): void => postMessage(notice);
const sizeOf = (files: readonly Given[]): number => files.reduce((sum, { file }) => sum + (file?.size ?? 0), 0);

let shownPercent = 0;
let client: bridge.ClientAudit | undefined;

function showProgress(share: number): void {
  const percent = Math.min(100, Math.floor(100 * share));
  if (percent > shownPercent) notify({ share: (shownPercent = percent) / 100 });
}

/** Files that are judged together. */
class Batch {
  onProgress: (bytes: number) => void = () => undefined;
  readonly #audit: bridge.FileAudit | { problem: Problem };

  constructor(
    readonly files: readonly Given[],
    job: Job,
    pictures: Pictures,
  ) {
    let place = "";
    try {
      const keys = keysOf(job.keyFiles.map(({ name, content, original }) => ({ name, content: original ?? content })));
      const onProgress = (bytes: number): void => this.onProgress(bytes);
      const audit = new (wasm().FileAudit)(keys.handle, job.trustExportCertificates, pictures.read, onProgress);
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

  get hasSeveralRegisters(): boolean {
    return !("problem" in this.#audit) && this.#audit.registers() > 1;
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

/** Null if there is no export among the files, so that they are checked as loose receipts. */
function auditClient(job: Job, pictures: Pictures): Answer | null {
  let place = "";
  try {
    const delivery = deliveryOf(job, pictures, (name) => (place = name));
    if (pictures.unread.size > 0) return { pictures: pictures.unread };
    const audit = (client = delivery.audit(showProgress));
    return { client: inBoth((language) => audit.outline(language) as ClientOutline) };
  } catch (error) {
    const problem = problemOf(error, place);
    return "code" in problem && problem.code === "input.no_export" ? null : { results: [{ problem }] };
  }
}

function run(job: Job): Answer {
  const pictures = new Pictures(job.pictures);
  const isClient = !job.eachAlone && (job.client !== null || job.files.some((file) => file.isInFolder));
  const ofFolder = isClient && auditClient(job, pictures);
  if (ofFolder) return ofFolder;

  const batchOf = (files: readonly Given[]): Batch => new Batch(files, job, pictures);
  const batches = job.eachAlone ? job.files.map((file) => batchOf([file])) : [batchOf(job.files)];
  if (pictures.unread.size > 0) return { pictures: pictures.unread };
  const ofSeveral = !job.eachAlone && batches[0]?.hasSeveralRegisters && auditClient(job, pictures);
  if (ofSeveral) return ofSeveral;

  let done = 0;
  const results = batches.flatMap((batch) => {
    batch.onProgress = (bytes) => showProgress((done + bytes) / sizeOf(job.files));
    const result = batch.finish();
    done += sizeOf(batch.files);
    // One file that cannot be checked must not cost the others their verdicts, and each may have its own reason.
    const hasReasons = "problem" in result && batch.files.length > 1;
    return hasReasons ? batch.files.map((file) => batchOf([file]).finish()) : [result];
  });
  return pictures.unread.size > 0 ? { pictures: pictures.unread } : { results };
}

function make(audit: bridge.ClientAudit, { wanted, language }: Wanted): Blob {
  if (wanted === "report") return new Blob([audit.html(language)], { type: "text/html" });
  const type = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
  return new Blob([audit.workbook(language) as Uint8Array<ArrayBuffer>], { type });
}

onmessage = ({ data }: MessageEvent<Job | Wanted>) => {
  if ("module" in data) {
    init(data.module)
      .then(() => notify(run(data)))
      .catch(reportError);
  } else if (client) {
    notify({ made: make(client, data) });
  }
};
