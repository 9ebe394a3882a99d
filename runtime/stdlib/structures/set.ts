import { native } from "../../values/builtin.js";
import { share } from "../../values/container.js";
import { ENTRY_ITEMS } from "../../values/dict.js";
import { List } from "../../values/list.js";
import { ITEM_BYTES, reserveItems } from "../../values/meter.js";
import type { Opaque } from "../../values/opaque.js";
import type { Value, Visit } from "../../values/value.js";
import { Collection } from "../support/collection.js";
import { METERED, UPDATES } from "../support/options.js";
import { ValueSet } from "../support/value-set.js";

class ScriptSet extends Collection {
  readonly typeName = "set";

  constructor(readonly members = new ValueSet()) {
    super();
  }

  static of(items: readonly Value[]): ScriptSet {
    const set = new ScriptSet();
    for (const item of items) set.members.add(share(item));
    return set;
  }

  get brackets(): [string, string] {
    return ["Set{", "}"];
  }

  get size(): number {
    return this.members.size;
  }

  toArray(): Value[] {
    reserveItems(this.size);
    return this.members.values();
  }

  override copy(): this {
    return new ScriptSet(this.members.copy()) as this;
  }

  override equals(other: Opaque): boolean {
    if (!(other instanceof ScriptSet) || other.size !== this.size) return false;
    return this.toArray().every((item) => other.members.has(item));
  }

  override trace(visit: Visit): number {
    for (const item of this.members.values()) visit(item);
    return this.size * ENTRY_ITEMS * ITEM_BYTES;
  }
}

/** The items of the first set that the second has, or lacks. */
function select(first: Value, second: Value, inSecond: boolean): ScriptSet {
  if (!(first instanceof ScriptSet && second instanceof ScriptSet)) return new ScriptSet();
  return ScriptSet.of(first.toArray().filter((item) => second.members.has(item) === inSecond));
}

export const sets = [
  native(
    "Set(items?: array) -> any",
    "A set of the distinct items, in the order first seen.",
    (list) => ScriptSet.of(list?.items ?? []),
    METERED,
  ),
  native(
    "set_add(set: any, item: any) -> any",
    "The set with the item.",
    (set, item) => {
      if (!(set instanceof ScriptSet)) return new ScriptSet();
      set.members.add(share(item));
      return set;
    },
    UPDATES,
  ),
  native(
    "set_remove(set: any, item: any) -> any",
    "The set without the item.",
    (set, item) => {
      if (!(set instanceof ScriptSet)) return new ScriptSet();
      set.members.delete(item);
      return set;
    },
    UPDATES,
  ),
  native(
    "set_has(set: any, item: any) -> bool",
    "Whether the set has the item.",
    (set, item) => set instanceof ScriptSet && set.members.has(item),
    METERED,
  ),
  native(
    "set_union(first: any, second: any) -> any",
    "The items that are in either set.",
    (first, second) => {
      if (!(first instanceof ScriptSet && second instanceof ScriptSet)) return new ScriptSet();
      for (const item of second.toArray()) first.members.add(item);
      return first;
    },
    UPDATES,
  ),
  native(
    "set_intersect(first: any, second: any) -> any",
    "The items that are in both sets.",
    (first, second) => select(first, second, true),
    METERED,
  ),
  native(
    "set_difference(first: any, second: any) -> any",
    "The items that only the first set has.",
    (first, second) => select(first, second, false),
    METERED,
  ),
  native(
    "set_to_array(set: any) -> array",
    "The items, in the order that they were added.",
    (set) => new List(set instanceof ScriptSet ? set.toArray() : []),
    METERED,
  ),
];
