import { native } from "../../values/builtin.js";
import { List } from "../../values/list.js";
import { TextBuilder } from "../../values/text.js";
import { METERED } from "../support/options.js";
import { rewrite } from "../support/rewrite.js";
import { addPiece } from "../support/search.js";
import { isMatch, re2, searching } from "./pattern.js";
import type { Matcher, Tree } from "./tree.js";

const OPTIONS = { ...METERED, needs: [re2] };
const REFERENCE = /\$(?:\$|(\w+)|\{([^}$]*)\})/g;

/** Visits each match with the text before it, and returns the text after the last. */
function eachMatch(matcher: Matcher, text: string, visit: (before: string) => void): string {
  let end = -1;
  while (matcher.find()) {
    // An empty match right after another does not count.
    if (matcher.end() === end) continue;
    visit(text.slice(Math.max(end, 0), matcher.start()));
    end = matcher.end();
  }
  return text.slice(Math.max(end, 0));
}

function groupText(matcher: Matcher, { names, groupCount }: Tree, name: string): string {
  const index = /^\d+$/.test(name) ? Number(name) : names.get(name);
  return (index !== undefined && index <= groupCount && matcher.group(index)) || "";
}

function findAll(matcher: Matcher, text: string): string[] {
  const found: string[] = [];
  eachMatch(matcher, text, () => addPiece(found, text.slice(matcher.start(), matcher.end())));
  return found;
}

function split(matcher: Matcher, text: string): string[] {
  const pieces: string[] = [];
  const last = eachMatch(matcher, text, (before) => addPiece(pieces, before));
  addPiece(pieces, last);
  return pieces;
}

function replace(matcher: Matcher, tree: Tree, text: string, replacement: string): string {
  const out = new TextBuilder();
  const expand = ([reference, bare, braced]: string[]): string =>
    reference === "$$" ? "$" : groupText(matcher, tree, bare ?? braced);
  const isFixed = !replacement.includes("$");
  const expanded = (): string => (isFixed ? replacement : rewrite(replacement, REFERENCE, expand));
  out.add(eachMatch(matcher, text, (before) => out.add(before + expanded())));
  return out.finish();
}

export const regexes = [
  native(
    "regex_match(text: string, pattern: string) -> bool",
    "Whether the pattern matches anywhere in the text.",
    (text, pattern, vm) => isMatch(text, pattern, vm) ?? false,
    OPTIONS,
  ),
  native(
    "regex_find_all(text: string, pattern: string) -> array",
    "The text of every match.",
    (text, pattern, vm) => new List(searching(text, pattern, vm, (matcher) => findAll(matcher, text)) ?? []),
    OPTIONS,
  ),
  native(
    "regex_replace(text: string, pattern: string, replacement: string) -> string",
    "Replaces every match. In the replacement, `$1`, `$name` and `${name}` are groups, and `$$` is a dollar sign.",
    (text, pattern, replacement, vm) =>
      searching(text, pattern, vm, (matcher, tree) => replace(matcher, tree, text, replacement)) ?? text,
    OPTIONS,
  ),
  native(
    "regex_split(text: string, pattern: string) -> array",
    "The pieces between the matches.",
    (text, pattern, vm) =>
      new List(searching(text, pattern, vm, (matcher) => split(matcher, text)) ?? [text]),
    OPTIONS,
  ),
];
