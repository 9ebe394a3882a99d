import { Dict, ENTRY_ITEMS } from "../values/dict.js";
import { List } from "../values/list.js";
import { ITEM_BYTES } from "../values/meter.js";
import { Opaque } from "../values/opaque.js";
import { Struct } from "../values/struct.js";
import { Variant } from "../values/variant.js";
import { Cell } from "./cell.js";
import { Closure } from "./closure.js";
import { Sequence } from "./sequence.js";

// Near what V8 takes for each.
const OBJECT_BYTES = 64;
const STRING_BYTES = 16;
const CLOSURE_BYTES = 160;
const GENERATOR_BYTES = 400;
/** V8 refuses a much larger Set. Starting a new one can only count something twice. */
const MAX_SEEN = 2 ** 23;
const MAX_TEXTS = 2 ** 20;
/** V8 copies a shorter part of a string instead of pointing into the whole. */
const SHORTEST_SLICE = 13;

/**
 * Walks all that the roots keep alive and returns about how many bytes it takes, stopping early once past
 * `ceiling`. JavaScript offers no portable way to ask, and its heap is shared with the host.
 */
export function census(roots: unknown[], ceiling: number, onOpaque?: (value: Opaque) => void): number {
  const seen = new Set<unknown>();
  const pending: object[] = [];
  let bytes = 0;

  // Using a string as a property name interns it. Equal strings then really are one in memory, and a slice
  // lets go of the text that it was cut from, so counting each text once, by its length, is true.
  let texts = Object.create(null) as Record<string, boolean>;
  let textCount = 0;
  const visitText = (text: string): void => {
    if (text.length >= SHORTEST_SLICE) {
      if (texts[text]) return;
      if (++textCount % MAX_TEXTS === 0) texts = Object.create(null) as typeof texts;
      texts[text] = true;
    }
    // The engine has one copy of each single character.
    if (text.length > 1) bytes += STRING_BYTES + text.length;
  };
  const visit = (value: unknown): void => {
    if (typeof value === "string") return visitText(value);
    if (typeof value !== "object" || value === null || seen.has(value)) return;
    if (seen.size === MAX_SEEN) seen.clear();
    seen.add(value);
    pending.push(value);
  };
  const visitAll = (values: readonly unknown[]): number => {
    for (let i = 0; i < values.length; i++) if (typeof values[i] !== "number") visit(values[i]);
    return values.length * ITEM_BYTES;
  };
  const open = (value: object): number => {
    if (value instanceof List) return OBJECT_BYTES + visitAll(value.items);
    if (value instanceof Struct) return OBJECT_BYTES + visitAll(value.values);
    if (value instanceof Variant) return OBJECT_BYTES + visitAll(value.payload);
    if (value instanceof Closure) return CLOSURE_BYTES + visitAll(value.cells);
    if (value instanceof Sequence) return GENERATOR_BYTES + visitAll(value.held);
    if (value instanceof Uint8Array) return OBJECT_BYTES + value.length;
    if (Array.isArray(value)) return visitAll(value);
    if (value instanceof Cell) visit(value.read());
    if (value instanceof Dict) {
      if (value.shape.keys.length > 0) return OBJECT_BYTES + visitAll(value.values);
      value.forEach((item, key) => visitAll([item, key]));
      return 2 * OBJECT_BYTES + value.size * ENTRY_ITEMS * ITEM_BYTES;
    }
    if (!(value instanceof Opaque)) return OBJECT_BYTES / 2;
    onOpaque?.(value);
    return OBJECT_BYTES + value.trace(visit);
  };

  visitAll(roots);
  while (pending.length > 0 && bytes <= ceiling) {
    const size = open(pending.pop() as object);
    bytes += size;
  }
  return bytes;
}
