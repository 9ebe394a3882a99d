// The placeholders of `format`.
import { fail } from "../../syntax/errors.js";
import { Dict } from "../../values/dict.js";
import { display } from "../../values/display.js";
import { List } from "../../values/list.js";
import { reserve } from "../../values/meter.js";
import { formatFloat, isInt, isNumber, toDouble, type Float, type Int } from "../../values/numbers.js";
import { characterCount, sliceCharacters } from "../../values/text.js";
import type { Value } from "../../values/value.js";
import { scalarText } from "../strings.js";
import { summarize } from "./describe.js";
import { MAX_DECIMALS, roundedToEven, truncateToInt } from "./numerals.js";
import { rewrite } from "./rewrite.js";

const PLAIN = /%[%sdf]/g;
/** C's space flag is left out, since it would find a placeholder in "100% done". */
const FULL = /%%|%([-+0]{0,3})([1-9]\d*|\*)?(?:\.(\d+|\*))?([sdfexXob])/g;
const RADIXES: Record<string, number> = { d: 10, x: 16, X: 16, o: 8, b: 2 };

function text(value: Value): string {
  if (value instanceof List) return "[Array]";
  return value instanceof Dict ? "{Dict}" : value === null ? "null" : scalarText(value);
}

function filler(character: string, count: number): string {
  if (count <= 0) return "";
  reserve(count);
  return character.repeat(count);
}

function floatText(value: Int | Float, kind: string, decimals: number | undefined): string {
  const number = toDouble(value);
  if (!Number.isFinite(number) || (kind === "f" && decimals === undefined)) return formatFloat(number);
  decimals ??= 6;
  if (decimals > MAX_DECIMALS) fail("INVALID_ARGUMENT", `format() writes at most ${MAX_DECIMALS} decimals`);
  const size = Math.abs(number);
  const sign = number < 0 || Object.is(number, -0) ? "-" : "";
  if (kind === "e") {
    return sign + roundedToEven((count) => size.toExponential(count), decimals).replace(/[+-](?=\d$)/, "$&0");
  }
  if (size < 2 ** 53) return sign + roundedToEven((count) => size.toFixed(count), decimals);
  return `${typeof value === "bigint" ? value : BigInt(number)}${decimals > 0 ? "." : ""}${"0".repeat(decimals)}`;
}

function numberText(placeholder: string, kind: string, value: Value, precision?: number): string {
  if (kind === "d" && typeof value === "boolean") value = Number(value);
  if (!isNumber(value)) {
    fail("INVALID_ARGUMENT", `format() ${placeholder} requires numeric argument, got ${summarize(value)}`);
  }
  if (kind === "f" || kind === "e") return floatText(value, kind, precision);
  const whole = isInt(value) ? (value as Int) : truncateToInt(toDouble(value));
  const digits = kind === "d" ? display(whole) : whole.toString(RADIXES[kind]);
  return withZeros(kind === "X" ? digits.toUpperCase() : digits, (precision ?? 0) + (whole < 0 ? 1 : 0));
}

function withZeros(number: string, width: number): string {
  if (number.length >= width) return number;
  const signed = /^[+-]/.test(number) ? 1 : 0;
  return number.slice(0, signed) + filler("0", width - number.length) + number.slice(signed);
}

function fill(match: RegExpExecArray, next: () => Value): string {
  const [placeholder, flags, widthText, precisionText, kind] = match;
  const size = (written: string | undefined): number | undefined => {
    const given = written === "*" ? next() : written === undefined ? undefined : Number(written);
    if (given === undefined || (typeof given === "number" && Number.isInteger(given) && given >= 0))
      return given;
    fail("INVALID_ARGUMENT", `format() ${placeholder} needs an int of 0 or more, got ${summarize(given)}`);
  };
  const width = size(widthText) ?? 0;
  const precision = size(precisionText);
  let written = kind === "s" ? text(next()) : numberText(placeholder, kind, next(), precision);
  if (kind === "s") {
    if (precision !== undefined) written = sliceCharacters(written, 0, precision);
  } else if (flags !== "") {
    if (flags.includes("+") && written[0] !== "-") written = `+${written}`;
    if (flags.includes("0") && !flags.includes("-") && !/inf|NaN/.test(written))
      return withZeros(written, width);
  }
  if (width === 0) return written;
  const spaces = filler(" ", width - characterCount(written));
  return flags.includes("-") ? written + spaces : spaces + written;
}

function countPlain(template: string): number {
  let count = 0;
  for (let at = template.indexOf("%"); at >= 0; at = template.indexOf("%", at + 1)) {
    const kind = template[at + 1];
    if (kind === "%") at++;
    else if (kind === "s" || kind === "d" || kind === "f") count++;
  }
  return count;
}

export function format(template: string, values: Value[]): string {
  // Kujo has only `%s`, `%d` and `%f`. When those take every value, the `%20s` of an address stays text.
  const pattern = values.length > countPlain(template) ? FULL : PLAIN;
  let used = 0;
  const next = (placeholder: string): Value =>
    used < values.length
      ? values[used++]
      : fail("INVALID_ARGUMENT", `format() missing argument for placeholder ${placeholder}`);
  return rewrite(template, pattern, (match) => {
    const placeholder = match[0];
    if (placeholder === "%%") return "%";
    if (placeholder.length > 2) return fill(match, () => next(placeholder));
    return placeholder === "%s"
      ? text(next(placeholder))
      : numberText(placeholder, placeholder[1], next(placeholder));
  });
}
