/** Finds the squares in the corners of QR codes, so that a code that cannot be read is still noticed. */

export interface Finder {
  x: number;
  y: number;
  /** The side of one module, in pixels. */
  module: number;
}

/** A line through a square's centre crosses dark, light, dark, light and dark in these widths (ISO 18004, 6.3.3). */
const WIDTHS = [1, 1, 3, 1, 1];
/** Far more than a sheet of receipts has. It bounds the work on a picture of nothing but squares. */
const MOST = 600;

/** One for each pixel that is darker than the middle between the darkest and the lightest near it. */
function darkPixels({ data, width, height }: ImageData): Uint8Array {
  const size = 16;
  const columns = Math.ceil(width / size);
  const blocks = columns * Math.ceil(height / size);
  const [least, most] = [new Uint8Array(blocks).fill(255), new Uint8Array(blocks)];
  const each = (visit: (pixel: number, block: number, grey: number) => void): void => {
    for (let y = 0, pixel = 0; y < height; y += 1) {
      for (let x = 0; x < width; x += 1, pixel += 1) {
        visit(pixel, Math.floor(y / size) * columns + Math.floor(x / size), data[4 * pixel + 1] ?? 0);
      }
    }
  };
  each((_, block, grey) => {
    least[block] = Math.min(least[block] ?? 0, grey);
    most[block] = Math.max(most[block] ?? 0, grey);
  });
  const steps = [-2, -1, 0, 1, 2];
  const around = steps.flatMap((down) => steps.map((right) => down * columns + right));
  const middles = least.map((_, block) => {
    const low = Math.min(...around.map((step) => least[block + step] ?? 255));
    const high = Math.max(...around.map((step) => most[block + step] ?? 0));
    return high - low < 24 ? 0 : (low + high) / 2;
  });
  const dark = new Uint8Array(width * height);
  each((pixel, block, grey) => (dark[pixel] = Number(grey < (middles[block] ?? 0))));
  return dark;
}

/** The width of a module, or 0 if these five runs are not those of a square. */
function moduleOf(runs: readonly number[]): number {
  const module = runs.reduce((a, b) => a + b, 0) / 7;
  const fits = WIDTHS.every(
    (share, at) => Math.abs((runs[at] ?? 0) - share * module) < module * (at === 2 ? 0.8 : 0.6),
  );
  return fits && module >= 1.5 ? module : 0;
}

export function findersIn(image: ImageData): Finder[] {
  const { width, height } = image;
  const dark = darkPixels(image);
  /** The square on the line through a point: its module, and how many steps its centre is away. */
  const cross = (x: number, y: number, right: number, down: number): { module: number; offset: number } => {
    const [ahead, behind] = [1, -1].map((way) => {
      let step = way > 0 ? 0 : 1;
      return [1, 0, 1].map((shade) => {
        const start = step;
        for (; ; step += 1) {
          const [column, row] = [x + way * step * right, y + way * step * down];
          if (column < 0 || column >= width || dark[row * width + column] !== shade) return step - start;
        }
      });
    }) as [[number, number, number], [number, number, number]];
    const module = moduleOf([behind[2], behind[1], behind[0] + ahead[0], ahead[1], ahead[2]]);
    return { module, offset: Math.round((ahead[0] - behind[0] - 1) / 2) };
  };

  const found: Finder[] = [];
  for (let row = 0; row < height && found.length < MOST; row += 2) {
    const runs = [0, 0, 0, 0, 0];
    for (let end = 1, start = 0; end <= width; end += 1) {
      const shade = dark[row * width + start];
      if (end < width && dark[row * width + end] === shade) continue;
      runs.shift();
      runs.push(end - start);
      start = end;
      const module = shade ? moduleOf(runs) : 0;
      if (module === 0) continue;
      const x = Math.round(end - 3.5 * module);
      const upright = cross(x, row, 0, 1);
      const y = row + upright.offset;
      const isSquare =
        upright.module > module / 1.6 &&
        upright.module < module * 1.6 &&
        [1, -1].every((down) => cross(x, y, 1, down).module > 0);
      if (isSquare && !found.some((other) => Math.hypot(other.x - x, other.y - y) < 4 * module)) {
        found.push({ x, y, module });
      }
    }
  }
  return found;
}

/** Those with a second of their size at a distance that a code could span. Print has single squares by chance. */
export function paired(finders: readonly Finder[]): Finder[] {
  return finders.filter((one) =>
    finders.some((other) => {
      const modules = Math.hypot(one.x - other.x, one.y - other.y) / one.module;
      return modules > 10 && modules < 130 && Math.abs(Math.log(one.module / other.module)) < 0.4;
    }),
  );
}
