import { fail } from "../../syntax/errors.js";

/** A count or an index that may have been given as a float, as `floor` and `min` return it. */
export function naturalNumber(value: number, builtin: string, parameter: string): number {
  if (value >= 0 && value < Infinity) return Math.trunc(value);
  const rule = Number.isFinite(value) ? "greater than or equal to 0" : "a finite number";
  fail("INVALID_ARGUMENT", `${builtin}() ${parameter} must be ${rule}`);
}

/** Drops the fraction, and takes NaN for zero. */
export function whole(value: number): number {
  return Math.trunc(value) || 0;
}
