// Sets of characters: the named ones, and the test of whether a character is in one.
import { spend } from "../../values/meter.js";
import type { CharacterSet, Folding } from "./tree.js";

export type CharacterTest = (code: number) => boolean;

export function range(from: number, to = from): CharacterSet {
  return { kind: "range", from, to };
}

export function property(name: string): CharacterSet {
  return { kind: "property", name };
}

export function union(members: CharacterSet[]): CharacterSet {
  const flat = members.flatMap((member) => (member.kind === "union" ? member.members : member));
  return flat.length === 1 ? flat[0] : { kind: "union", members: flat };
}

export function negatedIf(negated: boolean, set: CharacterSet): CharacterSet {
  return negated ? { kind: "not", set } : set;
}

/** Each as the first and last characters of its ranges. */
const ASCII_RANGES = new Map(
  Object.entries({
    alnum: "09AZaz",
    alpha: "AZaz",
    ascii: "\0\x7f",
    blank: "\t\t  ",
    cntrl: "\0\x1f\x7f\x7f",
    digit: "09",
    graph: "!~",
    lower: "az",
    print: " ~",
    punct: "!/:@[`{~",
    space: "\t\r  ",
    upper: "AZ",
    word: "09AZ__az",
    xdigit: "09AFaf",
  }),
);

export function asciiSet(name: string): CharacterSet | undefined {
  const pairs = ASCII_RANGES.get(name)?.match(/../gs);
  return pairs ? union(pairs.map((pair) => range(pair.charCodeAt(0), pair.charCodeAt(1)))) : undefined;
}

/** `\d`, `\s` and `\w`, without Unicode and with it. */
export const SHORTHANDS = {
  d: [asciiSet("digit"), property("Nd")],
  s: [asciiSet("space"), property("White_Space")],
  w: [asciiSet("word"), union([...["Alphabetic", "M", "Nd", "Pc"].map(property), range(0x200c, 0x200d)])],
} as Record<string, [ascii: CharacterSet, unicode: CharacterSet]>;

function memberSource(set: CharacterSet): string {
  if (set.kind === "property") return `\\p{${set.name}}`;
  return set.kind === "range" ? `\\u{${set.from.toString(16)}}-\\u{${set.to.toString(16)}}` : "";
}

/** JavaScript has Unicode's tables, so it is asked about ranges and properties, one character at a time. */
function unionTest(members: CharacterSet[], folding: Folding): CharacterTest {
  spend(256 * members.length);
  const source = Array.from(new Set(members.map(memberSource))).join("");
  const plain = new RegExp(`[${source}]`, folding === "unicode" ? "iu" : "u");
  const has = (code: number): boolean => plain.test(String.fromCodePoint(code));
  const others = members
    .filter((member) => memberSource(member) === "")
    .map((member) => testOf(member, folding));
  return (code) => {
    spend(1);
    const isFolded = folding === "ascii" && (code | 32) >= 0x61 && (code | 32) <= 0x7a;
    return has(code) || (isFolded && has(code ^ 32)) || others.some((test) => test(code));
  };
}

function testOf(set: CharacterSet, folding: Folding): CharacterTest {
  if (set.kind === "range" && folding === "none") return (code) => code >= set.from && code <= set.to;
  if (set.kind === "range" || set.kind === "property") return unionTest([set], folding);
  if (set.kind === "union") return unionTest(set.members, folding);
  if (set.kind === "not") {
    const test = testOf(set.set, folding);
    return (code) => !test(code);
  }
  const [left, right] = [testOf(set.left, folding), testOf(set.right, folding)];
  if (set.kind === "~~") return (code) => left(code) !== right(code);
  return (code) => left(code) && right(code) === (set.kind === "&&");
}

/** Remembers its answers for the characters that it has seen lately. */
export function characterTest(set: CharacterSet, folding: Folding): CharacterTest {
  const test = testOf(set, folding);
  if (set.kind === "range" && folding === "none") return test;
  const seen = new Int32Array(256).fill(-1);
  return (code) => {
    const slot = code & 255;
    if (seen[slot] >> 1 !== code) seen[slot] = (code << 1) | Number(test(code));
    return (seen[slot] & 1) === 1;
  };
}
