import { native } from "../values/builtin.js";
import { spend } from "../values/meter.js";
import { TextBuilder } from "../values/text.js";
import { capitalize } from "./strings.js";
import { rewrite } from "./support/rewrite.js";

const WORD = /[\p{Alphabetic}\p{N}]+/gu;
const ALPHANUMERIC = /[\p{Alphabetic}\p{N}]/u;
const UPPER_CASE = /\p{Uppercase}/u;
const SEPARATOR = /[\p{White_Space}_-]/u;

function trimmed(text: string, character: string): string {
  let start = 0;
  let end = text.length;
  while (text[start] === character) start++;
  while (end > start && text[end - 1] === character) end--;
  return text.slice(start, end);
}

function slugify(text: string): string {
  const dashed = rewrite(text.toLowerCase(), /[^\p{Alphabetic}\p{N}]/gu, ([other]) =>
    other !== "-" && SEPARATOR.test(other) ? "-" : "",
  );
  return trimmed(
    rewrite(dashed, /--/g, () => "-"),
    "-",
  );
}

function toCamelCase(text: string): string {
  const out = new TextBuilder();
  let first = true;
  for (const [word] of text.matchAll(WORD)) {
    out.add(first ? word.toLowerCase() : capitalize(word));
    first = false;
  }
  return out.finish();
}

/** Lower-case words with the joiner between them. A run of capitals is one word. */
function joinWords(text: string, joiner: string): string {
  const out = new TextBuilder();
  let written = "";
  let afterCapital = false;
  for (const character of text) {
    const capital = UPPER_CASE.test(character);
    if (capital) out.add((written = (afterCapital ? "" : joiner) + [...character.toLowerCase()][0]));
    else if (ALPHANUMERIC.test(character)) out.add((written = character));
    else if (written !== joiner && SEPARATOR.test(character)) out.add((written = joiner));
    else spend(1);
    afterCapital = capital;
  }
  return trimmed(out.finish(), joiner);
}

export const names = [
  native(
    "slugify(text: string) -> string",
    "Lower-case letters and digits, with a dash for each space or underscore.",
    slugify,
  ),
  native("to_camel_case(text: string) -> string", "The words as `likeThis`.", toCamelCase),
  native("to_snake_case(text: string) -> string", "The words as `like_this`.", (text) =>
    joinWords(text, "_"),
  ),
  native("to_kebab_case(text: string) -> string", "The words as `like-this`.", (text) =>
    joinWords(text, "-"),
  ),
];
