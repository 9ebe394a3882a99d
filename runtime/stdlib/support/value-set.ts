import { fail } from "../../syntax/errors.js";
import { Dict, ENTRY_ITEMS } from "../../values/dict.js";
import { equals } from "../../values/equality.js";
import { blankItems, List } from "../../values/list.js";
import { reserveItems, spend, strain } from "../../values/meter.js";
import { Moment } from "../../values/moment.js";
import { isNumber, toDouble, WholeFloat } from "../../values/numbers.js";
import { Struct } from "../../values/struct.js";
import { Table } from "../../values/table.js";
import type { Value } from "../../values/value.js";
import { Variant } from "../../values/variant.js";

/** V8 refuses a larger Map. */
const MAX_ITEMS = 2 ** 24 - 1;
/** Deeper parts are left to `equals`. */
const HASHED_DEPTH = 4;

function hashText(text: string): number {
  spend(text.length >> 4);
  let hash = 0;
  for (let i = 0; i < text.length; i++) hash = (Math.imul(hash, 31) + text.charCodeAt(i)) | 0;
  return hash;
}

function hashBytes(bytes: Uint8Array): number {
  spend(bytes.length >> 4);
  let hash = bytes.length;
  for (let i = 0; i < bytes.length; i++) hash = (Math.imul(hash, 1000003) + bytes[i]) | 0;
  return hash;
}

function hashAll(values: readonly Value[], depth: number): number {
  let hash = values.length;
  for (const value of values) hash = (Math.imul(hash, 1000003) + hashOf(value, depth + 1)) | 0;
  return hash;
}

/** Equal values have equal hashes, except for floats that differ by less than an epsilon. */
function hashOf(value: Value, depth: number): number {
  spend(1);
  if (typeof value === "string") return hashText(value);
  if (isNumber(value)) return (toDouble(value) * 1021) | 0;
  if (value instanceof Uint8Array) return hashBytes(value);
  if (value instanceof Moment) return value.time | 0;
  if (depth > HASHED_DEPTH) return 0;
  if (value instanceof List) return hashAll(value.items, depth);
  if (value instanceof Struct) return hashAll(value.values, depth);
  if (value instanceof Variant) return hashText(value.tag) ^ hashAll(value.payload, depth);
  let hash = value === true ? 1 : 0;
  if (value instanceof Dict) {
    value.forEach((held, key) => (hash ^= Math.imul(hashText(`${key}`) | 1, hashOf(held, depth + 1) + 7919)));
  }
  return hash;
}

/** When a member was added, and the member too if it is not its own key. */
type Entry = number | readonly [number, WholeFloat];

function rankOf(entry: Entry): number {
  return typeof entry === "number" ? entry : entry[0];
}

/** Distinct values, in the order that they were added. `1` and `1.0` are one value. */
export class ValueSet {
  /** A scalar is its own key. A compound value's key is the first equal one that was added. */
  constructor(
    private readonly members = new Table<Value, Entry>(),
    private compounds?: Table<number, readonly Value[]>,
    private added = 0,
  ) {}

  get size(): number {
    return this.members.size;
  }

  has(value: Value): boolean {
    return this.members.get(this.keyOf(value)) !== undefined;
  }

  /** Whether the value was new. */
  add(value: Value): boolean {
    const key = this.keyOf(value);
    if (this.members.get(key) !== undefined) return false;
    if (this.size >= MAX_ITEMS) fail("MEMORY_LIMIT", "A set grew past the engine's memory limit");
    reserveItems(ENTRY_ITEMS);
    this.members.set(key, value instanceof WholeFloat ? [this.added++, value] : this.added++);
    if (typeof key === "object" && key !== null) {
      const hash = hashOf(key, 0);
      this.compounds ??= new Table();
      this.compounds.set(hash, [...(this.compounds.get(hash) ?? []), key]);
    }
    return true;
  }

  delete(value: Value): void {
    const key = this.keyOf(value);
    if (this.members.get(key) === undefined) return;
    this.members.set(key, undefined);
    if (typeof key !== "object" || key === null) return;
    const hash = hashOf(key, 0);
    const others = (this.compounds?.get(hash) ?? []).filter((other) => other !== key);
    this.compounds?.set(hash, others.length > 0 ? others : undefined);
  }

  /** The array is new. */
  values(): Value[] {
    const members = this.members.whole();
    const values = blankItems(0);
    const memberOf = (entry: Entry, key: Value): Value => (typeof entry === "number" ? key : entry[1]);
    let lastRank = -1;
    members.forEach((entry, key) => {
      lastRank = rankOf(entry) > lastRank ? rankOf(entry) : Infinity;
      values.push(memberOf(entry, key));
    });
    if (lastRank < Infinity) return values;
    // A table that has undone a removal has that member last.
    const entries = Array.from(members).sort((a, b) => rankOf(a[1]) - rankOf(b[1]));
    return entries.map(([key, entry]) => memberOf(entry, key));
  }

  copy(): ValueSet {
    return new ValueSet(this.members.copy(), this.compounds?.copy(), this.added);
  }

  private keyOf(value: Value): Value {
    spend(1);
    if (typeof value === "string") strain(value.length);
    if (typeof value !== "object" || value === null) return value;
    if (value instanceof WholeFloat) return value.value;
    const alike = this.compounds?.get(hashOf(value, 0));
    if (!alike) return value;
    // Functions, secrets and the like all have one hash, so there may be many.
    spend(alike.length);
    return alike.find((known) => equals(known, value)) ?? value;
  }
}
