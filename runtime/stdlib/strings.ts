import { fail } from "../syntax/errors.js";
import { native } from "../values/builtin.js";
import { display } from "../values/display.js";
import { List } from "../values/list.js";
import { reserve, spend } from "../values/meter.js";
import { isNumber } from "../values/numbers.js";
import { characterCount, isPlainText, LONG_TEXT, sliceCharacters, TextBuilder } from "../values/text.js";
import type { Value } from "../values/value.js";
import { aliased } from "./support/alias.js";
import { naturalNumber } from "./support/counts.js";
import { summarize } from "./support/describe.js";
import { METERED } from "./support/options.js";
import { addPiece, eachPiece, paidFor, SHORT_TEXT, splitLines, splitText } from "./support/search.js";
import { isSpace, WORD } from "./support/whitespace.js";

/** A string, a number or a bool as it prints, and anything else in summary. */
export function scalarText(value: Value): string {
  if (typeof value === "string") return value;
  return isNumber(value) || typeof value === "boolean" ? display(value) : summarize(value);
}

function substring(text: string, start: number, end: number | undefined): string {
  const from = naturalNumber(start, "substring", "start");
  const to = end === undefined ? Infinity : naturalNumber(end, "substring", "end");
  if (to < from) fail("INVALID_ARGUMENT", "substring() end must be greater than or equal to start");
  return sliceCharacters(text, from, to);
}

function charAt(text: string, index: number): string {
  const at = index > 0 ? Math.trunc(index) : 0;
  return sliceCharacters(text, at, at + 1);
}

/** A long text may have been joined from parts, which the engine would copy into one before it looked. */
function hasAtEdge(text: string, part: string, atEnd: boolean): boolean {
  spend(part.length >> 4);
  if (text.length <= LONG_TEXT || part.length > text.length)
    return atEnd ? text.endsWith(part) : text.startsWith(part);
  const [length, wanted] = [characterCount(text), characterCount(part)];
  return (
    (atEnd
      ? sliceCharacters(text, Math.max(0, length - wanted), length)
      : sliceCharacters(text, 0, wanted)) === part
  );
}

function isSpaceAt(text: string, at: number, byUnits: boolean): boolean {
  return byUnits ? isSpace(text, at) : isSpace(sliceCharacters(text, at, at + 1), 0);
}

/** A long text goes by characters, so that what is known of it is known of the rest. */
function trimming(atStart: boolean, atEnd: boolean): (text: string) => string {
  return (text) => {
    const isShort = text.length <= LONG_TEXT;
    const byUnits = isShort || isPlainText(text);
    const length = byUnits ? text.length : characterCount(text);
    let start = 0;
    let end = length;
    while (atStart && start < end && isSpaceAt(text, start, byUnits)) start++;
    while (atEnd && start < end && isSpaceAt(text, end - 1, byUnits)) end--;
    spend(1 + ((length - end + start) >> 4));
    return isShort ? text.slice(start, end) : sliceCharacters(text, start, end);
  };
}

function repeat(text: string, count: number): string {
  if (text === "") return text;
  reserve(text.length * count);
  return text.repeat(count);
}

function padding(name: string, text: string, width: number, filler: string): string {
  const missing = naturalNumber(width, name, "width") - characterCount(text);
  return missing > 0 ? repeat(String.fromCodePoint(filler.codePointAt(0) ?? 32), missing) : "";
}

function replace(text: string, from: string, to: string): string {
  if (text.length <= SHORT_TEXT && to.length <= 64 && from !== "" && !to.includes("$")) {
    const replaced = text.replaceAll(from, to);
    reserve(replaced.length);
    spend(1 + (text.length >> 4));
    return replaced;
  }
  const out = new TextBuilder();
  let before = "";
  eachPiece(text, from, (piece) => {
    out.add(before + piece);
    before = to;
  });
  return out.finish();
}

function join({ items }: List, separator: string): string {
  const out = new TextBuilder();
  for (let i = 0; i < items.length; i++)
    out.add(i > 0 ? separator + scalarText(items[i]) : scalarText(items[i]));
  return out.finish();
}

function words(text: string): List {
  if (text.length <= SHORT_TEXT) return new List(paidFor(text.match(WORD) ?? []));
  const found: string[] = [];
  for (let start = 0, end = 0; end <= text.length; end++) {
    if (end < text.length && !isSpace(text, end)) continue;
    if (end > start) addPiece(found, text.slice(start, end));
    start = end + 1;
  }
  return new List(found);
}

function truncate(text: string, length: number, suffix: string): string {
  const most = naturalNumber(length, "truncate", "length");
  if (characterCount(text) <= most) return text;
  return sliceCharacters(text, 0, Math.max(0, most - characterCount(suffix))) + suffix;
}

export function reverseText(text: string): string {
  const out = new TextBuilder();
  for (let end = text.length; end > 0;) {
    const start = (text.codePointAt(end - 2) ?? 0) > 0xffff ? end - 2 : end - 1;
    out.add(text.slice(start, end));
    end = start;
  }
  return out.finish();
}

export function capitalize(text: string): string {
  const [first = ""] = text;
  return first.toUpperCase() + text.slice(first.length).toLowerCase();
}

export const strings = [
  ...aliased(
    native(
      "substring(text: string, start: int | float, end?: int | float) -> string",
      "The characters from `start` up to `end`, or to the last.",
      substring,
      METERED,
    ),
    "substr",
  ),
  native(
    "char_at(text: string, index: int | float) -> string",
    "The character at the index, or an empty string past the end.",
    charAt,
    METERED,
  ),
  native("count_chars(text: string) -> int", "The number of characters.", characterCount, METERED),
  native(
    "is_empty(text: string) -> bool",
    "Whether the string has no characters.",
    (text) => text === "",
    METERED,
  ),
  native(
    "starts_with(text: string, prefix: string) -> bool",
    "Whether the text begins with the prefix.",
    (text, prefix) => hasAtEdge(text, prefix, false),
    METERED,
  ),
  native(
    "ends_with(text: string, suffix: string) -> bool",
    "Whether the text ends with the suffix.",
    (text, suffix) => hasAtEdge(text, suffix, true),
    METERED,
  ),
  ...aliased(
    native("to_upper(text: string) -> string", "The text in upper case.", (text) => text.toUpperCase()),
    "upper",
  ),
  ...aliased(
    native("to_lower(text: string) -> string", "The text in lower case.", (text) => text.toLowerCase()),
    "lower",
  ),
  native(
    "capitalize(text: string) -> string",
    "The first character in upper case, and the rest in lower.",
    capitalize,
  ),
  native(
    "trim(text: string) -> string",
    "The text without white space at either end.",
    trimming(true, true),
    METERED,
  ),
  native(
    "trim_start(text: string) -> string",
    "The text without white space at its start.",
    trimming(true, false),
    METERED,
  ),
  native(
    "trim_end(text: string) -> string",
    "The text without white space at its end.",
    trimming(false, true),
    METERED,
  ),
  ...aliased(
    native(
      "replace(text: string, from: string, to: string) -> string",
      "The text with every `from` changed to `to`.",
      replace,
      METERED,
    ),
    "replace_str",
  ),
  native(
    "split(text: string, separator: string) -> array",
    "The pieces between the separators. An empty separator gives the characters between two empty strings.",
    (text, separator) => new List(splitText(text, separator)),
    METERED,
  ),
  native(
    "join(items: array, separator: string) -> string",
    "The items as text, with the separator between them.",
    join,
    METERED,
  ),
  native(
    "lines(text: string) -> array",
    "The lines, without their LF or CRLF.",
    (text) => new List(splitLines(text)),
    METERED,
  ),
  native("words(text: string) -> array", "The pieces between runs of white space.", words, {
    ownership: "borrows",
  }),
  native(
    "repeat(text: string, count: int | float) -> string",
    "The text, `count` times over.",
    (text, count) => repeat(text, naturalNumber(count, "repeat", "count")),
    METERED,
  ),
  ...aliased(
    native(
      "pad_left(text: string, width: int | float, filler: string) -> string",
      "Widens the text at its start with the filler's first character.",
      (text, width, filler) => padding("pad_left", text, width, filler) + text,
    ),
    "pad_start",
  ),
  ...aliased(
    native(
      "pad_right(text: string, width: int | float, filler: string) -> string",
      "Widens the text at its end with the filler's first character.",
      (text, width, filler) => text + padding("pad_right", text, width, filler),
    ),
    "pad_end",
  ),
  native(
    "truncate(text: string, length: int | float, suffix: string) -> string",
    "Cuts longer text so that it has this length with the suffix.",
    truncate,
  ),
  native("str_reverse(text: string) -> string", "The characters in reverse order.", reverseText, METERED),
];
