// JavaScript's own engine is many times quicker than the others, but backtracks and cannot be stopped. It gets the
// searches of ASCII text that are sure to be brief.
import { hasHeadroom } from "../../values/headroom.js";
import { reserve, spend, strain } from "../../values/meter.js";
import { asciiIn, classOf } from "./ascii-sets.js";
import { repeatsEmptiness, type Matcher, type Node, type Tree } from "./tree.js";
import { worstCase } from "./worst-case.js";

/** A few milliseconds' worth. */
const MAX_STEPS = 2 ** 22;
const STEPS_PER_FUEL = 1024;
const MAX_SIZE = 300;
const INSTRUCTION_BYTES = 256;
/** V8 compiles a pattern for each width of character, and again at its second use. */
const REHEARSALS = ["a", "a", "\u0100", "\u0100"];

function hasGroup(node: Node): boolean {
  if ("parts" in node) return node.parts.some(hasGroup);
  return node.kind === "group" || (node.kind === "repeat" && hasGroup(node.body));
}

function fits(node: Node): boolean {
  if ("parts" in node) return node.parts.every(fits);
  if (node.kind === "line") return !node.crlf;
  if (node.kind === "word") return node.place === "boundary" || node.place === "inside";
  if (!("body" in node)) return true;
  // JavaScript empties the groups of a repeat at each turn, where the others keep what an earlier turn found.
  const turn = node.body.kind === "group" ? node.body.body : node.body;
  return !(node.kind === "repeat" && node.max > 1 && hasGroup(turn)) && fits(node.body);
}

function sourceOf(node: Node): string {
  switch (node.kind) {
    case "set":
      return classOf(asciiIn(node));
    case "text":
      return node.edge === "start" ? "^" : "$";
    case "line":
      return node.edge === "start" ? "(?<![^\\n])" : "(?![^\\n])";
    case "word":
      return node.place === "boundary" ? "\\b" : "\\B";
    case "group":
      return `(${sourceOf(node.body)})`;
    case "repeat":
      return `(?:${sourceOf(node.body)}){${node.min},${node.max === Infinity ? "" : node.max}}${node.greedy ? "" : "?"}`;
    case "sequence":
      return node.parts.map(sourceOf).join("");
    case "choice":
      return `(?:${node.parts.map(sourceOf).join("|")})`;
  }
}

class Matches implements Matcher {
  private match!: RegExpExecArray;
  private from = 0;

  constructor(
    private readonly pattern: RegExp,
    private readonly text: string,
  ) {}

  find(): boolean {
    this.pattern.lastIndex = this.from;
    const match = this.pattern.exec(this.text);
    if (match === null) return false;
    this.match = match;
    this.from = match.index + Math.max(match[0].length, 1);
    return true;
  }

  start(): number {
    return this.match.index;
  }

  end(): number {
    return this.match.index + this.match[0].length;
  }

  group(index: number): string | null {
    return this.match[index] ?? null;
  }
}

export class Backtracker {
  /** By the number of bits in the text's length. */
  private readonly worstCases: number[] = [];

  private constructor(
    private readonly root: Node,
    private readonly pattern: RegExp,
  ) {}

  /** Null for a pattern that means something else to JavaScript, or is large. */
  static of({ root }: Tree, size: number): Backtracker | null {
    if (size > MAX_SIZE || repeatsEmptiness(root) || !fits(root) || !hasHeadroom()) return null;
    reserve(size * INSTRUCTION_BYTES);
    const backtracker = new Backtracker(root, new RegExp(sourceOf(root), "g"));
    if (!backtracker.affords(1)) return null;
    // V8 aborts if it compiles a pattern with the stack nearly full, so none of that is left for later.
    for (const text of REHEARSALS) backtracker.test(text);
    return backtracker;
  }

  /** Whether all the matches in a text of that length are sure to be found soon. If so, they are charged for now. */
  affords(length: number): boolean {
    const bits = 32 - Math.clz32(length);
    const steps = (this.worstCases[bits] ??= worstCase(this.root, 2 ** bits));
    if (!(steps <= MAX_STEPS)) return false;
    spend(1 + (length >> 2) + Math.floor(steps / STEPS_PER_FUEL));
    strain(steps);
    return true;
  }

  test(text: string): boolean {
    this.pattern.lastIndex = 0;
    return this.pattern.test(text);
  }

  matcher(text: string): Matcher {
    return new Matches(this.pattern, text);
  }
}
