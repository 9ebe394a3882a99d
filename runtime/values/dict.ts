import { fail } from "../syntax/errors.js";
import { share } from "./container.js";
import { reserveItems, strain } from "./meter.js";
import { Shape } from "./shape.js";
import { sizesOf, Slotted } from "./slots.js";
import { compareText } from "./text.js";
import type { Value } from "./value.js";

/** A string, or a safe integer, which names the same entry as its digits do. */
export type Key = string | number;

const [EMPTY, INT_KEYS, TEXT_KEYS] = [new Shape([]), new Shape([]), new Shape([])];
/** V8 refuses a larger Map. */
const MAX_ENTRIES = 2 ** 24 - 1;
/** A table entry takes about as much memory as this many array items. */
export const ENTRY_ITEMS = 5;

type Table = Map<Key, Value>;

/**
 * A script's dict. One made by a literal keeps its values in the slots of a shape. Adding or removing a key
 * moves them to a table, which takes the first slot; the shape then only says what the table's keys are: all
 * ints until it is given a string, and all strings from then on.
 */
export class Dict extends Slotted {
  private s0: Value | Table = null;

  constructor(shape = EMPTY) {
    super(shape);
  }

  private get table(): Table | null {
    return this.shape === TEXT_KEYS || this.shape === INT_KEYS ? (this.s0 as Table) : null;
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
    return this.table === null ? this.shape.keys.length : this.table.size;
  }

  get(key: Key): Value | undefined {
    const { table } = this;
    if (table !== null) return table.get(this.tableKey(key));
    const slot = this.shape.slotOf(String(key));
    return slot === undefined ? undefined : this.slot(slot);
  }

  has(key: Key): boolean {
    return this.get(key) !== undefined;
  }

  set(key: Key, value: Value): void {
    let table = this.table;
    if (table === null) {
      const slot = this.shape.slotOf(String(key));
      if (slot !== undefined) return this.setSlot(slot, value);
      table = this.moveToTable();
    }
    if (this.shape === INT_KEYS && typeof key === "string") {
      table = this.s0 = new Map(Array.from(table, ([old, held]) => [String(old), held]));
      this.shape = TEXT_KEYS;
    }
    if (table.size >= MAX_ENTRIES) fail("MEMORY_LIMIT", "A dict grew past the engine's memory limit");
    table.set(this.tableKey(key), value);
  }

  delete(key: Key): boolean {
    return this.has(key) && (this.table ?? this.moveToTable()).delete(this.tableKey(key));
  }

  /** In the order that programs see: by number if every key was given as an int, and otherwise by text. */
  keys(): string[] {
    if (this.table === null) return this.shape.keys.slice();
    reserveItems(this.table.size);
    const keys = Array.from(this.table.keys());
    if (this.shape === INT_KEYS) return (keys as number[]).sort((a, b) => a - b).map(String);
    return (keys as string[]).sort(compareText);
  }

  /** In the order of `keys`. */
  entries(): [string, Value][] {
    return this.keys().map((key) => [key, this.get(key) as Value]);
  }

  /** In no set order, and without the cost of sorting. */
  forEach(visit: (value: Value, key: Key) => void): void {
    if (this.table !== null) this.table.forEach((value, key) => visit(value, key));
    else this.shape.keys.forEach((key, slot) => visit(this.slot(slot), key));
  }

  copy(): this {
    reserveItems(this.size * ENTRY_ITEMS);
    if (this.table === null) return this.cloneSlots();
    for (const value of this.table.values()) share(value);
    const twin = new Dict(this.shape);
    twin.s0 = new Map(this.table);
    return twin as this;
  }

  private tableKey(key: Key): Key {
    if (typeof key === "number") return this.shape === INT_KEYS ? key : String(key);
    if (key.length > 1024) strain(key.length);
    return this.shape === INT_KEYS && String(Number(key)) === key ? Number(key) : key;
  }

  private moveToTable(): Map<Key, Value> {
    const table = new Map<Key, Value>();
    this.shape.keys.forEach((key, slot) => {
      table.set(key, this.slot(slot));
      this.setSlot(slot, null);
    });
    this.shape = table.size === 0 ? INT_KEYS : TEXT_KEYS;
    return (this.s0 = table);
  }
}

export const dictSizes = sizesOf(Dict);
