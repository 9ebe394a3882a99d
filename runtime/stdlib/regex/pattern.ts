import type { Matcher, RE2JS } from "re2js";
import { fail } from "../../syntax/errors.js";
import { reserve, spend } from "../../values/meter.js";
import type { Vm } from "../../values/vm.js";
import { Lazy } from "../lazy.js";
import { foresee } from "../support/foresee.js";
import { findText } from "../support/search.js";
import { InvalidPattern, translatePattern } from "./translate.js";

export const re2 = new Lazy(() => import("re2js"));

/** It applies again once classes such as `\w` are spelled out. */
const MAX_PATTERN_LENGTH = 65_536;
/** Each count multiplies what it follows, and compiling cannot be interrupted. */
const MAX_TOTAL_COUNT = 20_000;
const MAX_CACHED = 64;
const INSTRUCTION_BYTES = 128;
/** A search of at most this many characters times instructions is over in a moment. */
const BRIEF_SEARCH = 20_000;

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

function tooLarge(): never {
  fail("INVALID_ARGUMENT", "The regular expression is too large");
}

function compile(source: string, vm: Vm): RE2JS | null {
  const { RE2JS, RE2JSException } = re2.exports;
  if (source.length > MAX_PATTERN_LENGTH || repetition(source) > MAX_TOTAL_COUNT) tooLarge();
  try {
    const translated = translatePattern(source);
    if (translated.length > MAX_PATTERN_LENGTH) tooLarge();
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

function cached(source: string, vm: Vm): RE2JS | null {
  const cache = vm.state(createCache);
  let compiled = cache.get(source);
  if (compiled === undefined) {
    if (cache.size >= MAX_CACHED) cache.clear();
    cache.set(source, (compiled = compile(source, vm)));
  }
  return compiled;
}

/** Whether the search may run without a break. If so, it is charged for now. */
function paidInAdvance(text: string, compiled: RE2JS, vm: Vm): boolean {
  if (vm.meter.counts && text.length * compiled.programSize() > BRIEF_SEARCH) return false;
  spend(text.length);
  return true;
}

/** Runs a search of the text, or gives undefined if the pattern is not valid. */
export function searching<T>(
  text: string,
  source: string,
  vm: Vm,
  search: (matcher: Matcher) => T,
): T | undefined {
  const compiled = cached(source, vm);
  if (compiled === null) return undefined;
  const input = paidInAdvance(text, compiled, vm)
    ? text
    : meteredText(text, 1 + (compiled.programSize() >> 4));
  try {
    return search(compiled.matcher(input));
  } catch (thrown) {
    // A search that was stopped leaves its machine half-way.
    vm.state(createCache).delete(source);
    throw thrown;
  }
}

/** Whether the pattern matches anywhere, or undefined if it is not valid. */
export function isMatch(text: string, source: string, vm: Vm): boolean | undefined {
  const compiled = cached(source, vm);
  if (compiled && paidInAdvance(text, compiled, vm)) return compiled.test(text);
  return searching(text, source, vm, (matcher) => matcher.find());
}
