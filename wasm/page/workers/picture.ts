/** Reads every QR code in a picture with ZXing, in several sizes and treatments. */

import { prepareZXingModule, readBarcodes } from "zxing-wasm/reader";

import { enhance } from "./enhance.js";
import { type Finder, findersIn, paired } from "./finders.js";

export interface Question {
  module: Blob;
  picture: ImageBitmap;
  /** The number of a camera's frame. Null for a photo. */
  frame: number | null;
}

export interface Codes {
  /** From the top, and in a row from the left. */
  texts: string[];
  /** How many more were seen, at least. */
  unread: number;
}

/**
 * The size, as the longer side of a picture of 4 to 3 with as many pixels, and the radius of sharpening:
 * 0 only evens the light out, and null leaves all as it is.
 */
type Attempt = [side: number, sharpen: number | null];

const FOR_FRAMES: Attempt[] = [
  [1100, null],
  [1100, 2],
  [1660, null],
  [700, 1],
  [1100, null],
  [1100, 0],
];
/** Every photo gets these, since a code that is easy to read says nothing about the one beside it. */
const FOR_PHOTOS: Attempt[] = [
  [2000, null],
  // Treating this size would take too much of a phone's memory.
  [4000, null],
  [1600, 0],
  [1600, 2],
  [1000, 2],
];
/** For a photo in which those find no code, or not all that they see. */
const FOR_POOR_PHOTOS: Attempt[] = [
  [1600, 1],
  [1600, 3],
  [1000, 0],
  [1000, 1],
  [1000, 3],
  ...[0, 2, 1, 3].map((sharpen): Attempt => [640, sharpen]),
  [2600, 0],
  [2600, 2],
];
const FOR_CLOSE_UPS: Attempt[] = [
  [900, null],
  [900, 1],
  [700, 0],
  [1100, 2],
];
/** How far a code reaches from a corner's square, in modules. A receipt's has up to about 70 a side. */
const REACH = 90;
const MOST_CLOSE_UPS = 40;
/** The longest side of a canvas that every browser allows. */
const CANVAS_LIMIT = 16_384;

interface Point {
  x: number;
  y: number;
}

interface Area extends Point {
  width: number;
  height: number;
}

/** Where a code is, in the picture's own pixels. */
class Place {
  readonly centre: Point;
  /** A little wider than the code. */
  readonly corners: Point[];
  readonly radius: number;

  constructor(corners: Point[]) {
    const mean = (axis: keyof Point): number => corners.reduce((sum, corner) => sum + corner[axis], 0) / corners.length;
    const { x, y } = (this.centre = { x: mean("x"), y: mean("y") });
    this.corners = corners.map((corner) => ({ x: x + (corner.x - x) * 1.03, y: y + (corner.y - y) * 1.03 }));
    this.radius = Math.max(...corners.map((corner) => Math.hypot(corner.x - x, corner.y - y)));
  }

  holds({ x, y }: Point): boolean {
    const sides = this.corners.map((from, index) => {
      const to = this.corners[(index + 1) % this.corners.length] ?? from;
      return Math.sign((to.x - from.x) * (y - from.y) - (to.y - from.y) * (x - from.x));
    });
    return sides.every((side) => side === sides[0]);
  }
}

/** The search in one picture. A code that was read is painted over, so that it hides no other. */
class Search {
  readonly #read: { text: string; place: Place }[] = [];
  /** Codes whose outline was found, and whose content was not. */
  #failed: Place[] = [];
  #finders: Finder[] = [];

  constructor(private readonly picture: ImageBitmap) {}

  get codes(): Codes {
    const byPlace = ({ place: a }: { place: Place }, { place: b }: { place: Place }): number =>
      Math.abs(a.centre.y - b.centre.y) > a.radius / 2 ? a.centre.y - b.centre.y : a.centre.x - b.centre.x;
    const texts = [...new Set([...this.#read].sort(byPlace).map(({ text }) => text))];
    const signs = [
      ...paired(this.#finders).map(({ x, y, module }) => ({ x, y, reach: REACH * module })),
      ...this.#failed.map(({ centre, radius }) => ({ ...centre, reach: 2 * radius })),
    ];
    // One code leaves several signs.
    const codes: typeof signs = [];
    for (const sign of signs) {
      if (!codes.some(({ x, y, reach }) => Math.hypot(x - sign.x, y - sign.y) < reach)) codes.push(sign);
    }
    return { texts, unread: codes.length };
  }

  async frame(attempt: Attempt): Promise<void> {
    await this.#look(this.#whole, attempt, false);
  }

  async photo(): Promise<void> {
    for (const attempt of FOR_PHOTOS) while (await this.#look(this.#whole, attempt, true));
    await this.#lookCloser();
    for (const attempt of FOR_POOR_PHOTOS) {
      if (this.codes.unread === 0 && this.#read.length > 0) return;
      while (await this.#look(this.#whole, attempt, true));
    }
  }

  get #whole(): Area {
    return { x: 0, y: 0, width: this.picture.width, height: this.picture.height };
  }

  async #lookCloser(): Promise<void> {
    const done: Finder[] = [];
    for (const finder of paired(this.#finders)) {
      const reach = REACH * finder.module;
      const isDone = done.some((other) => Math.hypot(other.x - finder.x, other.y - finder.y) < reach / 5);
      if (isDone || !this.#finders.includes(finder) || done.push(finder) > MOST_CLOSE_UPS) continue;
      const area = { x: finder.x - reach, y: finder.y - reach, width: 2 * reach, height: 2 * reach };
      for (const attempt of FOR_CLOSE_UPS) if (this.#finders.includes(finder)) await this.#look(area, attempt, false);
    }
  }

  /** Tells whether it read a new code. */
  async #look(area: Area, [side, sharpen]: Attempt, notesUnread: boolean): Promise<boolean> {
    const { width, height } = area;
    const scale = Math.min(side * Math.sqrt(0.75 / (width * height)), CANVAS_LIMIT / Math.max(width, height), 3);
    const image = this.#draw(area, scale);
    if (sharpen !== null) enhance(image, sharpen);
    const inPicture = ({ x, y }: Point): Point => ({ x: area.x + x / scale, y: area.y + y / scale });
    const isNew = (point: Point): boolean => !this.#read.some(({ place }) => place.holds(point));
    const before = this.#read.length;
    const options = { tryHarder: true, tryRotate: false, returnErrors: notesUnread };
    for (const { isValid, bytes, position } of await readBarcodes(image, { formats: ["QRCode"], ...options })) {
      const place = new Place(
        [position.topLeft, position.topRight, position.bottomRight, position.bottomLeft].map(inPicture),
      );
      if (!isNew(place.centre)) continue;
      if (isValid) this.#read.push({ text: decode(bytes), place });
      else if (!this.#failed.some((other) => other.holds(place.centre))) this.#failed.push(place);
    }
    const hasNew = this.#read.length > before;
    for (const finder of notesUnread && !hasNew ? paired(findersIn(image)) : []) {
      const seen = { ...inPicture(finder), module: finder.module / scale };
      const isKnown = this.#finders.some(({ x, y }) => Math.hypot(x - seen.x, y - seen.y) < 4 * seen.module);
      if (!isKnown) this.#finders.push(seen);
    }
    this.#finders = this.#finders.filter(isNew);
    // On a sheet, the squares of neighbouring codes can pass for a code between them.
    this.#failed = this.#failed.filter(
      (failed) =>
        isNew(failed.centre) && !this.#read.some(({ place }) => place.corners.some((corner) => failed.holds(corner))),
    );
    return hasNew;
  }

  #draw({ x, y, width, height }: Area, scale: number): ImageData {
    const canvas = new OffscreenCanvas(Math.ceil(width * scale), Math.ceil(height * scale));
    const context = canvas.getContext("2d", { willReadFrequently: true });
    if (!context) throw new Error("There is no canvas.");
    context.fillStyle = "white";
    context.fillRect(0, 0, canvas.width, canvas.height);
    context.imageSmoothingQuality = "high";
    context.setTransform(scale, 0, 0, scale, -x * scale, -y * scale);
    context.drawImage(this.picture, 0, 0);
    for (const { place } of this.#read) {
      context.beginPath();
      for (const corner of place.corners) context.lineTo(corner.x, corner.y);
      context.fill();
    }
    return context.getImageData(0, 0, canvas.width, canvas.height);
  }
}

/** Registers write UTF-8 or Latin-1, and seldom say which. */
function decode(bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

let prepared: Promise<unknown> | undefined;

async function read({ module, picture, frame }: Question): Promise<Codes> {
  prepared ??= module
    .arrayBuffer()
    .then((wasmBinary) =>
      prepareZXingModule({ overrides: { wasmBinary, locateFile: (name: string) => name }, fireImmediately: true }),
    );
  await prepared;
  const search = new Search(picture);
  await (frame === null ? search.photo() : search.frame(FOR_FRAMES[frame % FOR_FRAMES.length] as Attempt));
  picture.close();
  return search.codes;
}

onmessage = ({ data }: MessageEvent<Question>) => {
  read(data).then((codes) => postMessage(codes), reportError);
};
