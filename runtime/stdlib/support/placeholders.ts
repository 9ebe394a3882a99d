// The placeholders of `format`.
import { fail } from "../../syntax/errors.js";
import { Dict } from "../../values/dict.js";
import { List } from "../../values/list.js";
import { reserve } from "../../values/meter.js";
import { formatFloat, isInt, isNumber, toDouble, type Float, type Int } from "../../values/numbers.js";
import { intern } from "../../values/text-layout.js";
import { characterCount, LONG_TEXT, sliceCharacters, TextBuilder } from "../../values/text.js";
import type { Value } from "../../values/value.js";
import { scalarText } from "../strings.js";
import { summarize } from "./describe.js";
import { fixedToEven, MAX_DECIMALS, roundedToEven, truncateToInt } from "./numerals.js";

const PLAIN = /%[%sdf]/g;
/** C's space flag is left out, since it would find a placeholder in "100% done". */
const FULL = /%%|%([-+0]{0,3})([1-9]\d*|\*)?(?:\.(\d+|\*))?([sdfexXob])/g;
const MAX_KNOWN = 64;
const MAX_KNOWN_VALUES = 16;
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
  if (size < 2 ** 53) return sign + fixedToEven(size, decimals);
  return `${typeof value === "bigint" ? value : BigInt(number)}${decimals > 0 ? "." : ""}${"0".repeat(decimals)}`;
}

function numberText(placeholder: string, kind: string, value: Value, precision?: number): string {
  if (kind === "d" && typeof value === "boolean") value = Number(value);
  if (!isNumber(value)) {
    fail("INVALID_ARGUMENT", `format() ${placeholder} requires numeric argument, got ${summarize(value)}`);
  }
  if (kind === "f" || kind === "e") return floatText(value, kind, precision);
  const whole = isInt(value) ? (value as Int) : truncateToInt(toDouble(value));
  const digits = kind === "d" ? `${whole}` : whole.toString(RADIXES[kind]);
  return withZeros(kind === "X" ? digits.toUpperCase() : digits, (precision ?? 0) + (whole < 0 ? 1 : 0));
}

function withZeros(number: string, width: number): string {
  if (number.length >= width) return number;
  const signed = /^[+-]/.test(number) ? 1 : 0;
  return number.slice(0, signed) + filler("0", width - number.length) + number.slice(signed);
}

/** A width or a precision: none, as it is written, or from the next value. */
type Size = number | "*" | undefined;

interface Placeholder {
  readonly at: number;
  readonly written: string;
  readonly flags: string;
  readonly width: Size;
  readonly precision: Size;
  readonly kind: string;
}

/** The values that are left to write. */
class Values {
  private used = 0;

  constructor(private readonly values: readonly Value[]) {}

  next({ written }: Placeholder): Value {
    if (this.used < this.values.length) return this.values[this.used++];
    fail("INVALID_ARGUMENT", `format() missing argument for placeholder ${written}`);
  }

  size(placeholder: Placeholder, size: Size): number | undefined {
    const given = size === "*" ? this.next(placeholder) : size;
    if (given === undefined || (typeof given === "number" && Number.isInteger(given) && given >= 0))
      return given;
    const { written } = placeholder;
    fail("INVALID_ARGUMENT", `format() ${written} needs an int of 0 or more, got ${summarize(given)}`);
  }
}

function fill(placeholder: Placeholder, values: Values): string {
  const { flags, kind } = placeholder;
  if (kind === "%") return kind;
  const width = values.size(placeholder, placeholder.width) ?? 0;
  const precision = values.size(placeholder, placeholder.precision);
  const value = values.next(placeholder);
  let written = kind === "s" ? text(value) : numberText(placeholder.written, kind, value, precision);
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

function* placeholdersIn(template: string, count: number): Generator<Placeholder> {
  // Kujo has only `%s`, `%d` and `%f`. When those take every value, the `%20s` of an address stays text.
  const matches = template.matchAll(count > countPlain(template) ? FULL : PLAIN);
  const sizeOf = (size?: string): Size => (size === undefined || size === "*" ? size : Number(size));
  for (const match of matches) {
    const [written, flags = "", width, precision] = match;
    const kind = written[written.length - 1];
    yield { at: match.index, written, flags, width: sizeOf(width), precision: sizeOf(precision), kind };
  }
}

/** By the number of values, since a loop fills the same short templates again and again. */
const known = new Map<string, Placeholder[][]>();

function knownPlaceholders(template: string, count: number): Placeholder[] {
  let byCount = known.get(template);
  if (!byCount) {
    if (known.size >= MAX_KNOWN) known.clear();
    // A string that was cut from a long one would keep all of that alive.
    known.set(intern(template), (byCount = []));
  }
  return (byCount[count] ??= Array.from(placeholdersIn(intern(template), count)));
}

export function format(template: string, given: Value[]): string {
  const isShort = template.length <= LONG_TEXT && given.length <= MAX_KNOWN_VALUES;
  const values = new Values(given);
  const out = new TextBuilder();
  let copied = 0;
  for (const placeholder of (isShort ? knownPlaceholders : placeholdersIn)(template, given.length)) {
    out.add(template.slice(copied, placeholder.at) + fill(placeholder, values));
    copied = placeholder.at + placeholder.written.length;
  }
  out.add(template.slice(copied));
  return out.finish();
}
