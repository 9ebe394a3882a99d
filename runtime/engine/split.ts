// While generated code computes with a value of unknown type, it holds it in two variables: a bare number, and
// a kind. No intermediate float is then boxed, and where only ints turn up, the engine folds the kinds away.
import { float, isSmallInt, WholeFloat } from "../values/numbers.js";
import type { Value } from "../values/value.js";

/** 0 for an int and 1 for a float. Any other value, a bigint included, is its own kind. */
export type Kind = 0 | 1 | Exclude<Value, number | WholeFloat>;

export function kindOf(value: Value): Kind {
  if (typeof value === "number") return isSmallInt(value) ? 0 : 1;
  return value instanceof WholeFloat ? 1 : value;
}

export function numberOf(value: Value): number {
  return typeof value === "number" ? value : value instanceof WholeFloat ? value.value : 0;
}

export function join(number: number, kind: Kind): Value {
  return kind === 0 ? number : kind === 1 ? float(number) : kind;
}
