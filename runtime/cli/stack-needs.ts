// A script's calls go to the heap when they get deep, except beneath a builtin that calls it back. This guesses from the
// files whether that can happen often enough to need a large stack. A wrong yes costs only the start of a thread.
import { WALKS } from "../analysis/lowering/walks.js";
import type { Tree } from "../syntax/tree.js";

const CHAINING = ["map", "filter", "take", "skip"];

/** Called by its name, `map` is a loop. Passed on or renamed, it is native code. */
function passesOn(text: string, name: string): boolean {
  const asValue = String.raw`\b${name}(?=[ \t]*(?:[\r\n;,)\]}#/]|$))(?<=(?:[=(,[:]|return)\s*${name})`;
  const asVariable = String.raw`\b${name}\b(?:\s*:=|(?<=\b(?:let|mut|const|for|func)\s+${name}))`;
  return new RegExp(asValue).test(text) && !new RegExp(asVariable).test(text);
}

export class StackNeeds {
  private hasGenerators = false;
  private hasChaining = false;

  /** Whether the program, with this file added, may need a large stack. */
  areLargeWith({ source, names, hasGenerators }: Tree): boolean {
    // A chain of generators has a native call for each link.
    this.hasGenerators ||= hasGenerators;
    this.hasChaining ||= CHAINING.some((name) => names.has(name));
    if (this.hasGenerators && this.hasChaining) return true;
    return Array.from(WALKS.keys()).some((name) => names.has(name) && passesOn(source.text, name));
  }
}
