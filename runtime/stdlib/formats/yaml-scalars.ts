import { float } from "../../values/numbers.js";
import type { Value } from "../../values/value.js";
import { readFloat, readInt } from "../support/numerals.js";

const WORDS = new Map<string, Value>(
  Object.entries({
    null: null,
    true: true,
    false: false,
    ".inf": Infinity,
    "+.inf": Infinity,
    "-.inf": -Infinity,
    ".nan": NaN,
  }),
);
const CASES = /^(?:[^A-Z]*|[^a-z]*|[+.-]*[A-Z][a-z]*|\.NaN)$/;
const RADIX = /^([+-]?)(0x[\da-fA-F]{1,32}|0o[0-7]{1,43}|0b[01]{1,128})$/;

/** Digits after a leading zero, such as a postcode, are text. */
export const PADDED_DIGITS = /^[+-]?0\d+$/;

/** What a scalar without quotes means. */
export function plainValue(text: string): Value {
  if (text === "" || text === "~") return null;
  const word = text.length <= 5 && CASES.test(text) ? WORDS.get(text.toLowerCase()) : undefined;
  if (word !== undefined) return word;
  if (PADDED_DIGITS.test(text)) return text;
  const radix = RADIX.exec(text);
  const decimal = radix ? `${radix[1]}${BigInt(radix[2])}` : text;
  const whole = readInt(decimal);
  if (whole !== undefined) return whole;
  const fraction = readFloat(decimal);
  return fraction !== undefined && Number.isFinite(fraction) ? float(fraction) : text;
}
