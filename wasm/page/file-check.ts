/** Has a worker audit whole files, and reads the pictures that the audit finds among them. */

import { fetchAsset, once, workerAddress } from "./assets.js";
import { readPhoto } from "./picture-reader.js";
import { PageError } from "./problem.js";
import type { Job, Notice, Results } from "./workers/audit.js";

export interface Progress {
  on: "photo" | "files";
  /** From 0 to 1, where it is known. */
  share: number | null;
}

const load = once(() =>
  Promise.all([
    workerAddress("auditWorker"),
    fetchAsset("auditModule").then(async (blob) => WebAssembly.compile(await blob.arrayBuffer())),
  ]),
);

/** It adds to `job.pictures`, so that no picture is read again when the keys change. */
export async function checkFiles(
  job: Omit<Job, "module">,
  signal: AbortSignal,
  onProgress: (progress: Progress) => void,
): Promise<Results> {
  for (;;) {
    const answer = await ask(job, signal, (share) => onProgress({ on: "files", share }));
    if ("results" in answer) return answer;
    for (const [index, [digest, photo]] of [...answer.pictures].entries()) {
      onProgress({ on: "photo", share: answer.pictures.size > 1 ? index / answer.pictures.size : null });
      const codes = await readPhoto(photo, signal);
      signal.throwIfAborted();
      job.pictures.set(digest, codes);
    }
  }
}

async function ask(
  job: Omit<Job, "module">,
  signal: AbortSignal,
  onShare: (share: number) => void,
): Promise<Exclude<Notice, { share: number }>> {
  const [address, module] = await load();
  signal.throwIfAborted();
  const worker = new Worker(address);
  return new Promise<Exclude<Notice, { share: number }>>((resolve, reject) => {
    signal.addEventListener("abort", () => reject(new Error("cancelled")));
    worker.onerror = () => reject(new PageError("crashed"));
    worker.onmessage = ({ data }: MessageEvent<Notice>) => ("share" in data ? onShare(data.share) : resolve(data));
    worker.postMessage({ ...job, module } satisfies Job);
  }).finally(() => worker.terminate());
}
