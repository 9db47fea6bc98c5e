/** Makes faded, shaded and blurred print readable. */

/** A box blur along the rows, written transposed, so that two calls blur both ways. */
function blurAndTranspose(source: Float32Array, width: number, height: number, radius: number): Float32Array {
  const target = new Float32Array(source.length);
  for (let y = 0; y < height; y += 1) {
    const at = (x: number): number => source[y * width + Math.min(Math.max(x, 0), width - 1)] ?? 0;
    let sum = 0;
    for (let x = -radius; x <= radius; x += 1) sum += at(x);
    for (let x = 0; x < width; x += 1) {
      target[x * height + y] = sum / (2 * radius + 1);
      sum += at(x + radius + 1) - at(x - radius);
    }
  }
  return target;
}

/** Sharpens with an unsharp mask of this radius, and then gives every region the same contrast. */
export function enhance({ data, width, height }: ImageData, sharpen: number): void {
  const blur = (plane: Float32Array, radius: number): Float32Array =>
    blurAndTranspose(blurAndTranspose(plane, width, height, radius), height, width, radius);
  const mix = (a: Float32Array, b: Float32Array, join: (a: number, b: number) => number): Float32Array =>
    a.map((value, index) => join(value, b[index] ?? 0));

  // Green has most of the light and least of the noise.
  let grey = blur(
    new Float32Array(width * height).map((_, index) => data[4 * index + 1] ?? 0),
    1,
  );
  if (sharpen > 0) {
    grey = mix(grey, blur(blur(grey, sharpen + 1), sharpen + 1), (fine, coarse) => fine + 2.5 * (fine - coarse));
  }
  const region = Math.ceil(Math.sqrt(width * height) / 26);
  const detail = mix(grey, blur(grey, region), (value, mean) => value - mean);
  const spread = blur(detail.map(Math.abs), region);
  // The floor keeps the grain of blank paper from growing into a pattern.
  mix(detail, spread, (value, usual) => 128 + (90 * value) / Math.max(usual, 6)).forEach((value, index) => {
    data[4 * index] = data[4 * index + 1] = data[4 * index + 2] = value;
  });
}
