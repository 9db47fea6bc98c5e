/** Has a worker audit whole files, and reads the pictures that the audit finds among them. */

import { fetchAsset, once, workerAddress } from "./assets.js";
import { readPhoto } from "./picture-reader.js";
import { type Both, PageError } from "./problem.js";
import type { Answer, Job, Notice, Results, Wanted } from "./workers/audit.js";
import type { ClientOutline } from "./workers/client.js";

export interface Progress {
  on: "photo" | "files";
  /** From 0 to 1, where it is known. */
  share: number | null;
}

export interface ClientResult {
  client: Both<ClientOutline>;
  /** One at a time, until the check's signal is aborted. The files are large, so none is made unasked. */
  make: (wanted: Wanted) => Promise<Blob>;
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
): Promise<Results | ClientResult> {
  const [address, module] = await load();
  for (;;) {
    signal.throwIfAborted();
    const worker = new Worker(address);
    signal.addEventListener("abort", () => worker.terminate());
    const ask = (message: Job | Wanted): Promise<Notice> =>
      new Promise((resolve, reject) => {
        signal.addEventListener("abort", () => reject(new Error("cancelled")));
        worker.onerror = () => reject(new PageError("crashed"));
        worker.onmessage = ({ data }: MessageEvent<Notice>) =>
          "share" in data ? onProgress({ on: "files", ...data }) : resolve(data);
        worker.postMessage(message);
      });
    let answer: Answer | undefined;
    try {
      answer = (await ask({ ...job, module })) as Answer;
    } finally {
      if (!answer || !("client" in answer)) worker.terminate();
    }
    if ("client" in answer) return { ...answer, make: async (wanted) => ((await ask(wanted)) as { made: Blob }).made };
    if ("results" in answer) return answer;
    for (const [index, [digest, photo]] of [...answer.pictures].entries()) {
      onProgress({ on: "photo", share: answer.pictures.size > 1 ? index / answer.pictures.size : null });
      const codes = await readPhoto(photo, signal);
      signal.throwIfAborted();
      job.pictures.set(digest, codes);
    }
  }
}
