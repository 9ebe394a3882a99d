import { fail } from "../syntax/errors.js";
import { native } from "../values/builtin.js";
import { Container } from "../values/container.js";
import { Dict } from "../values/dict.js";
import { equals } from "../values/equality.js";
import { List } from "../values/list.js";
import { isTruthy } from "../values/types.js";
import type { Value } from "../values/value.js";
import { lookUp } from "./dicts.js";
import { excerpt, summarize } from "./support/describe.js";
import { METERED } from "./support/options.js";
import { findText } from "./support/search.js";

function failed(problem: string, hint?: string): never {
  fail("ASSERTION", `Assertion failed: ${problem}`, hint);
}

function assertEqual(actual: Value, expected: Value): boolean {
  if (equals(actual, expected)) return true;
  // The message gives only the size of a collection.
  const hint =
    actual instanceof Container ? `Expected ${excerpt(expected)}, got ${excerpt(actual)}.` : undefined;
  failed(`expected ${summarize(expected)}, got ${summarize(actual)}`, hint);
}

function holds(collection: List | Dict | string, item: Value): boolean {
  if (collection instanceof List) return collection.items.some((held) => equals(held, item));
  if (collection instanceof Dict) return lookUp(collection, item) !== undefined;
  return typeof item === "string" && findText(collection, item, 0) >= 0;
}

export const assertions = [
  native(
    "assert(condition: any, message?: any) -> bool",
    "Throws the message unless the condition is truthy.",
    (condition, message) =>
      isTruthy(condition) || fail("ASSERTION", typeof message === "string" ? message : "Assertion failed"),
    METERED,
  ),
  native(
    "assert_equal(actual: any, expected: any) -> bool",
    "Throws unless the two are equal.",
    assertEqual,
    METERED,
  ),
  native(
    "assert_true(value: bool) -> bool",
    "Throws unless the value is `true`.",
    (value) => value || failed("expected true, got false"),
  ),
  native(
    "assert_false(value: bool) -> bool",
    "Throws unless the value is `false`.",
    (value) => !value || failed("expected false, got true"),
  ),
  native(
    "assert_contains(collection: array | dict | string, item: any) -> bool",
    "Throws unless the array has the item, the dict the key, or the string the text.",
    (collection, item) =>
      holds(collection, item) || failed(`${summarize(collection)} does not contain ${summarize(item)}`),
  ),
  native("error(message: any) -> null", "Throws an error with the message.", (message) =>
    fail("BASIC", typeof message === "string" ? message : summarize(message)),
  ),
];
