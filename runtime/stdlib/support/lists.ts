import type { BuiltinOptions } from "../../values/builtin.js";
import { share } from "../../values/container.js";
import { List } from "../../values/list.js";
import { reserveItems } from "../../values/meter.js";
import type { Value } from "../../values/value.js";
import { METERED } from "./options.js";

/** Up to this length, moving every item along is quicker than a view that leaves out the first. */
const SHORT_QUEUE = 64;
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

/** `[rest, item]`, for the item at the index. The list must be owned. Either end costs no more than the item. */
export function without(list: List, index: number): [List, Value] {
  if (index === list.length - 1) return [list, list.pop()];
  if (index > 0 || list.length <= SHORT_QUEUE) return [list, list.edit().splice(index, 1)[0]];
  const first = share(list.at(0));
  return [list.narrow(1, list.length), first];
}

/** The body and options of a builtin that gives the items between two bounds, in place if it may. */
export function cutting<Args extends unknown[]>(
  bounds: (list: List, ...args: Args) => [number, number],
): [(list: List, ...args: Args) => List, BuiltinOptions] {
  const consuming = (list: List, ...args: Args): List => list.narrow(...bounds(list, ...args));
  return [(list, ...args) => list.section(...bounds(list, ...args)), { ...METERED, consuming }];
}
