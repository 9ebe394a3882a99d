import { fail } from "../../syntax/errors.js";
import { Dict, ENTRY_ITEMS } from "../../values/dict.js";
import { equals } from "../../values/equality.js";
import { List } from "../../values/list.js";
import { reserveItems, spend, strain } from "../../values/meter.js";
import { isNumber, toDouble, WholeFloat } from "../../values/numbers.js";
import { Struct } from "../../values/struct.js";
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

/** Distinct values, in the order that they were added. `1` and `1.0` are one value. */
export class ValueSet {
  /** A scalar is its own key. A compound value's key is the first equal one that was added. */
  private members = new Map<Value, Value>();
  private compounds = new Map<number, readonly Value[]>();

  get size(): number {
    return this.members.size;
  }

  has(value: Value): boolean {
    return this.members.has(this.keyOf(value));
  }

  /** Whether the value was new. */
  add(value: Value): boolean {
    const key = this.keyOf(value);
    if (this.members.has(key)) return false;
    if (this.size >= MAX_ITEMS) fail("MEMORY_LIMIT", "A set grew past the engine's memory limit");
    reserveItems(ENTRY_ITEMS);
    this.members.set(key, value);
    if (typeof key === "object" && key !== null) {
      const hash = hashOf(key, 0);
      this.compounds.set(hash, [...(this.compounds.get(hash) ?? []), key]);
    }
    return true;
  }

  delete(value: Value): void {
    const key = this.keyOf(value);
    if (!this.members.delete(key) || typeof key !== "object" || key === null) return;
    const hash = hashOf(key, 0);
    const others = (this.compounds.get(hash) ?? []).filter((other) => other !== key);
    if (others.length > 0) this.compounds.set(hash, others);
    else this.compounds.delete(hash);
  }

  values(): IterableIterator<Value> {
    return this.members.values();
  }

  copy(): ValueSet {
    reserveItems(this.size * ENTRY_ITEMS);
    const twin = new ValueSet();
    twin.members = new Map(this.members);
    twin.compounds = new Map(this.compounds);
    return twin;
  }

  private keyOf(value: Value): Value {
    spend(1);
    if (typeof value === "string") strain(value.length);
    if (typeof value !== "object" || value === null) return value;
    if (value instanceof WholeFloat) return value.value;
    return this.compounds.get(hashOf(value, 0))?.find((known) => equals(known, value)) ?? value;
  }
}
