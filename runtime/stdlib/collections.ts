// Builtins that take more than one kind of collection.
import { fail } from "../syntax/errors.js";
import { native } from "../values/builtin.js";
import { isExclusive, share } from "../values/container.js";
import { Dict } from "../values/dict.js";
import { equals } from "../values/equality.js";
import { List } from "../values/list.js";
import { reserve, spend, strain } from "../values/meter.js";
import { WholeFloat } from "../values/numbers.js";
import { characterCount, LONG_TEXT } from "../values/text.js";
import { typeName } from "../values/types.js";
import type { Value } from "../values/value.js";
import { keyOf, lookUp } from "./dicts.js";
import { reverseText } from "./strings.js";
import { Collection } from "./support/collection.js";
import { whole } from "./support/counts.js";
import { cutting, without } from "./support/lists.js";
import { METERED, UPDATES } from "./support/options.js";
import { findText } from "./support/search.js";

function otherLength(value: Value): number {
  if (value instanceof Dict || value instanceof Collection) return value.size;
  if (value instanceof Uint8Array) return value.length;
  const message = "len() requires an array, dict, bytes, set, queue, stack, or string";
  fail("INVALID_ARGUMENT", message, `It was given ${typeName(value)}.`);
}

/** Unlike `==`, a search does not take `1.0` for `1`. */
function indexOfItem(list: List, item: Value): number {
  const isPlain = typeof item !== "object" && !(typeof item === "string" && item.length > LONG_TEXT);
  const matches = (held: Value): boolean =>
    item instanceof WholeFloat
      ? held instanceof WholeFloat && held.value === item.value
      : isPlain
        ? held === item
        : equals(held, item);
  let found = 0;
  if (isPlain && list.store.length > 0) found = list.store.indexOf(item);
  else while (found < list.length && !matches(list.at(found))) found++;
  spend((found < 0 ? list.length : found) >> 2);
  return found < list.length ? found : -1;
}

function offsetOfText(name: string, text: string, needle: Value): number {
  if (typeof needle === "string") return findText(text, needle, 0);
  fail("INVALID_ARGUMENT", `${name}() searches a string for a string, not for ${typeName(needle)}`);
}

function contains(collection: string | List | Dict, item: Value): boolean | number {
  if (typeof collection === "string") return offsetOfText("contains", collection, item) >= 0 ? 1 : 0;
  if (collection instanceof List) return indexOfItem(collection, item) >= 0;
  return lookUp(collection, item) !== undefined;
}

function indexOf(collection: string | List, item: Value): number {
  if (collection instanceof List) return indexOfItem(collection, item);
  const offset = offsetOfText("index_of", collection, item);
  if (offset <= 0 || characterCount(collection) === collection.length) return offset;
  strain(offset);
  let index = 0;
  for (let at = 0; at < offset; at += (collection.codePointAt(at) as number) > 0xffff ? 2 : 1) index++;
  return index;
}

function bound(index: number, length: number): number {
  const at = whole(index);
  return at < 0 ? Math.max(0, length + at) : Math.min(at, length);
}

function bounds({ length }: List | Uint8Array, start: number, end: number): [number, number] {
  const from = bound(start, length);
  return [from, Math.max(from, bound(end, length))];
}

const [sliceList, SLICING] = cutting(bounds);

function slice(sequence: List | Uint8Array, start: number, end: number): List | Uint8Array {
  if (sequence instanceof List) return sliceList(sequence, start, end);
  const [from, to] = bounds(sequence, start, end);
  reserve(to - from);
  return sequence.slice(from, to);
}

function remove(collection: List | Dict, item: Value): List {
  if (collection instanceof List) {
    const index = indexOfItem(collection, item);
    if (index > 0) spend(collection.length >> 4);
    return index < 0 ? collection : without(collection, index)[0];
  }
  const key = keyOf(item);
  if (key === undefined)
    fail("INVALID_ARGUMENT", `remove() needs a string or an int as a key, got ${typeName(item)}`);
  const removed = collection.get(key);
  if (!isExclusive(collection)) share(removed);
  collection.delete(key);
  return new List([collection, removed === undefined ? 0 : removed]);
}

export const collections = [
  native(
    "len(value: any) -> int",
    "The number of characters, items, entries or bytes.",
    (value) =>
      value instanceof List
        ? value.length
        : typeof value === "string"
          ? characterCount(value)
          : otherLength(value),
    METERED,
  ),
  native(
    "contains(collection: string | array | dict, item: any) -> bool | int",
    "Whether the array has the item, or the dict the key. For text in a string, 1 or 0.",
    contains,
    METERED,
  ),
  native(
    "index_of(collection: string | array, item: any) -> int",
    "Where the item or text first occurs, or -1.",
    indexOf,
    METERED,
  ),
  native(
    "slice(sequence: array | bytes, start: int | float, end: int | float) -> array | bytes",
    "The part from `start` up to `end`. A negative index counts from the end.",
    slice,
    SLICING,
  ),
  native(
    "reverse(sequence: array | string) -> array | string",
    "The items or characters in reverse order.",
    (sequence) => {
      if (typeof sequence === "string") return reverseText(sequence);
      spend(sequence.length >> 3);
      (sequence.floats.length > 0 && isExclusive(sequence) ? sequence.floats : sequence.edit()).reverse();
      return sequence;
    },
    UPDATES,
  ),
  native(
    "remove(collection: array | dict, item: any) -> array",
    "An array without the first such item. For a dict, `[rest, value]`, with 0 for a missing key.",
    remove,
    UPDATES,
  ),
  native(
    "clear(collection: array | dict) -> array | dict",
    "An empty collection of the same type.",
    (collection) => (collection instanceof List ? new List([]) : new Dict()),
    METERED,
  ),
];
