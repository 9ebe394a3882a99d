import { float, isInt, isNumber, toDouble } from "../../values/numbers.js";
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

/** What a scalar means under a tag such as `!!int`, or undefined if it cannot be that. Other tags give the text. */
export function taggedValue(tag: string, text: string): Value | undefined {
  if (!["null", "bool", "int", "float"].includes(tag)) return text;
  // The tag says what is meant by the forms that YAML 1.1 has, and that would be text without it.
  if (tag === "bool" && /^(?:yes|no|on|off)$/i.test(text)) return /^(?:yes|on)$/i.test(text);
  const value = PADDED_DIGITS.test(text) ? readInt(text) : plainValue(text.replace(/(?<=\d)_(?=\d)/g, ""));
  if (tag === "float") return isNumber(value) ? float(toDouble(value)) : undefined;
  const fits = tag === "int" ? isInt(value) : tag === "bool" ? typeof value === "boolean" : value === null;
  return fits ? value : undefined;
}
