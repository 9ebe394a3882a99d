import { fail } from "../syntax/errors.js";
import { Dict } from "../values/dict.js";
import { List } from "../values/list.js";
import { grow, spend } from "../values/meter.js";
import { Struct } from "../values/struct.js";
import type { Value } from "../values/value.js";
import { Variant } from "../values/variant.js";
import { Handle } from "./handle.js";

const MAX_DEPTH = 1000;
const MAX_BYTES = 256 * 1024 * 1024;
const ITEM_BYTES = 8;
const COLLECTION_BYTES = 64;

/** Checks one part, at this depth, of a value on its way from the host. */
export function checkHostValue(value: object, depth: number): void {
  if (value instanceof Handle) fail("INVALID_ARGUMENT", `This ${value.type} belongs to another runtime`);
  if (depth > MAX_DEPTH)
    fail("INVALID_ARGUMENT", `A value from the host contains itself, or is nested deeper than ${MAX_DEPTH}`);
}

/**
 * Refuses a value that would be too large or deep once copied for the host. A script can hold one part in many
 * places at no cost, so the size is that of the copy, worked out without making it.
 */
export function checkResultSize(value: Value): void {
  const sizes = new Map<Value, number>();
  const sizeOf = (part: Value, depth: number): number => {
    if (typeof part === "string" || part instanceof Uint8Array) return ITEM_BYTES + part.length;
    const items =
      part instanceof List
        ? part.items
        : part instanceof Struct
          ? part.values
          : part instanceof Variant
            ? part.payload
            : undefined;
    if (!items && !(part instanceof Dict)) return ITEM_BYTES;
    if (depth > MAX_DEPTH)
      fail("INVALID_ARGUMENT", `A value for the host is nested deeper than ${MAX_DEPTH}`);
    let size = sizes.get(part) ?? 0;
    if (size > 0) return size;
    size = COLLECTION_BYTES;
    if (part instanceof Dict)
      part.forEach((item, key) => (size += sizeOf(key, depth) + sizeOf(item, depth + 1)));
    else for (const item of items ?? []) size += sizeOf(item, depth + 1);
    if (size > MAX_BYTES)
      fail(
        "INVALID_ARGUMENT",
        `A value for the host is larger than the result size limit of ${MAX_BYTES >> 20} MB`,
      );
    sizes.set(part, size);
    return size;
  };
  const size = sizeOf(value, 0);
  // The copy may be no larger than a value of the script's own.
  grow(0, size);
  spend(size >> 6);
}
