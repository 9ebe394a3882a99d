// Unpacks a GIF's frames. On damaged ones, the package that finds them can loop for ever, or only logs a warning.
// https://www.w3.org/Graphics/GIF/spec-gif89a.txt, appendices E and F
import type { Frame } from "omggif";
import { spend } from "../../../values/meter.js";
import { reservePixels, type Pixels } from "./pixels.js";

const MAX_CODE_BITS = 12;
/** The first row of each pass over an interlaced frame, and the distance to the next. */
const INTERLACED_PASSES = [
  [0, 8],
  [4, 8],
  [2, 4],
  [1, 2],
];

/** Gives a reader of the bits in the blocks from `at` on. It gives -1 at their end. */
function bitsFrom(gif: Uint8Array, at: number): (count: number) => number {
  let [held, heldCount, leftInBlock] = [0, 0, 0];
  return (count) => {
    for (; heldCount < count; heldCount += 8, leftInBlock--) {
      leftInBlock ||= gif[at++];
      if (!leftInBlock) return -1;
      held |= gif[at++] << heldCount;
    }
    const bits = held & ((1 << count) - 1);
    held >>= count;
    heldCount -= count;
    return bits;
  };
}

/** Each pixel's index in the palette, or null if the codes are wrong or too few. */
function unpack(gif: Uint8Array, { data_offset: at, width, height }: Frame): Uint8Array | null {
  const indexBits = gif[at];
  if (indexBits < 1 || indexBits >= MAX_CODE_BITS) return null;
  const read = bitsFrom(gif, at + 1);
  const clear = 1 << indexBits;
  const indexes = new Uint8Array(width * height);
  // What a code stands for is a run of what has been written already.
  const [starts, lengths] = [new Int32Array(1 << MAX_CODE_BITS), new Int32Array(1 << MAX_CODE_BITS)];
  for (let end = 0, last = clear + 1, bits = indexBits + 1; end < indexes.length;) {
    const code = read(bits);
    if (code < 0 || code === clear + 1 || code > last) return null;
    const length = code < clear ? 1 : code === clear ? 0 : lengths[code];
    spend(1 + (length >> 2));
    if (code === clear) {
      [last, bits] = [clear + 1, indexBits + 1];
      continue;
    }
    for (let i = 0; i < length; i++) indexes[end + i] = code < clear ? code : indexes[starts[code] + i];
    // The next code is this run and the first index of the one after it.
    if (last + 1 < starts.length) {
      starts[++last] = end;
      lengths[last] = length + 1;
      if (last >= 1 << bits) bits++;
    }
    end += length;
  }
  return indexes;
}

/** Draws the frame over the picture, and tells whether it was whole. */
export function drawFrame(gif: Uint8Array, frame: Frame, { width, height, data }: Pixels): boolean {
  reservePixels(frame.width, frame.height);
  const indexes = unpack(gif, frame);
  if (!indexes || frame.palette_offset === null) return false;
  const palette = gif.subarray(frame.palette_offset, frame.palette_offset + 3 * (frame.palette_size ?? 0));
  const columns = Math.min(frame.width, width - frame.x);
  let from = 0;
  for (const [first, step] of frame.interlaced ? INTERLACED_PASSES : [[0, 1]]) {
    for (let y = frame.y + first; y < frame.y + frame.height; y += step, from += frame.width) {
      spend(1 + (frame.width >> 2));
      for (let x = 0, at = (y * width + frame.x) * 4; y < height && x < columns; x++, at += 4) {
        const index = indexes[from + x];
        if (index === frame.transparent_index) continue;
        for (let i = 0; i < 3; i++) data[at + i] = palette[index * 3 + i];
        data[at + 3] = 255;
      }
    }
  }
  return true;
}
