import { fail } from "../../../syntax/errors.js";
import { reserve, spend } from "../../../values/meter.js";

/** Rows of red, green, blue and alpha bytes. */
export interface Pixels {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array;
}

const MAX_PIXELS = 2 ** 27;

/** Call before an image of this size is made. */
export function reservePixels(width: number, height: number): void {
  if (width * height > MAX_PIXELS)
    fail("INVALID_ARGUMENT", `An image of ${width}x${height} has more than ${MAX_PIXELS} pixels`);
  reserve(width * height * 4);
}

/** A new image. `source` gives the index of the old pixel that goes at each place. */
function rearranged(
  { data }: Pixels,
  width: number,
  height: number,
  source: (x: number, y: number) => number,
): Pixels {
  reservePixels(width, height);
  const from = new Uint32Array(data.buffer, data.byteOffset, data.length / 4);
  const to = new Uint32Array(width * height);
  for (let y = 0, at = 0; y < height; y++) {
    spend(width);
    for (let x = 0; x < width; x++) to[at++] = from[source(x, y)];
  }
  return { width, height, data: new Uint8Array(to.buffer) };
}

/** The rectangle is cut down to what lies inside the image. */
export function crop(image: Pixels, left: number, top: number, width: number, height: number): Pixels {
  const within = (value: number, max: number): number => Math.min(Math.max(Math.trunc(value) || 0, 0), max);
  const [x0, y0] = [within(left, image.width), within(top, image.height)];
  const [columns, rows] = [within(width, image.width - x0), within(height, image.height - y0)];
  return rearranged(image, columns, rows, (x, y) => (y0 + y) * image.width + x0 + x);
}

/** Clockwise. */
export function rotate(image: Pixels, degrees: number): Pixels {
  const { width, height } = image;
  if (degrees === 90) return rearranged(image, height, width, (x, y) => (height - 1 - x) * width + y);
  if (degrees === 180) return rearranged(image, width, height, (x, y) => (height - y) * width - 1 - x);
  if (degrees === 270) return rearranged(image, height, width, (x, y) => (x + 1) * width - 1 - y);
  fail("INVALID_ARGUMENT", "rotate only supports 90, 180, or 270 degrees");
}

export function flip(image: Pixels, direction: string): Pixels {
  const { width, height } = image;
  if (direction === "horizontal") return rearranged(image, width, height, (x, y) => (y + 1) * width - 1 - x);
  if (direction === "vertical")
    return rearranged(image, width, height, (x, y) => (height - 1 - y) * width + x);
  fail("INVALID_ARGUMENT", "flip direction must be 'horizontal' or 'vertical'");
}

/** A copy in which `change` has been applied at the offset of each pixel. */
function recoloured({ width, height, data }: Pixels, change: (data: Uint8Array, at: number) => void): Pixels {
  reservePixels(width, height);
  const copy = data.slice();
  for (let at = 0; at < copy.length; at += 4) {
    if (at % 4096 === 0) spend(1024);
    change(copy, at);
  }
  return { width, height, data: copy };
}

export function grayscale(image: Pixels): Pixels {
  return recoloured(image, (data, at) => {
    data[at] =
      data[at + 1] =
      data[at + 2] =
        (2126 * data[at] + 7152 * data[at + 1] + 722 * data[at + 2]) / 10_000;
  });
}

/** Alpha is left as it is. */
function withLevels(image: Pixels, level: (value: number) => number): Pixels {
  const table = Uint8Array.from({ length: 256 }, (_, value) => Math.min(Math.max(level(value), 0), 255));
  return recoloured(image, (data, at) => {
    for (let channel = at; channel < at + 3; channel++) data[channel] = table[data[channel]];
  });
}

export function brighten(image: Pixels, factor: number): Pixels {
  return withLevels(image, (value) => value + Math.trunc(factor * 50));
}

/** In single precision, as on Kujo, since the result is truncated. */
export function contrast(image: Pixels, percent: number): Pixels {
  const single = Math.fround;
  const gain = single(single(single(100 + single(percent)) / 100) ** 2);
  return withLevels(image, (value) =>
    single(single(single(single(single(value / 255) - 0.5) * gain) + 0.5) * 255),
  );
}
