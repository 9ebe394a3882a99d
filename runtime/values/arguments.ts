import type { Parameter, Signature } from "../../wasm-abi/signature.js";
import { fail } from "../syntax/errors.js";
import { Callable } from "./callable.js";
import { Dict } from "./dict.js";
import { List, NO_FLOATS } from "./list.js";
import { isInt, isNumber } from "./numbers.js";
import { Opaque } from "./opaque.js";
import { typeName } from "./types.js";
import type { Value } from "./value.js";

type Test = (value: Value) => boolean;

const TESTS = new Map<string, Test>([
  ["any", () => true],
  ["int", isInt],
  ["int64", isInt],
  ["float", isNumber],
  ["number", isNumber],
  ["string", (value) => typeof value === "string"],
  ["array", (value) => value instanceof List],
  ["dict", (value) => value instanceof Dict],
  ["func", (value) => value instanceof Callable],
  ["int[]", (value) => value instanceof List && value.items.every(isInt)],
  [
    "float[]",
    (value) => value instanceof List && (value.floats !== NO_FLOATS || value.items.every(isNumber)),
  ],
]);

/** Whether a value fits a parameter. A type name that is not special here is matched against `type()`. */
export function parameterTest({ type }: Parameter): Test {
  const tests = type.names.map(
    (name): Test =>
      TESTS.get(name) ??
      ((value) => typeName(value) === name && !(value instanceof Opaque && value.isForeign)),
  );
  return tests.length === 1 ? tests[0] : (value) => tests.some((test) => test(value));
}

export function wrongArgumentCount(name: string, min: number, max: number, given: number): never {
  const expected = min === max ? `${min}` : max === Infinity ? `at least ${min}` : `${min} to ${max}`;
  fail("INVALID_ARGUMENT", `${name} expects ${expected} arguments, got ${given}`);
}

export function checkArgumentCount(name: string, signature: Signature, given: number): void {
  const { minArguments, maxArguments } = signature;
  if (given < minArguments || given > maxArguments)
    wrongArgumentCount(name, minArguments, maxArguments, given);
}

export function wrongArgumentType(name: string, parameter: Parameter, value: Value): never {
  const { names } = parameter.type;
  const itemTest = names.includes("int[]") ? isInt : names.includes("float[]") ? isNumber : undefined;
  const misfit = itemTest && value instanceof List ? value.items.findIndex((item) => !itemTest(item)) : -1;
  const got =
    misfit < 0
      ? typeName(value)
      : `an array with ${typeName((value as List).items[misfit])} at index ${misfit}`;
  const expected = names.join(" or ").replace("int64", "int");
  fail("INVALID_ARGUMENT", `${name}: argument '${parameter.name}' must be ${expected}, got ${got}`);
}
