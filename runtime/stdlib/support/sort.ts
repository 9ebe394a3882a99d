import { shareAll } from "../../values/container.js";
import { order } from "../../values/equality.js";
import { reserveItems, spend } from "../../values/meter.js";
import { isNumber } from "../../values/numbers.js";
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
  return (isNumber(left) && isNumber(right) && order(left, right)) || 0;
}

function isInt32(value: Value): boolean {
  return typeof value === "number" && (value | 0) === value;
}

function isOrderedNumber(value: Value): boolean {
  return typeof value === "number" && !Number.isNaN(value);
}

/** Without surrogates, JavaScript's order of strings is that of their code points. */
function isPlainText(value: Value): boolean {
  return typeof value === "string" && value.length <= LONG_TEXT && !SURROGATE.test(value);
}

function sortedNatively(items: Value[]): Value[] | undefined {
  if (items.every(isPlainText)) return items.slice().sort();
  const Numbers = items.every(isInt32) ? Int32Array : items.every(isOrderedNumber) ? Float64Array : undefined;
  if (!Numbers) return undefined;
  const numbers = new Numbers(items as number[]).sort();
  return items.map((_, i) => numbers[i]);
}

/** A stable sort into a new array. */
export function sorted(items: Value[], limited: boolean): Value[] {
  reserveItems(2 * items.length);
  const quick = items.length > 8 && !(limited && items.length > UNINTERRUPTED) && sortedNatively(items);
  if (!quick) return shareAll(items).sort(compare);
  spend(items.length * 4);
  return quick;
}
