import { INT_MAX, INT_MIN, int, isSmallInt, type Int } from "../../values/numbers.js";

const INTEGER = /^[+-]?\d+$/;
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const NOT_FINITE = /^([+-]?)(?:(nan)|inf|infinity)$/i;

/** For the commonest numerals, which are shorter than the call of a regex. */
function readDigits(text: string): number | undefined {
  if (text.length === 0 || text.length > 9) return undefined;
  let value = 0;
  for (let i = 0; i < text.length; i++) {
    const digit = text.charCodeAt(i) - 48;
    if (digit < 0 || digit > 9) return undefined;
    value = value * 10 + digit;
  }
  return value;
}

/** The int that the text spells in decimal, if it fits in 64 bits. */
export function readInt(text: string): Int | undefined {
  const short = readDigits(text);
  if (short !== undefined || !INTEGER.test(text)) return short;
  const rounded = Number(text);
  if (isSmallInt(rounded)) return rounded + 0;
  if (Math.abs(rounded) > 2 ** 63) return undefined;
  const exact = BigInt(text);
  return exact >= INT_MIN && exact <= INT_MAX ? int(exact) : undefined;
}

export function readFloat(text: string): number | undefined {
  if (DECIMAL.test(text)) return Number(text);
  const match = NOT_FINITE.exec(text);
  if (!match) return undefined;
  return match[2] ? NaN : match[1] === "-" ? -Infinity : Infinity;
}

/** Drops the fraction. Floats beyond the range of an int give its nearest end, and NaN gives zero. */
export function truncateToInt(value: number): Int {
  const truncated = Math.trunc(value) || 0;
  if (isSmallInt(truncated)) return truncated;
  return truncated >= 2 ** 63 ? INT_MAX : truncated <= -(2 ** 63) ? INT_MIN : BigInt(truncated);
}

/** A finite float as data formats write it: never in a form that would be read back as an int. */
export function floatLiteral(value: number): string {
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  const size = Math.abs(value);
  if (size >= 1e16 || size < 1e-5) return value.toExponential();
  return Number.isInteger(value) ? `${value}.0` : `${value}`;
}

/** The most decimals that JavaScript writes. */
export const MAX_DECIMALS = 100;

/** JavaScript rounds an exact half up. C, Rust and Python round it to the even digit, and so does this. */
export function roundedToEven(write: (decimals: number) => string, decimals: number): string {
  const half = decimals < MAX_DECIMALS && /^(.*[02468])\.?5(e.*)?$/.exec(write(decimals + 1));
  const isExact = half && write(MAX_DECIMALS).replace(/0*(e|$)/, "$1") === half[0];
  return isExact ? half[1] + (half[2] ?? "") : write(decimals);
}

/** `toFixed`, rounded so. A half at that decimal is a whole number over this power of two, which few values are. */
export function fixedToEven(value: number, decimals: number): string {
  const mayBeHalf = decimals >= 30 || Number.isInteger(value * (2 << decimals));
  return mayBeHalf ? roundedToEven((count) => value.toFixed(count), decimals) : value.toFixed(decimals);
}
