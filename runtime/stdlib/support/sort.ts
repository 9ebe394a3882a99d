import { fail } from "../../syntax/errors.js";
import { share, shareEach } from "../../values/container.js";
import { order } from "../../values/equality.js";
import { blankItems, List } from "../../values/list.js";
import { reserveItems, spend } from "../../values/meter.js";
import { Moment } from "../../values/moment.js";
import { float, isFloat, isNumber, isSmallInt, toDouble, type Float } from "../../values/numbers.js";
import { FEW_TO_SORT, insertionSort, sortInts } from "../../values/sorting.js";
import { compareText, sortsNatively } from "../../values/text.js";
import { typeName } from "../../values/types.js";
import type { Value } from "../../values/value.js";

/** The engine's own sorts cannot be interrupted, so under limits they get only what takes milliseconds. */
const UNINTERRUPTED = 1 << 17;

function compare(left: Value, right: Value): number {
  if (typeof left === "string" && typeof right === "string") {
    spend(1 + (Math.min(left.length, right.length) >> 6));
    return compareText(left, right);
  }
  spend(1);
  if (typeof left === "number" && typeof right === "number") return left - right || 0;
  if (left instanceof List && right instanceof List)
    return compareItems(left.items, right.items, compareInArray);
  if (left instanceof Moment && right instanceof Moment) return order(left, right) || 0;
  return (isNumber(left) && isNumber(right) && order(left, right)) || 0;
}

/** Kujo leaves an array of bools as it is, so they have an order only inside arrays and as keys. */
function compareInArray(left: Value, right: Value): number {
  const areBools = typeof left === "boolean" && typeof right === "boolean";
  return areBools ? Number(left) - Number(right) : compare(left, right);
}

/** 0 for a key that is in order, and more for one that is missing and so goes last. */
function absence(key: Value): number {
  return key === null ? 2 : Number.isNaN(key instanceof Moment ? key.time : key) ? 1 : 0;
}

/** Keys without an order are refused: to count them as equal would leave the others unsorted too. */
function compareKeys(left: Value, right: Value): number {
  if (absence(left) + absence(right) > 0) return (spend(1), absence(left) - absence(right));
  if (left instanceof List && right instanceof List)
    return (spend(1), compareItems(left.items, right.items, compareKeys));
  if (left instanceof Moment && right instanceof Moment) return compare(left, right);
  const areOrdered = isNumber(left)
    ? isNumber(right)
    : typeof left === typeof right && typeof left !== "object";
  if (areOrdered) return compareInArray(left, right);
  fail("INVALID_ARGUMENT", `sort_by: cannot order the keys ${typeName(left)} and ${typeName(right)}`);
}

/** Keeps its own stack, since arrays can nest deeper than calls. */
function compareItems(left: Value[], right: Value[], compareItem: typeof compare): number {
  let outer: [left: Value[], right: Value[], next: number][] | undefined;
  for (let i = 0; ;) {
    if (i >= left.length || i >= right.length) {
      const resumed = left.length === right.length ? outer?.pop() : undefined;
      if (!resumed) return left.length - right.length;
      [left, right, i] = resumed;
      continue;
    }
    const mine = left[i];
    const theirs = right[i++];
    if (mine instanceof List && theirs instanceof List) {
      spend(1);
      (outer ??= []).push([left, right, i]);
      [left, right, i] = [mine.items, theirs.items, 0];
      continue;
    }
    const difference = compareItem(mine, theirs);
    if (difference !== 0) return difference;
  }
}

/** NaN has no place in the order, and a typed array would put -0 before 0. */
function isOrderedFloat(value: Value): boolean {
  return isFloat(value) && !Number.isNaN(value) && !Object.is(toDouble(value as Float), -0);
}

function sortedNatively(items: Value[]): Value[] | undefined {
  if (items.every(isSmallInt)) return sortInts(items.slice() as number[]);
  if (items.length <= 8) return undefined;
  if (items.every((item) => typeof item === "string" && sortsNatively(item))) return items.slice().sort();
  if (!items.every(isOrderedFloat)) return undefined;
  const floats = new Float64Array((items as Float[]).map(toDouble)).sort();
  return items.map((_, i) => float(floats[i]));
}

function merged(left: Value[], right: Value[]): Value[] {
  const all: Value[] = [];
  let [i, j] = [0, 0];
  while (i < left.length && j < right.length)
    all.push(compare(left[i], right[j]) <= 0 ? left[i++] : right[j++]);
  return all.concat(left.slice(i), right.slice(j));
}

/** A stable sort into a new array. */
export function sorted(items: Value[], limited: boolean): Value[] {
  reserveItems(2 * items.length);
  if (limited && items.length > UNINTERRUPTED) {
    const middle = items.length >> 1;
    return merged(sorted(items.slice(0, middle), true), sorted(items.slice(middle), true));
  }
  const quick = sortedNatively(items);
  if (!quick) return shareEach(items.slice()).sort(compare);
  spend(items.length * 4);
  return quick;
}

/** A stable sort into a new array, by the key at each item's index. */
export function sortedByKeys(items: Value[], keys: Value[]): Value[] {
  reserveItems(3 * items.length);
  const indices = keys.map((_, index) => index);
  const isQuick =
    keys.length <= UNINTERRUPTED && keys.every((key) => typeof key === "number" && key - key === 0);
  if (isQuick) spend(keys.length * 4);
  const compareAny = keys.every((key) => typeof key === "string") ? compare : compareKeys;
  const byKey = isQuick
    ? (a: number, b: number): number => (keys[a] as number) - (keys[b] as number)
    : (a: number, b: number): number => compareAny(keys[a], keys[b]);
  const result = blankItems(0);
  for (const index of isQuick && keys.length <= FEW_TO_SORT
    ? insertionSort(indices, byKey)
    : indices.sort(byKey))
    result.push(share(items[index]));
  return result;
}
