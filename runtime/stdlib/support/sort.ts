import { shareAll } from "../../values/container.js";
import { order } from "../../values/equality.js";
import { reserveItems, spend } from "../../values/meter.js";
import { float, isFloat, isNumber, isSmallInt, toDouble, type Float } from "../../values/numbers.js";
import { compareText, LONG_TEXT } from "../../values/text.js";
import type { Value } from "../../values/value.js";

/** The engine's own sorts cannot be interrupted, so under limits they get only what takes milliseconds. */
const UNINTERRUPTED = 1 << 17;
const SURROGATE = /[\ud800-\udfff]/;

function compare(left: Value, right: Value): number {
  if (typeof left === "string" && typeof right === "string") {
    spend(1 + (Math.min(left.length, right.length) >> 6));
    return compareText(left, right);
  }
  spend(1);
  if (typeof left === "number" && typeof right === "number") return left - right || 0;
  return (isNumber(left) && isNumber(right) && order(left, right)) || 0;
}

function isInt32(value: Value): boolean {
  return typeof value === "number" && (value | 0) === value;
}

/** NaN has no place in the order, and a typed array would put -0 before 0. */
function isOrderedFloat(value: Value): boolean {
  return isFloat(value) && !Number.isNaN(value) && !Object.is(toDouble(value as Float), -0);
}

/** Without surrogates, JavaScript's order of strings is that of their code points. */
function isPlainText(value: Value): boolean {
  return typeof value === "string" && value.length <= LONG_TEXT && !SURROGATE.test(value);
}

function sortedNatively(items: Value[]): Value[] | undefined {
  if (items.every(isPlainText)) return items.slice().sort();
  if (items.every(isSmallInt)) {
    const ints = new (items.every(isInt32) ? Int32Array : Float64Array)(items as number[]).sort();
    return items.map((_, i) => ints[i]);
  }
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
  const quick = items.length > 8 && sortedNatively(items);
  if (!quick) return shareAll(items).sort(compare);
  spend(items.length * 4);
  return quick;
}
