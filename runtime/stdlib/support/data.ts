// What the data formats have in common.
import { fail } from "../../syntax/errors.js";
import type { Dict } from "../../values/dict.js";
import { spend } from "../../values/meter.js";
import { compareText } from "../../values/text.js";

const MAX_NESTING = 512;

/** `subject` is such as "JSON input". */
export function checkNesting(depth: number, subject: string): void {
  if (depth > MAX_NESTING) fail("INVALID_DATA", `${subject} exceeds maximum nesting depth of ${MAX_NESTING}`);
}

/** Data formats order every key as text, even those that were given as ints. */
export function keysAsText(dict: Dict): string[] {
  spend(dict.size);
  const keys = dict.keys();
  const mayBeInts = keys.length > 1 && keys[0].charCodeAt(0) <= 0x39;
  return mayBeInts ? keys.sort(compareText) : keys;
}

/** The line of a UTF-16 offset, and how many characters of that line come before it. */
export function placeOf(text: string, offset: number): { line: number; column: number } {
  let line = 1;
  let start = 0;
  for (let end; (end = text.indexOf("\n", start)) >= 0 && end < offset; start = end + 1) line++;
  let column = 0;
  for (let at = start; at < offset; at++) if ((text.charCodeAt(at) & 0xfc00) !== 0xdc00) column++;
  return { line, column };
}

/** What typing and pasting leave in data, by the text that starts at the fault. */
const SLIPS: [RegExp, string][] = [
  [/^```/, "Take away the code fence around the data."],
  [/^[“”‘’]/, "This is a curly quote; use a straight one."],
  [/^(?:[^\n"']*[:=] ?)?\xa0/, "There is a no-break space here; use a plain one."],
  [/^(?:\/[/*]|#)/, "A comment of this kind is not allowed here."],
  [/^(?:NaN|Infinity)\b/, "This format cannot spell NaN or infinity so."],
];

/** The likely cause of a fault at the offset, as a hint. */
export function slipAt(text: string, offset: number): string | undefined {
  const start = text.slice(offset, offset + 100);
  return SLIPS.find(([pattern]) => pattern.test(start))?.[1];
}
