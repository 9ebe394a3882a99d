// A value that shares its parts may be vast when written out, so it is weighed before any of it is written.
import { CELL_BYTES, MAX_NESTING, MAX_VALUE_BYTES } from "../../../wasm-abi/layout.js";
import { Dict } from "../../values/dict.js";
import { List } from "../../values/list.js";
import { Struct } from "../../values/struct.js";
import type { Value } from "../../values/value.js";
import { Variant } from "../../values/variant.js";
import type { Account } from "../account.js";
import { Unsendable } from "../errors.js";

/** Heavier parts are remembered, so that meeting one again costs nothing. */
const HEAVY_BYTES = 16 * 1024;

export function checkSize(bytes: number): number {
  if (bytes > MAX_VALUE_BYTES)
    throw new Unsendable(`the value is too large (over ${MAX_VALUE_BYTES >> 20} MB)`);
  return bytes;
}

/** What takes a cell below the value's own. */
function partsOf(value: Value): readonly Value[] | undefined {
  if (value instanceof List) return value.items;
  if (value instanceof Struct) return [value.type.name, ...value.shape.keys, ...value.values];
  if (value instanceof Variant) return [value.tag, ...value.payload];
  if (!(value instanceof Dict)) return undefined;
  const parts: Value[] = [];
  value.forEach((item, key) => parts.push(key, item));
  return parts;
}

/** About how many bytes the value takes below its cell. */
export function weigh(root: Value, account: Account): number {
  let heavy: Map<Value, number> | undefined;
  const weighAt = (value: Value, depth: number): number => {
    if (typeof value === "string" || value instanceof Uint8Array) return CELL_BYTES + value.length;
    const known = heavy?.get(value);
    const parts = known === undefined && partsOf(value);
    if (!parts) return known ?? 0;
    if (depth > MAX_NESTING) throw new Unsendable(`the value is nested more than ${MAX_NESTING} deep`);
    // A refusal takes time too, and the script can catch it and try again.
    account.spend(1 + (parts.length >> 3));
    let bytes = parts.length * CELL_BYTES;
    for (let i = 0; i < parts.length; i++) {
      if (typeof parts[i] !== "number") bytes = checkSize(bytes + weighAt(parts[i], depth + 1));
    }
    if (bytes > HEAVY_BYTES) (heavy ??= new Map()).set(value, bytes);
    return bytes;
  };
  return weighAt(root, 1);
}
