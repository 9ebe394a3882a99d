// The codec writes one picture at a time, so the animated container is put together here.
// https://developers.google.com/speed/webp/docs/riff_container
import type { Vm } from "../../../values/vm.js";
import { foresee } from "../../support/foresee.js";
import { lossyText, toBytes } from "../../support/utf8.js";
import { ByteBuilder } from "../byte-builder.js";
import { gifReader } from "./codecs.js";
import { codecResult, encodeWebp, PIXELS_PER_MS } from "./formats.js";
import { drawFrame } from "./gif-frames.js";
import { reservePixels } from "./pixels.js";

const [RESTORE_BACKGROUND, RESTORE_PREVIOUS] = [2, 3];
const ANIMATED_WITH_ALPHA = 0x12;
const DO_NOT_BLEND = 2;

/** Little-endian numbers, each with its size in bytes. */
function fields(...pairs: [value: number, size: number][]): Uint8Array {
  return Uint8Array.from(
    pairs.flatMap(([value, size]) => Array.from({ length: size }, (_, i) => (value >>> (8 * i)) & 255)),
  );
}

function chunk(name: string, parts: readonly Uint8Array[]): Uint8Array {
  const size = parts.reduce((sum, part) => sum + part.length, 0);
  const whole = new ByteBuilder();
  for (const part of [toBytes(name), fields([size, 4]), ...parts, new Uint8Array(size % 2)]) whole.add(part);
  return whole.finish();
}

/** A still picture's chunks, without its own headers. */
function pictureOf(still: Uint8Array): Uint8Array {
  return still.subarray(lossyText(still.subarray(12, 16)) === "VP8X" ? 30 : 12);
}

export function gifToWebp(
  vm: Vm,
  gif: Uint8Array,
  options: Parameters<typeof encodeWebp>[1],
  what: string,
): Uint8Array {
  return codecResult(`${what}: the input is not a GIF that can be converted`, () => {
    const reader = new gifReader.exports.GifReader(gif);
    const { width, height } = reader;
    reservePixels(width, height);
    const size: [number, number][] = [
      [width - 1, 3],
      [height - 1, 3],
    ];
    const frames = new ByteBuilder();
    let data = new Uint8Array(width * height * 4);
    for (let index = 0; index < reader.numFrames(); index++) {
      const frame = reader.frameInfo(index);
      if (frame.x + frame.width > width || frame.y + frame.height > height) return null;
      foresee((width * height) / PIXELS_PER_MS.encode, vm);
      const before = frame.disposal === RESTORE_PREVIOUS ? data.slice() : data;
      if (!drawFrame(gif, frame, { width, height, data })) return null;
      const still = encodeWebp({ width, height, data }, options);
      if (!still || reader.numFrames() === 1) return still;
      // Browsers show a GIF frame with no delay to speak of for a tenth of a second.
      const durationMs = frame.delay > 1 ? frame.delay * 10 : 100;
      frames.add(
        chunk("ANMF", [
          fields([0, 3], [0, 3], ...size, [durationMs, 3], [DO_NOT_BLEND, 1]),
          pictureOf(still),
        ]),
      );
      data = before;
      for (let y = frame.y; frame.disposal === RESTORE_BACKGROUND && y < frame.y + frame.height; y++) {
        data.fill(0, (y * width + frame.x) * 4, (y * width + frame.x + frame.width) * 4);
      }
    }
    // A GIF counts repeats and a WebP counts showings. In both, zero is for ever.
    const repeats = reader.loopCount() as number | null;
    const showings = repeats === 0 ? 0 : Math.min((repeats ?? 0) + 1, 0xffff);
    const header = [
      chunk("VP8X", [fields([ANIMATED_WITH_ALPHA, 4], ...size)]),
      chunk("ANIM", [fields([0, 4], [showings, 2])]),
    ];
    return frames.length === 0 ? null : chunk("RIFF", [toBytes("WEBP"), ...header, frames.finish()]);
  });
}
