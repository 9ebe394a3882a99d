// A pattern that is not valid raises no error: it only never matches.
import { parsePattern } from "../../stdlib/regex/parse.js";
import { InvalidPattern } from "../../stdlib/regex/tree.js";
import { ScriptError } from "../../syntax/errors.js";
import { leftmost } from "../text/walk.js";
import { callSitesOf } from "./invocations.js";
import type { Check } from "./report.js";

const ADVICE: [RegExp, string][] = [
  [/\(\?<?[=!]/, "Look-ahead and look-behind are not supported."],
  [/(?<!\\)\\[1-9]/, "Back-references are not supported."],
  [/[([{*+?]/, "Write \\\\ before a bracket, *, + or ? that stands for itself."],
];

function isInvalid(pattern: string): boolean {
  try {
    parsePattern(pattern);
    return false;
  } catch (thrown) {
    // One that is too large says so when it runs.
    if (thrown instanceof InvalidPattern || thrown instanceof ScriptError)
      return thrown instanceof InvalidPattern;
    throw thrown;
  }
}

export const checkRegexes: Check = (model, report) => {
  for (const { invocation } of callSitesOf(model)) {
    if (invocation?.callee.category !== "Regular expressions") continue;
    const arg = invocation.args[invocation.callee.parameters.findIndex(({ name }) => name === "pattern")];
    const literal = arg && model.valueOf(arg)?.literal;
    const pattern = literal?.kind === "literal" && literal.value;
    if (typeof pattern !== "string" || !isInvalid(pattern)) continue;
    const help = ADVICE.find(([feature]) => feature.test(pattern))?.[1];
    report.warn(
      "invalid-regex",
      leftmost(arg).at,
      "This regular expression is not valid, so it never matches",
      help,
    );
  }
};
