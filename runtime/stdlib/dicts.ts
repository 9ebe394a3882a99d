import { native } from "../values/builtin.js";
import { share, shareEach } from "../values/container.js";
import { Dict, ENTRY_ITEMS, type Key } from "../values/dict.js";
import { display } from "../values/display.js";
import { List } from "../values/list.js";
import { reserveItems, spend } from "../values/meter.js";
import { isNumber, isSmallInt } from "../values/numbers.js";
import type { Value } from "../values/value.js";
import { aliased } from "./support/alias.js";
import { LENDS, METERED, UPDATES } from "./support/options.js";
import { pair, reserveLists } from "./support/lists.js";

/** The entry that a value names, if it is a string or an int. */
export function keyOf(value: Value): Key | undefined {
  if (typeof value === "string" || isSmallInt(value)) return value as Key;
  return typeof value === "bigint" ? `${value}` : undefined;
}

export function lookUp(dict: Dict, value: Value): Value | undefined {
  const key = keyOf(value);
  return key === undefined ? undefined : dict.get(key);
}

function getOr(dict: Dict, key: Value, fallback: Value): Value {
  const found = lookUp(dict, key);
  return found === undefined ? fallback : found;
}

function listValues(dict: Value): List {
  if (!(dict instanceof Dict)) return new List([]);
  spend(dict.size);
  return new List(shareEach(dict.valuesInOrder()));
}

function listEntries(dict: Value): List {
  if (!(dict instanceof Dict)) return new List([]);
  spend(dict.size);
  reserveLists(dict.size, 2);
  const keys = dict.keys();
  const entries = dict.valuesInOrder();
  for (let i = 0; i < entries.length; i++) entries[i] = pair(keys[i], entries[i]);
  return new List(entries);
}

function merge(base: Value, changes: Value): Dict {
  if (!(base instanceof Dict && changes instanceof Dict)) return new Dict();
  reserveItems(changes.size * ENTRY_ITEMS);
  changes.forEach((value, key) => base.set(key, share(value)));
  return base;
}

function invert(dict: Dict): Dict {
  reserveItems(dict.size * ENTRY_ITEMS);
  const inverted = new Dict();
  for (const [key, value] of dict.entries()) {
    spend(1);
    if (typeof value === "string" || typeof value === "boolean" || isNumber(value))
      inverted.set(display(value), key);
  }
  return inverted;
}

export const dicts = [
  native("dict() -> dict", "An empty dict.", () => new Dict(), METERED),
  native(
    "has_key(dict: any, key: any) -> int",
    "1 if the value is a dict with the key, and otherwise 0.",
    (dict, key) => (dict instanceof Dict && lookUp(dict, key) !== undefined ? 1 : 0),
    METERED,
  ),
  native(
    "get(dict: any, key: any, fallback?: any) -> any",
    "The key's value, or else the fallback or null. Null for what is not a dict.",
    (dict, key, fallback) => (dict instanceof Dict ? getOr(dict, key, fallback ?? null) : null),
    LENDS,
  ),
  native(
    "get_default(dict: dict, key: any, fallback: any) -> any",
    "The key's value, or else the fallback.",
    getOr,
    LENDS,
  ),
  native(
    "keys(dict: any) -> array",
    "The keys in sorted order. Empty for what is not a dict.",
    (dict) => new List(dict instanceof Dict ? (spend(dict.size), dict.keys()) : []),
    METERED,
  ),
  native("values(dict: any) -> array", "The values, in the order of `keys`.", listValues, METERED),
  native(
    "items(dict: any) -> array",
    "The `[key, value]` pairs, in the order of `keys`.",
    listEntries,
    METERED,
  ),
  ...aliased(
    native(
      "merge(base: any, changes: any) -> dict",
      "The entries of both dicts; those of `changes` win. Empty unless both are dicts.",
      merge,
      UPDATES,
    ),
    "update",
  ),
  native(
    "invert(dict: dict) -> dict",
    "Swaps keys and values. Only strings, numbers and bools become keys.",
    invert,
    METERED,
  ),
];
