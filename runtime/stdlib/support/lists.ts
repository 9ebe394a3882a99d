import { share } from "../../values/container.js";
import { List } from "../../values/list.js";
import { reserveItems } from "../../values/meter.js";
import type { Value } from "../../values/value.js";

/** An empty array takes about as much memory as this many items. */
const LIST_ITEMS = 11;

export function reserveLists(count: number, length: number): void {
  reserveItems(count * (LIST_ITEMS + length));
}

export function pair(first: Value, second: Value): List {
  return new List([share(first), share(second)]);
}

/** The items from `start` up to `end`, both within the array, as an array of their own. */
export function section(items: readonly Value[], start: number, end: number): List {
  reserveItems(end - start);
  const taken = items.slice(start, end);
  for (let i = 0; i < taken.length; i++) share(taken[i]);
  return new List(taken);
}
