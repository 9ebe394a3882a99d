// Finds the mistakes in a file. A check speaks only when it is sure, since one wrong warning costs the trust in all.
import { modelOf } from "../program/inference.js";
import type { Unit } from "../program/unit.js";
import { checkAwaits } from "./awaits.js";
import { checkCalls } from "./calls.js";
import { checkChanges } from "./changes.js";
import { checkGlobals } from "./globals.js";
import { checkMembers } from "./members.js";
import { checkNames } from "./names.js";
import { checkRegexes } from "./regexes.js";
import { Report, type Check, type Finding } from "./report.js";

const CHECKS: readonly Check[] = [
  checkNames,
  checkGlobals,
  checkMembers,
  checkCalls,
  checkChanges,
  checkAwaits,
  checkRegexes,
];

export function diagnose(unit: Unit, more: readonly Check[] = []): Finding[] {
  const report = new Report(unit.file);
  for (const check of [...CHECKS, ...more]) check(modelOf(unit), report);
  return report.finish();
}
