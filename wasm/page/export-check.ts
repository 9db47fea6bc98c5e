/** Has a worker audit whole files. */

import { fetchAsset, once, workerAddress } from "./assets.js";
import { PageError } from "./problem.js";
import type { FileResult, Job, Notice } from "./workers/audit.js";

const load = once(() =>
  Promise.all([
    workerAddress("auditWorker"),
    fetchAsset("auditModule").then(async (blob) => WebAssembly.compile(await blob.arrayBuffer())),
  ]),
);

/** `onProgress` gets the share that is done, from 0 to 1. */
export async function checkFiles(
  job: Omit<Job, "module">,
  signal: AbortSignal,
  onProgress: (share: number) => void,
): Promise<FileResult[]> {
  const [address, module] = await load();
  signal.throwIfAborted();
  const worker = new Worker(address);
  return new Promise<FileResult[]>((resolve, reject) => {
    signal.addEventListener("abort", () => reject(new Error("cancelled")));
    worker.onerror = () => reject(new PageError("crashed"));
    worker.onmessage = ({ data }: MessageEvent<Notice>) =>
      "share" in data ? onProgress(data.share) : resolve(data.results);
    worker.postMessage({ ...job, module } satisfies Job);
  }).finally(() => worker.terminate());
}
