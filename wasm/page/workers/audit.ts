/** Audits files with the full module. It takes one job, and is ended from outside. */

import { type Keys, type Outline, type Verdict, init, verify } from "../../lib/verifying.js";
import { type KeyFile, hasWrongAesKey, keyChoices } from "../key-files.js";
import { type Both, type Problem, inBoth, problemOf } from "../problem.js";
import { type Part, unpack } from "./archives.js";

export interface Job {
  module: WebAssembly.Module;
  files: readonly File[];
  keyFiles: readonly KeyFile[];
  /** Whether the files are parts of one export. Otherwise each is judged alone. */
  series: boolean;
  trustExportCertificates: boolean;
}

export interface Audited {
  name: string;
  /** The files in its archive that were not checked. */
  leftOut: string[];
  checked: Date;
  verdict: Verdict;
  outline: Both<Outline>;
  html: Both<string>;
}

export type FileResult = Audited | { problem: Problem };
export type Notice = { share: number } | { results: FileResult[] };

const notify = (notice: Notice): void => postMessage(notice);

async function run({ module, files, keyFiles, series, trustExportCertificates }: Job): Promise<FileResult[]> {
  await init(module);
  const total = files.reduce((sum, file) => sum + file.size, 0);
  let [done, shown] = [0, 0];
  const count = (bytes: number): void => {
    done += bytes;
    const percent = Math.min(100, Math.floor((100 * done) / total));
    if (percent > shown) notify({ share: (shown = percent) / 100 });
  };
  const audit = async (parts: Part[]): Promise<FileResult> => {
    const name = parts.map((part) => part.name).join(", ");
    try {
      const check = (keys: Keys): ReturnType<typeof verify> =>
        verify(
          parts.map(({ name, open }) => ({ name, content: open() })),
          { keys, trustExportCertificates },
        );
      const [latest, ...others] = keyChoices(keyFiles);
      let audited = await check(latest);
      for (const keys of others) {
        if (!hasWrongAesKey(audited)) break;
        const retry = await check(keys);
        if (!hasWrongAesKey(retry)) audited = retry;
      }
      const leftOut = [...new Set(parts.flatMap((part) => part.leftOut))];
      const [outline, html] = [
        inBoth((language) => audited.outline(language)),
        inBoth((language) => audited.html(language)),
      ];
      return { name, leftOut, checked: new Date(), verdict: audited.report.verdict, outline, html };
    } catch (error) {
      return { problem: problemOf(error, name) };
    }
  };

  const results: FileResult[] = [];
  const waiting: Part[] = [];
  for (const file of files) {
    try {
      for (const part of await unpack(file, count)) {
        if (series) waiting.push(part);
        else results.push(await audit([part]));
      }
    } catch (error) {
      results.push({ problem: problemOf(error, file.name) });
    }
  }
  // A series that lacks a file gets no verdict.
  return series && results.length === 0 ? [await audit(waiting)] : results;
}

onmessage = ({ data }: MessageEvent<Job>) => {
  run(data).then((results) => notify({ results }), reportError);
};
