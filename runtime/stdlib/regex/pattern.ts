// Compiles patterns, and gives each search to the quickest engine that can do it, once that pays: the backtracker, RE2 or the automaton.
import type { RE2JS } from "re2js";
import { reserve, spend } from "../../values/meter.js";
import type { Vm } from "../../values/vm.js";
import { Lazy } from "../lazy.js";
import { foresee } from "../support/foresee.js";
import { findText } from "../support/search.js";
import { Automaton } from "./automaton.js";
import { Backtracker } from "./backtracker.js";
import { parsePattern, tooLarge } from "./parse.js";
import { BeyondRe2, re2Source } from "./re2-source.js";
import { InvalidPattern, repeatsEmptiness, sizeOf, type Matcher, type Tree } from "./tree.js";

export const re2 = new Lazy(() => import("re2js"), "re2js");

const MAX_PATTERN_LENGTH = 65_536;
const MAX_SIZE = 1_000_000;
/** Each path of a search keeps the places of every group. */
const MAX_SIZE_TIMES_GROUPS = 10_000_000;
/** RE2's compiler cannot be interrupted, so it gets no more than this. */
const MAX_RE2_SIZE = 40_000;
const MAX_CACHED = 64;
const INSTRUCTION_BYTES = 128;
/** A search of at most this many characters times instructions is over in a moment. */
const BRIEF_SEARCH = 20_000;
/** Until a pattern's searches come to this much, the automaton is done sooner than RE2 has loaded and compiled. */
const WORTH_RE2 = 200_000;
const WORTH_BACKTRACKER = 4000;
const BEYOND_ASCII = /[^\0-\x7f]/;

/**
 * Text that charges for each character that is read, which is the one way to stop the package's search.
 * A subclass of String would do too, but makes V8 slow down every string method in the process.
 */
function meteredText(text: string, cost: number): string {
  const charCodeAt = (offset: number): number => {
    spend(cost);
    return text.charCodeAt(offset);
  };
  const indexOf = (needle: string, from = 0): number => findText(text, needle, from);
  return Object.assign(Object(text) as string, { charCodeAt, indexOf });
}

function compileForRe2({ root }: Tree, vm: Vm): RE2JS | null {
  const { RE2JS, RE2JSException } = re2.exports;
  if (sizeOf(root) > MAX_RE2_SIZE) return null;
  try {
    const source = re2Source(root);
    if (source.length > MAX_PATTERN_LENGTH) return null;
    foresee(source.length / 4000, vm);
    const compiled = RE2JS.compile(source);
    reserve(compiled.programSize() * INSTRUCTION_BYTES);
    return compiled;
  } catch (thrown) {
    // It also lacks most properties, and counts over 1,000.
    if (thrown instanceof BeyondRe2 || thrown instanceof RE2JSException) return null;
    throw thrown;
  }
}

function automatonMatcher(automaton: Automaton, text: string): Matcher {
  let places: number[] = [];
  let from = 0;
  return {
    find() {
      places = automaton.search(text, from) ?? [];
      const [start, end = text.length + 1] = places;
      from = end > start ? end : end + ((text.codePointAt(end) ?? 0) > 0xffff ? 2 : 1);
      return places.length > 0;
    },
    start: () => places[0],
    end: () => places[1],
    group: (index) => (places[2 * index] < 0 ? null : text.slice(places[2 * index], places[2 * index + 1])),
  };
}

/** Whether the search may run without a break. If so, it is charged for now. */
function paidInAdvance(text: string, compiled: RE2JS, vm: Vm): boolean {
  if (vm.meter.counts && text.length * compiled.programSize() > BRIEF_SEARCH) return false;
  spend(text.length);
  return true;
}

class Pattern {
  /** Null if RE2 cannot run it. */
  private compiled: RE2JS | null | undefined;
  private backtracker: Backtracker | null | undefined;
  private automaton: Automaton | undefined;
  private work: number;

  constructor(
    readonly tree: Tree,
    readonly size: number,
  ) {
    // An answer must not depend on how many searches came before.
    this.work = repeatsEmptiness(tree.root) ? WORTH_RE2 : 0;
  }

  matcher(text: string, vm: Vm): Matcher {
    return this.backtrackerFor(text)?.matcher(text) ?? this.linearMatcher(text, vm, this.re2For(text, vm));
  }

  private linearMatcher(text: string, vm: Vm, compiled: RE2JS | null): Matcher {
    if (!compiled) return automatonMatcher((this.automaton ??= new Automaton(this.tree)), text);
    const isPaid = paidInAdvance(text, compiled, vm);
    return compiled.matcher(isPaid ? text : meteredText(text, 1 + (compiled.programSize() >> 4)));
  }

  test(text: string, vm: Vm): boolean {
    const backtracker = this.backtrackerFor(text);
    if (backtracker) return backtracker.test(text);
    const compiled = this.re2For(text, vm);
    return compiled && paidInAdvance(text, compiled, vm)
      ? compiled.test(text)
      : this.linearMatcher(text, vm, compiled).find();
  }

  private backtrackerFor(text: string): Backtracker | undefined {
    if (this.backtracker === undefined && this.work + text.length * this.size >= WORTH_BACKTRACKER)
      this.backtracker = Backtracker.of(this.tree, this.size);
    return this.backtracker?.affords(text.length) && !BEYOND_ASCII.test(text) ? this.backtracker : undefined;
  }

  private re2For(text: string, vm: Vm): RE2JS | null {
    if (this.tree.hasUnicodeBoundary && (spend(text.length >> 4), BEYOND_ASCII.test(text))) return null;
    if (this.compiled !== undefined) return this.compiled;
    if ((this.work += (1 + text.length) * this.size) < WORTH_RE2) return null;
    this.compiled = compileForRe2(this.tree, vm);
    return this.compiled;
  }
}

function compile(source: string): Pattern | null {
  if (source.length > MAX_PATTERN_LENGTH) tooLarge();
  try {
    const tree = parsePattern(source);
    const size = sizeOf(tree.root);
    if (size > MAX_SIZE || size * tree.groupCount > MAX_SIZE_TIMES_GROUPS) tooLarge();
    reserve(source.length * INSTRUCTION_BYTES);
    return new Pattern(tree, size);
  } catch (thrown) {
    if (thrown instanceof InvalidPattern) return null;
    throw thrown;
  }
}

const createCache = (): Map<string, Pattern | null> => new Map();

/** Does the work with the pattern, or gives undefined if it is not valid. */
function withPattern<T>(source: string, vm: Vm, work: (pattern: Pattern) => T): T | undefined {
  const cache = vm.state(createCache);
  let pattern = cache.get(source);
  if (pattern === undefined) {
    if (cache.size >= MAX_CACHED) cache.clear();
    pattern = compile(source);
    // A large automaton is made again each time, since the memory limit does not see the cache.
    if (!pattern || pattern.size <= MAX_RE2_SIZE) cache.set(source, pattern);
  }
  try {
    return pattern ? work(pattern) : undefined;
  } catch (thrown) {
    // A search that was stopped leaves RE2's machine half-way.
    cache.delete(source);
    throw thrown;
  }
}

/** Runs a search of the text, or gives undefined if the pattern is not valid. */
export function searching<T>(
  text: string,
  source: string,
  vm: Vm,
  search: (matcher: Matcher, tree: Tree) => T,
): T | undefined {
  return withPattern(source, vm, (pattern) => search(pattern.matcher(text, vm), pattern.tree));
}

/** Whether the pattern matches anywhere, or undefined if it is not valid. */
export function isMatch(text: string, source: string, vm: Vm): boolean | undefined {
  return withPattern(source, vm, (pattern) => pattern.test(text, vm));
}
