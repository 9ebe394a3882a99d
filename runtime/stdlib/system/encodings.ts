// The encodings that text is saved in, and how to tell which one some bytes have.
import { fail } from "../../syntax/errors.js";
import { TextBuilder } from "../../values/text.js";

export interface Encoding {
  readonly name: string;
  /** A line feed's bytes, which are as many as any unit has. */
  readonly lineFeed: readonly number[];
  /** Undefined if the bytes are not valid. With `lossy`, U+FFFD takes the place of those. */
  decode(bytes: Uint8Array, lossy?: boolean): string | undefined;
}

/** How much of its start tells what text without a mark is in. */
const SAMPLE_BYTES = 1024;

function standard(label: string, lineFeed = [10]): Encoding {
  const strict = new TextDecoder(label, { fatal: true, ignoreBOM: true });
  const name = strict.encoding;
  return {
    name: name.startsWith("utf") ? name.toUpperCase() : name,
    lineFeed,
    decode(bytes, lossy) {
      // Unless it streams, Node takes windows-1252 for ISO 8859-1, and so loses the euro sign and curly quotes.
      if (name === "windows-1252") return strict.decode(bytes, { stream: true });
      if (lossy) return new TextDecoder(name, { ignoreBOM: true }).decode(bytes);
      try {
        return strict.decode(bytes);
      } catch {
        return undefined;
      }
    },
  };
}

function codePage(name: string, upperHalf: string): Encoding {
  const decode = (bytes: Uint8Array): string => {
    const out = new TextBuilder();
    for (const byte of bytes) out.add(byte < 128 ? String.fromCharCode(byte) : upperHalf[byte - 128]);
    return out.finish();
  };
  return { name, lineFeed: [10], decode };
}

function utf32(name: string, lineFeed: number[]): Encoding {
  const decode = (bytes: Uint8Array, lossy?: boolean): string | undefined => {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const out = new TextBuilder();
    for (let at = 0; at < bytes.length; at += 4) {
      const code = at + 4 <= bytes.length ? view.getUint32(at, lineFeed[0] !== 0) : Infinity;
      const isValid = code <= 0x10ffff && code >> 11 !== 0xd800 >> 11;
      if (!isValid && !lossy) return undefined;
      out.add(isValid ? String.fromCodePoint(code) : "\ufffd");
    }
    return out.finish();
  };
  return { name, lineFeed, decode };
}

export const UTF_8 = standard("utf-8");
const UTF_16LE = standard("utf-16le", [10, 0]);
const UTF_16BE = standard("utf-16be", [0, 10]);
const UTF_32LE = utf32("UTF-32LE", [10, 0, 0, 0]);
const UTF_32BE = utf32("UTF-32BE", [0, 0, 0, 10]);

/** Of two marks that start alike, the longer comes first. */
const MARKS: [mark: number[], Encoding][] = [
  [[0xef, 0xbb, 0xbf], UTF_8],
  [[0xff, 0xfe, 0, 0], UTF_32LE],
  [[0, 0, 0xfe, 0xff], UTF_32BE],
  [[0xff, 0xfe], UTF_16LE],
  [[0xfe, 0xff], UTF_16BE],
];

/** What the web's decoders lack, by names without dashes. The DOS code pages are what Excel's "CSV (MS-DOS)" has. */
const OWN = new Map<string, Encoding>([
  ["utf32", UTF_32LE],
  ["utf32le", UTF_32LE],
  ["utf32be", UTF_32BE],
  [
    "cp437",
    codePage(
      "cp437",
      "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\xa0",
    ),
  ],
  [
    "cp850",
    codePage(
      "cp850",
      "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\xad±‗¾¶§÷¸°¨·¹³²■\xa0",
    ),
  ],
]);

/** The web's names for what Python and Windows call otherwise. */
const WEB_NAMES = new Map(
  Object.entries({
    utf8sig: "utf-8",
    utf16: "utf-16le",
    utf16le: "utf-16le",
    utf16be: "utf-16be",
    latin1: "windows-1252",
    macroman: "macintosh",
    cp874: "windows-874",
    cp932: "shift_jis",
    cp936: "gbk",
    cp949: "euc-kr",
    cp950: "big5",
  }),
);

export function encodingNamed(builtin: string, label: string): Encoding {
  const plain = label.toLowerCase().replace(/[-_ ]/g, "");
  const own = OWN.get(plain);
  if (own) return own;
  for (const name of [WEB_NAMES.get(plain) ?? label, label.replace(/_/g, "-")]) {
    try {
      const encoding = standard(name);
      return [UTF_16LE, UTF_16BE].find((wide) => wide.name === encoding.name) ?? encoding;
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
  }
  const hint = "Names are such as windows-1252, iso-8859-15, macintosh, cp850, shift_jis, gbk and utf-16le.";
  fail("INVALID_ARGUMENT", `${builtin}: unknown encoding '${label}'`, hint);
}

/**
 * In UTF-16, the high byte of most units of an alphabet's text is below 9, which as UTF-8 would be a control
 * character. A few single letters between NULs, as from `find -print0`, are too little to go by.
 */
function looksWide(bytes: Uint8Array, high: number): boolean {
  const units = Math.min(bytes.length, SAMPLE_BYTES) >> 1;
  let alphabetic = 0;
  let hasLine = false;
  for (let at = 0; at < units * 2; at += 2) {
    const unit = (bytes[at + high] << 8) | bytes[at + 1 - high];
    if (unit < 9 || (unit > 13 && unit < 27)) return false;
    if (unit < 0x900) alphabetic++;
    if (unit === 10) hasLine = true;
  }
  return alphabetic > units * 0.6 && (hasLine || units >= 8);
}

/** Whether more bytes are needed to tell what these begin with. */
export function isPartOfMark(bytes: Uint8Array): boolean {
  return MARKS.some(([mark]) => bytes.length < mark.length && bytes.every((byte, i) => byte === mark[i]));
}

/** A byte-order mark decides, then the encoding that was asked for. `start` is where the text begins. */
export function encodingOf(bytes: Uint8Array, asked?: Encoding): { encoding: Encoding; start: number } {
  const marked = MARKS.find(([mark]) => mark.every((byte, i) => bytes[i] === byte));
  if (marked) return { encoding: marked[1], start: marked[0].length };
  const encoding = asked ?? (looksWide(bytes, 1) ? UTF_16LE : looksWide(bytes, 0) ? UTF_16BE : UTF_8);
  return { encoding, start: 0 };
}

/** The offset after the first line feed, or 0. The bytes start at a unit. */
export function lineEnd(bytes: Uint8Array, { lineFeed }: Encoding): number {
  const width = lineFeed.length;
  if (width === 1) return bytes.indexOf(10) + 1;
  for (let at = bytes.indexOf(10); at >= 0; at = bytes.indexOf(10, at + 1)) {
    const unit = at - (at % width);
    if (lineFeed.every((byte, i) => bytes[unit + i] === byte)) return unit + width;
  }
  return 0;
}
