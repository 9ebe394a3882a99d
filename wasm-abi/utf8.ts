/** Up to these lengths a loop beats the call into the engine's codec. */
export const SHORT_WRITE = 48;
const SHORT_READ = 32;
export const TINY_READ = 16;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
/** An array of each short length, so that reading makes nothing but the string. */
const codes = Array.from({ length: SHORT_READ + 1 }, (_, length) => Array.from({ length }, () => 0));

/** Writes a byte for each character and a NUL, from a word's index, and tells whether the text was ASCII. */
export function writeAsciiWords(text: string, words: Int32Array, start: number): boolean {
  const { length } = text;
  let seen = 0;
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    const a = text.charCodeAt(i),
      b = text.charCodeAt(i + 1),
      c = text.charCodeAt(i + 2),
      d = text.charCodeAt(i + 3);
    seen |= a | b | c | d;
    words[start + (i >> 2)] = a | (b << 8) | (c << 16) | (d << 24);
  }
  let last = 0;
  for (; i < length; i++) {
    const unit = text.charCodeAt(i);
    seen |= unit;
    last |= unit << (8 * i);
  }
  words[start + (length >> 2)] = last;
  return seen < 0x80;
}

/** For each length, four words with the top bit of each byte that it covers. */
const TOP_BITS = new Int32Array(
  Uint8Array.from({ length: (TINY_READ + 1) * TINY_READ }, (_, i) => (i % TINY_READ < i >> 4 ? 0x80 : 0))
    .buffer,
);

/** It looks at TINY_READ bytes, and gives up unless the text is ASCII. Spelt out, arguments take half the time. */
// prettier-ignore
export function readTinyAscii(view: DataView, at: number, length: number): string | undefined {
  const w = view.getInt32(at, true), x = view.getInt32(at + 4, true), y = view.getInt32(at + 8, true), z = view.getInt32(at + 12, true);
  const row = 4 * length;
  if ((w & TOP_BITS[row]) | (x & TOP_BITS[row + 1]) | (y & TOP_BITS[row + 2]) | (z & TOP_BITS[row + 3])) return undefined;
  const text = String.fromCharCode;
  const a = w & 255, b = (w >> 8) & 255, c = (w >> 16) & 255, d = w >> 24;
  const e = x & 255, f = (x >> 8) & 255, g = (x >> 16) & 255, h = x >> 24;
  const i = y & 255, j = (y >> 8) & 255, k = (y >> 16) & 255, l = y >> 24;
  const m = z & 255, n = (z >> 8) & 255, o = (z >> 16) & 255, p = z >> 24;
  switch (length) {
    case 0: return "";
    case 1: return text(a);
    case 2: return text(a, b);
    case 3: return text(a, b, c);
    case 4: return text(a, b, c, d);
    case 5: return text(a, b, c, d, e);
    case 6: return text(a, b, c, d, e, f);
    case 7: return text(a, b, c, d, e, f, g);
    case 8: return text(a, b, c, d, e, f, g, h);
    case 9: return text(a, b, c, d, e, f, g, h, i);
    case 10: return text(a, b, c, d, e, f, g, h, i, j);
    case 11: return text(a, b, c, d, e, f, g, h, i, j, k);
    case 12: return text(a, b, c, d, e, f, g, h, i, j, k, l);
    case 13: return text(a, b, c, d, e, f, g, h, i, j, k, l, m);
    case 14: return text(a, b, c, d, e, f, g, h, i, j, k, l, m, n);
    case 15: return text(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o);
    default: return text(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p);
  }
}

/** Returns the bytes written, or -1 if the text needs more than `room`, which is at least its length. */
export function writeUtf8(text: string, bytes: Uint8Array, start: number, room: number): number {
  const { length } = text;
  if (length <= SHORT_WRITE) {
    let seen = 0;
    for (let i = 0; i < length; i++) seen |= bytes[start + i] = text.charCodeAt(i);
    if (seen < 0x80) return length;
  }
  const { read, written } = encoder.encodeInto(text, bytes.subarray(start, start + room));
  return read === length ? written : -1;
}

/** Undefined unless the bytes are valid UTF-8. */
export function readUtf8(bytes: Uint8Array, start: number, length: number): string | undefined {
  if (length <= SHORT_READ) {
    const units = codes[length];
    let seen = 0;
    for (let i = 0; i < length; i++) seen |= units[i] = bytes[start + i];
    if (seen < 0x80) return String.fromCharCode.apply(null, units);
  }
  try {
    return decoder.decode(bytes.subarray(start, start + length));
  } catch (thrown) {
    if (thrown instanceof TypeError) return undefined;
    throw thrown;
  }
}

/** The text as it reads after crossing: half of a surrogate pair becomes U+FFFD. */
export function wellFormed(text: string): string {
  return decoder.decode(encoder.encode(text));
}
