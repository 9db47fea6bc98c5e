/** Has a worker read the QR codes in a picture. It is loaded when the first picture comes. */

import { fetchAsset, once, workerAddress } from "./assets.js";
import { PageError } from "./problem.js";
import { isReceiptCode } from "./receipt-code.js";
import type { Question } from "./workers/picture.js";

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

  /** The texts of its codes. A camera's `frame` gets one attempt, and a photo all of them. */
  read(picture: ImageBitmap, frame: number | null = null): Promise<string[]> {
    return new Promise((resolve, reject) => {
      this.worker.onerror = () => reject(new PageError("crashed"));
      this.worker.onmessage = ({ data }: MessageEvent<string[]>) => resolve(data);
      this.worker.postMessage({ module: this.module, picture, frame } satisfies Question, [picture]);
    });
  }
}

/** The receipts in a photo, one a line. */
export async function readPhoto(file: File, signal: AbortSignal): Promise<string> {
  const picture = await createImageBitmap(file).catch(() => Promise.reject(new PageError("badPicture")));
  const done = new AbortController();
  signal.addEventListener("abort", () => done.abort());
  const texts = await (await PictureReader.open(done.signal)).read(picture).finally(() => done.abort());
  const receipts = texts.filter(isReceiptCode).map((text) => text.trim());
  if (receipts.length > 0) return receipts.join("\n");
  throw new PageError(
    texts.length === 0 ? "noCode" : texts.some((text) => /^https?:/i.test(text)) ? "linkCode" : "otherCode",
  );
}
