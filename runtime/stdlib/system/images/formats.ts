import { fail, ScriptError } from "../../../syntax/errors.js";
import type { Vm } from "../../../values/vm.js";
import { foresee } from "../../support/foresee.js";
import { Bmp } from "./bmp.js";
import { bmp, gifReader, gifWriter, headers, jpeg, png, webp } from "./codecs.js";
import { drawFrame } from "./gif-frames.js";
import { exifInPng, exifInWebp, upright } from "./orientation.js";
import { reservePixels, type Pixels } from "./pixels.js";

interface Decoded {
  width: number;
  height: number;
  data: Uint8Array | Uint8ClampedArray;
}

type Bytes = Uint8Array<ArrayBuffer>;

interface Format {
  maxSide: number;
  decode(bytes: Bytes): Decoded | null;
  encode(image: Pixels): Uint8Array | null;
  /** For a format whose decoder passes over it. */
  exif?(bytes: Bytes): Uint8Array | undefined;
}

/** No codec is faster than this, and none can be interrupted. */
export const PIXELS_PER_MS = { decode: 50_000, encode: 10_000 };
const SUPPORTED = "the formats are PNG, JPEG, WebP, GIF and BMP";

/** A codec says little about why it failed, and says it in its own runtime's words. */
export function codecResult<T>(problem: string, work: () => T | null): T {
  let result: T | null = null;
  try {
    result = work();
  } catch (error) {
    if (error instanceof ScriptError) throw error;
  }
  return result ?? fail("INVALID_DATA", problem);
}

export function encodeWebp(
  { data, width, height }: Pixels,
  options: { lossless: number; quality?: number; method?: number },
): Uint8Array | null {
  const { encoder, defaultOptions } = webp.exports;
  return encoder.encode(data as Bytes, width, height, {
    ...defaultOptions,
    exact: options.lossless,
    ...options,
  });
}

function decodeGif(bytes: Bytes): Decoded | null {
  const reader = new gifReader.exports.GifReader(bytes);
  const { width, height } = reader;
  const image = { width, height, data: new Uint8Array(width * height * 4) };
  return drawFrame(bytes, reader.frameInfo(0), image) ? image : null;
}

function encodeGif({ data, width, height }: Pixels): Uint8Array {
  const { GIFEncoder, quantize, applyPalette } = gifWriter.exports;
  const transparent = data.some((value, at) => at % 4 === 3 && value < 128);
  const format = transparent ? "rgba4444" : "rgb565";
  const palette = quantize(data, 256, { format, oneBitAlpha: transparent });
  const transparentIndex = palette.findIndex((colour) => colour[3] === 0);
  const encoder = GIFEncoder();
  encoder.writeFrame(applyPalette(data, palette, format), width, height, {
    palette,
    transparent,
    transparentIndex,
  });
  encoder.finish();
  return encoder.bytes();
}

const JPEG: Format = {
  maxSide: 65_500,
  decode: (bytes) => jpeg.exports.decode(bytes),
  encode: ({ data, width, height }) =>
    jpeg.exports.encoder.encode(data as Bytes, width, height, jpeg.exports.defaultOptions),
};

const FORMATS = new Map<string, Format>([
  ["jpeg", JPEG],
  ["jpg", JPEG],
  [
    "png",
    {
      maxSide: Infinity,
      decode: (bytes) => png.exports.decode(bytes),
      encode: ({ data, width, height }) => png.exports.encode(data, width, height, 8),
      exif: exifInPng,
    },
  ],
  [
    "webp",
    {
      maxSide: 16_383,
      decode: (bytes) => webp.exports.decoder.decode(bytes),
      encode: (image) => encodeWebp(image, { lossless: 1 }),
      exif: exifInWebp,
    },
  ],
  ["gif", { maxSide: 65_535, decode: decodeGif, encode: encodeGif }],
  [
    "bmp",
    {
      maxSide: Infinity,
      decode: (bytes) => new Bmp(bytes).decode(),
      encode: (image) =>
        bmp.exports.encode({ ...image, channels: 4, components: 3, bitsPerPixel: 32, compression: 3 }),
    },
  ],
]);

function headerOf(bytes: Uint8Array): { type: string; width: number; height: number } | null {
  if (bytes[0] !== 0x42 || bytes[1] !== 0x4d) return headers.exports.imageDimensionsFromData(bytes) ?? null;
  const { width, height } = new Bmp(bytes);
  return { type: "bmp", width, height };
}

/** The contents decide the format. The size is charged from the header, before anything is unpacked. */
export function decodeImage(vm: Vm, bytes: Uint8Array, what: string): Pixels {
  const unknown = `${what}: the format is not recognised; ${SUPPORTED}`;
  const header = codecResult(unknown, () => headerOf(bytes));
  const format = FORMATS.get(header.type) ?? fail("INVALID_DATA", unknown);
  reservePixels(header.width, header.height);
  foresee((header.width * header.height) / PIXELS_PER_MS.decode, vm);
  const damaged = `${what}: the ${header.type.toUpperCase()} data is damaged, or of a kind that is not supported`;
  const { width, height, data } = codecResult(damaged, () => format.decode(bytes as Bytes));
  if (data.length !== width * height * 4) fail("INVALID_DATA", damaged);
  const image = { width, height, data: new Uint8Array(data.buffer, data.byteOffset, data.length) };
  const exif = format.exif?.(bytes as Bytes);
  return exif ? upright(image, exif) : image;
}

export function encodeImage(vm: Vm, image: Pixels, extension: string, what: string): Uint8Array {
  const { width, height } = image;
  const format =
    FORMATS.get(extension) ??
    fail("INVALID_ARGUMENT", `${what}: unknown extension '${extension}'; ${SUPPORTED}`);
  const misfit = `${what}: an image of ${width}x${height} cannot be written as ${extension.toUpperCase()}`;
  if (width * height === 0 || Math.max(width, height) > format.maxSide) fail("INVALID_ARGUMENT", misfit);
  foresee((width * height) / PIXELS_PER_MS.encode, vm);
  return codecResult(misfit, () => format.encode(image));
}
