import { fail } from "../syntax/errors.js";
import { native } from "../values/builtin.js";
import { share, shareEach } from "../values/container.js";
import { joinLists } from "../values/joining.js";
import { blankItems, List } from "../values/list.js";
import { grow, ITEM_BYTES, reserveItems, spend } from "../values/meter.js";
import {
  float,
  int,
  isFloat,
  isInt,
  isNumber,
  isSmallInt,
  toDouble,
  WholeFloat,
  type Float,
  type Int,
} from "../values/numbers.js";
import type { Value } from "../values/value.js";
import { aliased } from "./support/alias.js";
import { whole } from "./support/counts.js";
import { cutting, pair, reserveLists, section, without } from "./support/lists.js";
import { truncateToInt } from "./support/numerals.js";
import { METERED, UPDATES } from "./support/options.js";
import { sorted } from "./support/sort.js";
import { ValueSet } from "./support/value-set.js";

function push(list: List, item: Value): List {
  grow(ITEM_BYTES, list.length * ITEM_BYTES);
  list.push(item);
  return list;
}

function position(name: string, index: number, length: number, last: number): number {
  const at = whole(index);
  if (at < 0 || at > last) {
    fail("INDEX_OUT_OF_BOUNDS", `${name}() index ${at} out of bounds for array of length ${length}`);
  }
  if (at > 0) spend((length - at) >> 4);
  return at;
}

function insert(list: List, index: number, item: Value): List {
  const { length } = list;
  const at = position("insert", index, length, length);
  grow(ITEM_BYTES, length * ITEM_BYTES);
  if (at === length) list.push(item);
  else if (at === 0) list.prepend(item);
  else list.edit().splice(at, 0, item);
  return list;
}

function removeAt(list: List, index: number): List {
  return new List(without(list, position("remove_at", index, list.length, list.length - 1)));
}

function flatten({ items }: List): List {
  let length = 0;
  for (const item of items) length += item instanceof List ? item.length : 1;
  reserveItems(length);
  spend((items.length + length) >> 2);
  const flat: Value[] = [];
  for (const item of items) {
    if (item instanceof List) for (const inner of item.items) flat.push(share(inner));
    else flat.push(share(item));
  }
  return new List(flat);
}

/** An array of `count` arrays, each with about `length` items. */
function listsOf(count: number, length: number, make: (index: number) => List): List {
  reserveLists(count, length);
  const lists: Value[] = [];
  for (let i = 0; i < count; i++) {
    spend(1);
    lists.push(make(i));
  }
  return new List(lists);
}

function chunk({ items }: List, size: number): List {
  if (whole(size) <= 0) return new List([section(items, 0, items.length)]);
  const step = Math.min(whole(size), items.length || 1);
  return listsOf(Math.ceil(items.length / step), step, (i) =>
    section(items, i * step, Math.min((i + 1) * step, items.length)),
  );
}

function windows({ items }: List, size: number): List {
  const width = whole(size);
  if (width <= 0 || width > items.length) return new List([]);
  return listsOf(items.length - width + 1, width, (i) => section(items, i, i + width));
}

function countWithin(count: number, { length }: List): number {
  return Math.min(Math.max(whole(count), 0), length);
}

function rangeBound(value: Int | Float): Int {
  if (isInt(value)) return value as Int;
  if (!Number.isFinite(toDouble(value)))
    fail("INVALID_ARGUMENT", "range() requires finite numeric arguments");
  return truncateToInt(toDouble(value));
}

function range(first: Int | Float, second: Int | Float | undefined, third: Int | Float | undefined): List {
  const start = second === undefined ? 0 : rangeBound(first);
  const stop = rangeBound(second ?? first);
  const step = rangeBound(third ?? 1);
  if (step === 0) fail("INVALID_ARGUMENT", "range() step cannot be zero");
  const items = blankItems(0);
  if (typeof start === "number" && typeof stop === "number" && typeof step === "number") {
    const count = Math.max(0, Math.ceil((stop - start) / step));
    reserveItems(count);
    // Growing a large array step by step takes three times as long.
    if (count > 1000 && count < 2 ** 25) items.length = count;
    for (let value = start, i = 0; step > 0 ? value < stop : value > stop; value += step) {
      items[i++] = value;
      if ((i & 0xffff) === 0) spend(0x1000);
    }
  } else {
    const stride = BigInt(step);
    reserveItems(4 * Math.max(0, Number((BigInt(stop) - BigInt(start)) / stride)));
    for (let value = BigInt(start); step > 0 ? value < stop : value > stop; value += stride) {
      spend(1);
      items.push(int(value));
    }
  }
  return new List(items);
}

function sum(list: List): Int | Float {
  spend(list.length >> 2);
  if (list.floats.length > 0) return float(list.floats.reduce((total, item) => total + item, 0));
  const { items } = list;
  let total: Int = 0;
  let i = 0;
  for (; i < items.length && !isFloat(items[i]); i++) {
    const item = items[i] as Int;
    if (typeof total === "number" && typeof item === "number" && isSmallInt(total + item)) total += item;
    else if (isInt(item)) total = int(BigInt(total) + BigInt(item));
  }
  if (i === items.length) return total;
  let approximate = Number(total);
  for (; i < items.length; i++) {
    const item = items[i];
    if (isNumber(item)) approximate += toDouble(item);
  }
  return float(approximate);
}

function unique({ items }: List): List {
  // As in a search, `1.0` is not `1`.
  const wholeFloats = new ValueSet();
  const others = new ValueSet();
  return new List(
    shareEach(items.filter((item) => (item instanceof WholeFloat ? wholeFloats : others).add(item))),
  );
}

export const arrays = [
  native("array(...items: any) -> array", "An array of the arguments.", (items) => new List(items)),
  native(
    "range(start: number, stop?: number, step?: number) -> array",
    "The ints from `start` up to `stop`. With one argument, from 0 up to it.",
    range,
    METERED,
  ),
  ...aliased(
    native("push(items: array, item: any) -> array", "The array with the item at its end.", push, UPDATES),
    "append",
  ),
  native(
    "pop(items: array) -> array",
    "`[rest, last]`. The last item of an empty array is 0.",
    (list) => new List([list, list.length > 0 ? list.pop() : 0]),
    UPDATES,
  ),
  native(
    "insert(items: array, index: int | float, item: any) -> array",
    "The array with the item put in at the index.",
    insert,
    UPDATES,
  ),
  native(
    "remove_at(items: array, index: int | float) -> array",
    "`[rest, item]`, for the item at the index.",
    removeAt,
    UPDATES,
  ),
  native("concat(first: array, second: array) -> array", "The items of both arrays.", joinLists, UPDATES),
  native(
    "take(items: array, count: int | float) -> array",
    "The first `count` items.",
    ...cutting((list, count: number) => [0, countWithin(count, list)]),
  ),
  native(
    "skip(items: array, count: int | float) -> array",
    "All but the first `count` items.",
    ...cutting((list, count: number) => [countWithin(count, list), list.length]),
  ),
  native(
    "sort(items: array) -> array",
    "Numbers or strings in rising order, and arrays item by item. Other items count as equal, and keep their order.",
    ({ items }, vm) => new List(sorted(items, vm.meter.counts)),
    METERED,
  ),
  native("unique(items: array) -> array", "The first of each set of equal items.", unique, METERED),
  native(
    "sum(items: array) -> number",
    "The total of the numbers: an int unless one is a float.",
    sum,
    METERED,
  ),
  native(
    "flatten(items: array) -> array",
    "The array with one level of nesting taken out.",
    flatten,
    METERED,
  ),
  native(
    "chunk(items: array, size: int | float) -> array",
    "The items in arrays of this size; the last may be shorter.",
    chunk,
    METERED,
  ),
  native(
    "windows(items: array, size: int | float) -> array",
    "Every run of `size` neighbouring items.",
    windows,
    METERED,
  ),
  native(
    "zip(first: array, second: array) -> array",
    "Pairs of the items at each index that both arrays have.",
    (first, second) =>
      listsOf(Math.min(first.items.length, second.items.length), 2, (i) =>
        pair(first.items[i], second.items[i]),
      ),
    METERED,
  ),
  native(
    "enumerate(items: array) -> array",
    "The `[index, item]` pairs.",
    ({ items }) => listsOf(items.length, 2, (i) => pair(i, items[i])),
    METERED,
  ),
];
