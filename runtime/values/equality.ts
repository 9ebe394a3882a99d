import { fail } from "../syntax/errors.js";
import { Callable } from "./callable.js";
import { Dict } from "./dict.js";
import { List } from "./list.js";
import { spend, strain } from "./meter.js";
import { Moment } from "./moment.js";
import { isInt, isNumber, toDouble, type Float, type Int } from "./numbers.js";
import { Opaque } from "./opaque.js";
import type { Slotted } from "./slots.js";
import { Struct } from "./struct.js";
import { compareText, LONG_TEXT } from "./text.js";
import { typeName } from "./types.js";
import type { Value } from "./value.js";
import { Variant } from "./variant.js";

/** The language compares finite floats within one epsilon. */
export function floatsEqual(left: number, right: number): boolean {
  return left === right || Math.abs(left - right) < Number.EPSILON;
}

/** Parts that lie deeper than this are compared afterwards, so that no stack is too small for a long chain. */
const MAX_DEPTH = 100;
/** Those parts, in pairs. */
const postponed: Value[] = [];

function allEqual(left: readonly Value[], right: readonly Value[], depth: number): boolean {
  if (left.length !== right.length) return false;
  spend(1 + (left.length >> 2));
  for (let i = 0; i < left.length; i++) if (!equalAt(left[i], right[i], depth)) return false;
  return true;
}

function listsEqual(left: List, right: List, depth: number): boolean {
  const { length } = left;
  if (length !== right.length) return false;
  // Short lists are compared where they are, since `items` would box their floats.
  if (length > 8) return allEqual(left.items, right.items, depth);
  spend(1 + (length >> 2));
  for (let i = 0; i < length; i++) if (!equalAt(left.at(i), right.at(i), depth)) return false;
  return true;
}

/** For two records that have the same keys. */
function slotsEqual(left: Slotted, right: Slotted, depth: number): boolean {
  const { length } = left.shape.keys;
  for (let slot = 0; slot < length; slot++)
    if (!equalAt(left.slot(slot), right.slot(slot), depth)) return false;
  return true;
}

function structsEqual(left: Struct, right: Struct, depth: number): boolean {
  const { keys } = left.shape;
  if (
    left.shape !== right.shape &&
    !(left.type.name === right.type.name && allEqual(keys, right.shape.keys, depth))
  )
    return false;
  spend(1 + (keys.length >> 2));
  return slotsEqual(left, right, depth);
}

function variantsEqual(left: Variant, right: Variant, depth: number): boolean {
  const { tag, size } = left.kind;
  if (tag !== right.kind.tag || size !== right.kind.size) return false;
  if (size > 0) spend(1 + (size >> 2));
  for (let i = 0; i < size; i++) if (!equalAt(left.at(i), right.at(i), depth)) return false;
  return true;
}

function dictsEqual(left: Dict, right: Dict, depth: number): boolean {
  if (left.size !== right.size) return false;
  spend(1 + left.size);
  if (left.table === undefined && left.shape === right.shape) return slotsEqual(left, right, depth);
  let same = true;
  left.forEach((value, key) => {
    const other = same ? right.get(key) : undefined;
    same = other !== undefined && equalAt(value, other, depth);
  });
  return same;
}

/** One function of the host's is a different callable on each object that it is a method of, and they are all equal. */
const hostFunctions = new WeakMap<Callable, object>();

export function registerHostFunction(callable: Callable, original: object): void {
  hostFunctions.set(callable, original);
}

function functionsEqual(left: Callable, right: Value): boolean {
  return (
    right instanceof Callable && (hostFunctions.get(left) ?? left) === (hostFunctions.get(right) ?? right)
  );
}

/** Deep equality, without operator overloading. */
export function equals(left: Value, right: Value): boolean {
  if (typeof left !== "object") return equalAt(left, right, 0);
  const others = postponed.length;
  try {
    let same = equalAt(left, right, 0);
    while (same && postponed.length > others)
      same = equalAt(postponed.pop() as Value, postponed.pop() as Value, 0);
    return same;
  } finally {
    if (postponed.length > others) postponed.length = others;
  }
}

function numberEquals(left: Int | Float, right: Value): boolean {
  if (!isNumber(right)) return false;
  return isInt(left) && isInt(right) ? left === right : floatsEqual(toDouble(left), toDouble(right));
}

function equalAt(left: Value, right: Value, depth: number): boolean {
  if (typeof left === "string") {
    if (left.length > LONG_TEXT) strain(left.length);
    return left === right;
  }
  if (typeof left === "number" && typeof right === "number") return floatsEqual(left, right);
  if (typeof left !== "object" || left === null)
    return isNumber(left) ? numberEquals(left, right) : left === right;
  if (depth++ > MAX_DEPTH) return postponed.push(right, left) > 0;
  if (left instanceof List) return right instanceof List && listsEqual(left, right, depth);
  if (left instanceof Struct) return right instanceof Struct && structsEqual(left, right, depth);
  if (left instanceof Dict) return right instanceof Dict && dictsEqual(left, right, depth);
  if (left instanceof Variant) return right instanceof Variant && variantsEqual(left, right, depth);
  if (isNumber(left)) return numberEquals(left, right);
  if (left instanceof Uint8Array) {
    if (!(right instanceof Uint8Array) || left.length !== right.length) return false;
    spend(left.length >> 4);
    return left.every((byte, i) => byte === right[i]);
  }
  if (left instanceof Callable) return functionsEqual(left, right);
  return left instanceof Opaque && right instanceof Opaque && left.equals(right);
}

export function invalidOperation(left: Value, operator: string, right: Value): never {
  const mixesText = operator === "+" && (typeof left === "string") !== (typeof right === "string");
  fail(
    "OPERATION_NOT_SUPPORTED",
    `Invalid binary operation: ${typeName(left)} ${operator} ${typeName(right)}`,
    mixesText ? 'Convert with to_string(value), or write "${value}" inside the string.' : undefined,
  );
}

/** Negative, zero or positive, or NaN when either is NaN. Only numbers, strings and dates have an order. */
export function order(left: Value, right: Value, operator = "<"): number {
  if (typeof left === "string" && typeof right === "string") return compareText(left, right);
  if (!isNumber(left) || !isNumber(right)) {
    if (left instanceof Moment && right instanceof Moment) return left.time - right.time;
    invalidOperation(left, operator, right);
  }
  const exact = isInt(left) && isInt(right);
  const a = exact ? (left as Int) : toDouble(left);
  const b = exact ? (right as Int) : toDouble(right);
  return a < b ? -1 : a > b ? 1 : a === b ? 0 : NaN;
}
