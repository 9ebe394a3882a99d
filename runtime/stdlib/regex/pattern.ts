import type { Matcher, RE2JS } from "re2js";
import { fail } from "../../syntax/errors.js";
import { reserve, spend } from "../../values/meter.js";
import type { Vm } from "../../values/vm.js";
import { Lazy } from "../lazy.js";
import { foresee } from "../support/foresee.js";
import { findText } from "../support/search.js";
import { InvalidPattern, translatePattern } from "./translate.js";

export const re2 = new Lazy(() => import("re2js"));

const MAX_PATTERN_LENGTH = 32_768;
/** Each count multiplies what it follows, and compiling cannot be interrupted. */
const MAX_TOTAL_COUNT = 20_000;
const MAX_CACHED = 64;
const INSTRUCTION_BYTES = 128;
/** A search of at most this many characters times instructions is over in a moment. */
const BRIEF_SEARCH = 20_000;

/** Text that charges for each character that is read, which is the one way to stop the package's search. */
class MeteredText {
  readonly length: number;

  constructor(
    private readonly text: string,
    private readonly cost: number,
  ) {
    this.length = text.length;
  }

  charCodeAt(offset: number): number {
    spend(this.cost);
    return this.text.charCodeAt(offset);
  }

  indexOf(needle: string, from: number): number {
    return findText(this.text, needle, from);
  }

  substring(start: number, end: number): string {
    return this.text.substring(start, end);
  }
}

function compile(source: string, vm: Vm): RE2JS | null {
  const { RE2JS, RE2JSException } = re2.exports;
  if (source.length > MAX_PATTERN_LENGTH || repetition(source) > MAX_TOTAL_COUNT) {
    fail("INVALID_ARGUMENT", "The regular expression is too large");
  }
  try {
    const translated = translatePattern(source);
    foresee(translated.length / 1000, vm);
    const compiled = RE2JS.compile(translated, translated.includes("\\b(?<") ? RE2JS.LOOKBEHINDS : 0);
    reserve(compiled.programSize() * INSTRUCTION_BYTES);
    return compiled;
  } catch (thrown) {
    if (thrown instanceof InvalidPattern || thrown instanceof RE2JSException) return null;
    throw thrown;
  }
}

function repetition(source: string): number {
  let total = 0;
  for (const [, count] of source.matchAll(/\{(?:\d*,)?(\d+),?\}/g)) total += Math.min(Number(count), 1000);
  return total;
}

const createCache = (): Map<string, RE2JS | null> => new Map();

/** Runs a search of the text, or gives undefined if the pattern is not valid. */
export function searching<T>(
  text: string,
  source: string,
  vm: Vm,
  search: (matcher: Matcher) => T,
): T | undefined {
  const cache = vm.state(createCache);
  let compiled = cache.get(source);
  if (compiled === undefined) {
    if (cache.size >= MAX_CACHED) cache.clear();
    cache.set(source, (compiled = compile(source, vm)));
  }
  if (compiled === null) return undefined;
  const size = compiled.programSize();
  const metered = vm.meter.counts && text.length * size > BRIEF_SEARCH;
  if (!metered) spend(text.length);
  const input = metered ? re2.exports.MatcherInput.utf16(new MeteredText(text, 1 + (size >> 4))) : text;
  try {
    return search(compiled.matcher(input));
  } catch (thrown) {
    // A search that was stopped leaves its machine half-way.
    cache.delete(source);
    throw thrown;
  }
}
