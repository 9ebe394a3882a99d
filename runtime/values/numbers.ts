import { fail } from "../syntax/errors.js";
import { WIDE_ZERO } from "./thaw.js";
import type { Value } from "./value.js";

/** A checked 64-bit integer: a number up to 2^53, and a bigint only beyond, so `===` compares ints. */
export type Int = number | bigint;

/** A float whose value an int could have, such as `2.0`. Every other float is a bare number. */
export class WholeFloat {
  constructor(readonly value: number) {}

  /** For generated code; see `List.isList`. */
  get isWholeFloat(): true {
    return true;
  }
}
// The first one settles how V8 lays them all out.
new WholeFloat(WIDE_ZERO);

export type Float = number | WholeFloat;

export const INT_MAX = 2n ** 63n - 1n;
export const INT_MIN = -(2n ** 63n);
/** `max`, `abs` and `floor` give floats, so small whole ones are common. They are made when first needed. */
const SMALL_FLOATS = new Array<WholeFloat | undefined>(1024).fill(undefined);

/** Whether the value is an int that is held as a number. */
export const isSmallInt = Number.isSafeInteger as (value: unknown) => boolean;

export function isInt(value: Value | undefined): boolean {
  return isSmallInt(value) || typeof value === "bigint";
}

export function isFloat(value: Value | undefined): boolean {
  return typeof value === "number" ? !isSmallInt(value) : value instanceof WholeFloat;
}

export function isNumber(value: Value | undefined): value is Int | Float {
  return typeof value === "number" || value instanceof WholeFloat || typeof value === "bigint";
}

/** The script's float for a JavaScript number. Every computed float goes through here. */
export function float(value: number): Float {
  if (!isSmallInt(value)) return value;
  const isSmall = value < SMALL_FLOATS.length && value >= 0 && !Object.is(value, -0);
  return isSmall ? (SMALL_FLOATS[value | 0] ??= new WholeFloat(value)) : new WholeFloat(value);
}

/** The script's int for a bigint, which must fit in 64 bits. */
export function int(value: bigint): Int {
  const rounded = Number(value);
  if (isSmallInt(rounded)) return rounded;
  return value > INT_MAX || value < INT_MIN ? fail("ARITHMETIC", `Integer overflow: ${value}`) : value;
}

export function toDouble(value: Int | Float): number {
  return typeof value === "number" ? value : typeof value === "bigint" ? Number(value) : value.value;
}

/** The shortest digits that read back as the same float, never with an exponent. */
export function formatFloat(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "NaN" : value > 0 ? "inf" : "-inf";
  if (Object.is(value, -0)) return "-0";
  const text = String(value);
  if (!text.includes("e")) return text;
  const [mantissa, exponent] = text.split("e");
  const digits = mantissa.replace(/[-.]/g, "");
  const point = Number(exponent) + 1;
  return (
    (value < 0 ? "-" : "") + (point > 0 ? digits.padEnd(point, "0") : `0.${"0".repeat(-point)}${digits}`)
  );
}
