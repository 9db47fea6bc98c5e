/** Has a worker read the QR codes in a picture. It is loaded when the first picture comes. */

import { fetchAsset, once, workerAddress } from "./assets.js";
import { PageError } from "./problem.js";
import type { Codes, Question } from "./workers/picture.js";

const load = once(() => Promise.all([workerAddress("pictureWorker"), fetchAsset("pictureModule")]));

/** Reads one picture at a time, until the signal ends it. */
export class PictureReader {
  private constructor(
    private readonly worker: Worker,
    private readonly module: Blob,
  ) {}

  static async open(signal: AbortSignal): Promise<PictureReader> {
    const [address, module] = await load();
    signal.throwIfAborted();
    const worker = new Worker(address);
    signal.addEventListener("abort", () => worker.terminate());
    return new PictureReader(worker, module);
  }

  /** A camera's `frame` gets one attempt, and a photo all of them. */
  read(picture: ImageBitmap, frame: number | null = null): Promise<Codes> {
    return new Promise((resolve, reject) => {
      this.worker.onerror = () => reject(new PageError("crashed"));
      this.worker.onmessage = ({ data }: MessageEvent<Codes>) => resolve(data);
      this.worker.postMessage({ module: this.module, picture, frame } satisfies Question, [picture]);
    });
  }
}

/** Null for a picture that the browser cannot open, or that is too much for it. */
export async function readPhoto(photo: Blob, signal: AbortSignal): Promise<Codes | null> {
  const done = new AbortController();
  signal.addEventListener("abort", () => done.abort(), { signal: done.signal });
  const reader = await PictureReader.open(done.signal);
  return createImageBitmap(photo)
    .then((picture) => reader.read(picture))
    .catch(() => null)
    .finally(() => done.abort());
}
