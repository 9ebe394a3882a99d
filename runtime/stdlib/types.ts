import { fail } from "../syntax/errors.js";
import { native, type Builtin } from "../values/builtin.js";
import { Callable } from "../values/callable.js";
import { Dict } from "../values/dict.js";
import { display } from "../values/display.js";
import { List } from "../values/list.js";
import { spend } from "../values/meter.js";
import { isFloat, isInt, isNumber, toDouble, type Int } from "../values/numbers.js";
import { isTruthy, typeName } from "../values/types.js";
import type { Value } from "../values/value.js";
import { aliased } from "./support/alias.js";
import { excerpt } from "./support/describe.js";
import { readFloat, readInt, truncateToInt } from "./support/numerals.js";
import { METERED } from "./support/options.js";
import { trim } from "./support/whitespace.js";

function predicate(name: string, what: string, test: (value: Value | undefined) => boolean): Builtin {
  return native(`${name as "f"}(value?: any) -> bool`, `Whether the value is ${what}.`, test, METERED);
}

function cannotConvert(value: Value, type: string): never {
  fail(
    "INVALID_ARGUMENT",
    `Cannot convert ${typeof value === "string" ? `'${excerpt(value)}'` : typeName(value)} to ${type}`,
  );
}

function numeral(text: string): string {
  spend(text.length >> 4);
  return trim(text);
}

function toInt(value: Value): Int {
  if (isNumber(value)) return typeof value === "bigint" ? value : truncateToInt(toDouble(value));
  if (typeof value === "boolean") return value ? 1 : 0;
  return (typeof value === "string" ? readInt(numeral(value)) : undefined) ?? cannotConvert(value, "int");
}

function toFloat(value: Value): number {
  if (isNumber(value)) return toDouble(value);
  if (typeof value === "boolean") return value ? 1 : 0;
  return (typeof value === "string" ? readFloat(numeral(value)) : undefined) ?? cannotConvert(value, "float");
}

export const types = [
  ...aliased(
    native("type(value: any) -> string", "The name of the value's type.", typeName, METERED),
    "type_of",
  ),
  predicate("is_int", "an int", isInt),
  predicate("is_float", "a float", isFloat),
  predicate("is_string", "a string", (value) => typeof value === "string"),
  predicate("is_bool", "a bool", (value) => typeof value === "boolean"),
  predicate("is_null", "null", (value) => value === null),
  predicate("is_array", "an array", (value) => value instanceof List),
  predicate("is_dict", "a dict", (value) => value instanceof Dict),
  predicate("is_function", "a function", (value) => value instanceof Callable),
  native("is_truthy(value: any) -> bool", "Whether `if` takes the value for true.", isTruthy, METERED),
  ...aliased(
    native("to_string(value: any) -> string", "The text that `print` shows.", display, METERED),
    "str",
  ),
  native(
    "to_int(value: any) -> int",
    "A number without its fraction, a string's digits, or a bool as 1 or 0.",
    toInt,
    METERED,
  ),
  native("to_float(value: any) -> float", "A number, a string or a bool as a float.", toFloat, METERED),
  native(
    "to_bool(value: any) -> bool",
    'Like `is_truthy`, but the strings "0" and "false", in any case, are false.',
    (value) => isTruthy(value) && !(typeof value === "string" && /^(?:0|false)$/i.test(value)),
    METERED,
  ),
  native(
    "parse_int(text: string) -> int",
    "The int that the text spells in decimal. Spaces around it are ignored.",
    (text) =>
      readInt(text) ??
      readInt(trim(text)) ??
      fail("INVALID_DATA", `Cannot parse '${excerpt(text)}' as integer`),
  ),
  native(
    "parse_float(text: string) -> float",
    "The float that the text spells. Spaces around it are ignored.",
    (text) => readFloat(trim(text)) ?? fail("INVALID_DATA", `Cannot parse '${excerpt(text)}' as float`),
  ),
];
