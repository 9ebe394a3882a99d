import { fail } from "../syntax/errors.js";
import { Container, GUARDED, share } from "./container.js";
import { copyRecord } from "./layout.js";
import { blankItems } from "./list.js";
import { reserveItems, strain } from "./meter.js";
import { Shape } from "./shape.js";
import { Slotted } from "./slots.js";
import { sortInts } from "./sorting.js";
import { Table } from "./table.js";
import { sortTexts } from "./text.js";
import { thaw } from "./thaw.js";
import type { Value } from "./value.js";

export { ENTRY_ITEMS } from "./table.js";

/** A string, or a safe integer, which names the same entry as its digits do. */
export type Key = string | number;

const EMPTY = new Shape([]);
export const INT_KEYS = new Shape([]);
export const TEXT_KEYS = new Shape([]);
/** V8 refuses a larger Map. */
const MAX_ENTRIES = 2 ** 24 - 1;
/** Looking up a longer key takes time that a meter has to hear of. */
export const LONG_KEY = 1024;

/**
 * A script's dict. One made by a literal is a record, with the slots of a shape. Removing a key, or adding one
 * other than as engine/growth.ts does, moves the values to a table; the shape then only says what the table's keys are: all ints until it is given a
 * string, and all strings from then on.
 */
export class Dict extends Slotted {
  /** A record lacks these two. */
  table: Table<Key, Value> | undefined = undefined;
  /** The table's keys, if it has had none removed since and has no more now. */
  private sortedKeys: readonly Key[] | undefined = undefined;

  constructor(shape = EMPTY) {
    super(shape);
  }

  static from(entries: Iterable<readonly [Key, Value]>): Dict {
    const dict = new Dict();
    for (const [key, value] of entries) dict.set(key, value);
    return dict;
  }

  /** For keys written in Scruff's own source; a program's keys go through `from`. */
  static of(fields: Record<string, Value>): Dict {
    return Dict.from(Object.entries(fields));
  }

  get size(): number {
    return this.table === undefined ? this.shape.keys.length : this.table.size;
  }

  get(key: Key): Value | undefined {
    const { table } = this;
    if (table !== undefined) return table.get(this.tableKey(key));
    const slot = this.shape.slotOf(typeof key === "string" ? key : `${key}`);
    return slot === undefined ? undefined : this.slot(slot);
  }

  has(key: Key): boolean {
    return this.get(key) !== undefined;
  }

  set(key: Key, value: Value): void {
    let { table } = this;
    if (table === undefined) {
      const slot = this.shape.slotOf(typeof key === "string" ? key : `${key}`);
      if (slot !== undefined) return this.setSlot(slot, value);
      table = this.moveToTable();
    }
    if (this.shape === INT_KEYS && typeof key === "string") {
      if (table.size > 0) table.map = new Map(Array.from(table.whole(), ([old, held]) => [`${old}`, held]));
      this.shape = TEXT_KEYS;
      this.sortedKeys = undefined;
    }
    if (table.size >= MAX_ENTRIES) fail("MEMORY_LIMIT", "A dict grew past the engine's memory limit");
    table.set(this.tableKey(key), value);
    if (table.log === null) this.aliases &= ~GUARDED;
  }

  /** The entry of a dict that has a table, made ready to be changed in place. The dict must be owned. */
  ownEntry(table: Table<Key, Value>, given: Key): Value | undefined {
    const key = this.tableKey(given);
    const held = table.get(key);
    if (!(held instanceof Container) || (this.aliases === 0 && (held.aliases & ~GUARDED) === 0)) return held;
    const owned = (this.aliases === 0 ? held : share(held)).copy();
    table.replace(key, owned, held);
    if (table.log === null) this.aliases &= ~GUARDED;
    return owned;
  }

  delete(key: Key): boolean {
    if (!this.has(key)) return false;
    (this.table ?? this.moveToTable()).set(this.tableKey(key), undefined);
    this.sortedKeys = undefined;
    return true;
  }

  /** In the order that programs see: by number if every key was given as an int, and otherwise by text. */
  keys(): string[] {
    if (this.table === undefined) return this.shape.keys.slice();
    const keys = this.keysInOrder(this.table);
    return this.shape === INT_KEYS ? keys.map((key) => `${key}`) : (keys.slice() as string[]);
  }

  /** The values, in the order of `keys`. The array is new. */
  valuesInOrder(): Value[] {
    const { table } = this;
    if (table === undefined) return this.values;
    const values = blankItems(0);
    for (const key of this.keysInOrder(table)) values.push(table.get(key) as Value);
    return values;
  }

  /** In the order of `keys`. */
  entries(): [string, Value][] {
    const values = this.valuesInOrder();
    return this.keys().map((key, i) => [key, values[i]]);
  }

  /** In no set order, and without the cost of sorting. */
  forEach(visit: (value: Value, key: Key) => void): void {
    if (this.table !== undefined) this.table.whole().forEach((value, key) => visit(value, key));
    else this.shape.keys.forEach((key, slot) => visit(this.slot(slot), key));
  }

  copy(): this {
    if (this.table === undefined) return this.shape === EMPTY ? (new Dict() as this) : copyRecord(this);
    const twin = new Dict(this.shape);
    twin.table = this.table.copy();
    twin.sortedKeys = this.sortedKeys;
    if (this.table.log !== null) {
      this.aliases |= GUARDED;
      twin.aliases = GUARDED;
    }
    return twin as this;
  }

  private keysInOrder(table: Table<Key, Value>): readonly Key[] {
    reserveItems(table.size);
    if (this.sortedKeys?.length === table.size) return this.sortedKeys;
    const keys = blankItems(0) as Key[];
    for (const key of table.whole().keys()) keys.push(key);
    return (this.sortedKeys =
      this.shape === INT_KEYS ? sortInts(keys as number[]) : sortTexts(keys as string[]));
  }

  private tableKey(key: Key): Key {
    if (typeof key === "number") return this.shape === INT_KEYS ? key : `${key}`;
    if (key.length > LONG_KEY) strain(key.length);
    return this.shape === INT_KEYS && String(Number(key)) === key ? Number(key) : key;
  }

  private moveToTable(): Table<Key, Value> {
    const table = new Table<Key, Value>();
    this.shape.keys.forEach((key, slot) => {
      table.map.set(key, this.slot(slot));
      this.setSlot(slot, undefined);
    });
    this.shape = table.size === 0 ? INT_KEYS : TEXT_KEYS;
    return (this.table = table);
  }
}
thaw(new Dict());
