/** Reads QR codes with ZXing, in several sizes and treatments of the picture. */

import { prepareZXingModule, readBarcodes } from "zxing-wasm/reader";

import { isReceiptCode } from "../receipt-code.js";
import { enhance } from "./enhance.js";

export interface Question {
  module: Blob;
  picture: ImageBitmap;
  /** The number of a camera's frame. Null for a photo. */
  frame: number | null;
}

/** The longer side in pixels, and the radius of sharpening: 0 only evens the light out, and null leaves all as it is. */
type Attempt = [side: number, sharpen: number | null];

const FOR_FRAMES: Attempt[] = [
  [1280, null],
  [1280, 2],
  [1920, null],
  [800, 1],
  [1280, null],
  [1280, 0],
];
const FOR_PHOTOS: Attempt[] = [
  [2000, null],
  ...[1600, 1000, 640].flatMap((side) => [0, 2, 1, 3].map((sharpen): Attempt => [side, sharpen])),
  // For a small code in a large photo. Treating the full size would take too much of a phone's memory.
  [4000, null],
  [2600, 0],
  [2600, 2],
];

let prepared: Promise<unknown> | undefined;

function scaled(picture: ImageBitmap, side: number): ImageData {
  const scale = Math.min(side / Math.max(picture.width, picture.height), 3);
  const [width, height] = [Math.ceil(picture.width * scale), Math.ceil(picture.height * scale)];
  const context = new OffscreenCanvas(width, height).getContext("2d", { willReadFrequently: true });
  if (!context) throw new Error("There is no canvas.");
  context.fillStyle = "white";
  context.fillRect(0, 0, width, height);
  context.imageSmoothingQuality = "high";
  context.drawImage(picture, 0, 0, width, height);
  return context.getImageData(0, 0, width, height);
}

/** Registers write UTF-8 or Latin-1, and seldom say which. */
function decode(bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

async function read({ module, picture, frame }: Question): Promise<string[]> {
  prepared ??= module
    .arrayBuffer()
    .then((wasmBinary) =>
      prepareZXingModule({ overrides: { wasmBinary, locateFile: (name: string) => name }, fireImmediately: true }),
    );
  await prepared;
  const texts = new Set<string>();
  const attempts = frame === null ? FOR_PHOTOS : FOR_FRAMES.filter((_, index) => index === frame % FOR_FRAMES.length);
  for (const [side, sharpen] of attempts) {
    const image = scaled(picture, side);
    if (sharpen !== null) enhance(image, sharpen);
    const codes = await readBarcodes(image, { formats: ["QRCode"], tryHarder: true, tryRotate: false });
    for (const code of codes) texts.add(decode(code.bytes));
    // A receipt often has an advertisement's code too, which is easier to read.
    if ([...texts].some(isReceiptCode)) break;
  }
  picture.close();
  return [...texts];
}

onmessage = ({ data }: MessageEvent<Question>) => {
  read(data).then((texts) => postMessage(texts), reportError);
};
