import { syntaxError } from "./lexer.js";
import { MAX_SOURCE_LENGTH } from "./parser.js";
import { Source } from "./source.js";

/** More than this is over the parser's limit in any encoding. */
export const MAX_SOURCE_BYTES = 4 * MAX_SOURCE_LENGTH;
const UTF_32 = [
  [0xff, 0xfe, 0, 0],
  [0, 0, 0xfe, 0xff],
];

/** UTF-16 without a mark shows by the zero half of its first character, which in a program is ASCII. */
function encodingOf(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if (bytes.length < 2) return "utf-8";
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || (first === 0 && second !== 0) ? "utf-16be" : "utf-8";
}

/** The offset, in the leniently decoded text, of the first byte that the encoding does not allow. */
function firstInvalid(text: string, bytes: Uint8Array, encoding: string): number {
  if (encoding !== "utf-8") return text.indexOf("\ufffd");
  const skipped = bytes[0] === 0xef && bytes[1] === 0xbb ? 3 : 0;
  const again = new TextEncoder().encode(text);
  const mismatch = again.findIndex((byte, i) => byte !== bytes[i + skipped]);
  return new TextDecoder().decode(again.subarray(0, mismatch), { stream: true }).length;
}

/** Reads source as editors save it: UTF-8 or UTF-16, with or without a byte-order mark. */
export function decodeSource(name: string, content: Uint8Array | string): Source {
  if (typeof content === "string") return new Source(name, content.replace(/^\ufeff/, ""));
  const encoding = encodingOf(content);
  if (content.length > MAX_SOURCE_BYTES) {
    return new Source(name, new TextDecoder(encoding).decode(content.subarray(0, MAX_SOURCE_BYTES)));
  }
  if (UTF_32.some((mark) => mark.every((byte, i) => content[i] === byte))) {
    syntaxError(new Source(name, ""), 0, "Line 1 is UTF-32; save the file as UTF-8");
  }
  try {
    return new Source(name, new TextDecoder(encoding, { fatal: true }).decode(content));
  } catch {
    const source = new Source(name, new TextDecoder(encoding).decode(content));
    const at = firstInvalid(source.text, content, encoding);
    const problem = `Line ${source.locate(at).line} is not valid ${encoding.slice(0, 6).toUpperCase()}`;
    return syntaxError(source, at, `${problem}; save the file as UTF-8`);
  }
}
