import { Dict, ENTRY_ITEMS } from "../values/dict.js";
import { List } from "../values/list.js";
import { ITEM_BYTES } from "../values/meter.js";
import { Opaque } from "../values/opaque.js";
import { Struct } from "../values/struct.js";
import { LONG_TEXT } from "../values/text.js";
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

/**
 * Walks all that the roots keep alive and returns about how many bytes it takes, stopping early once past
 * `ceiling`. JavaScript offers no portable way to ask, and its heap is shared with the host.
 */
export function census(roots: unknown[], ceiling: number, onOpaque?: (value: Opaque) => void): number {
  const seen = new Set<unknown>();
  const pending: object[] = [];
  let bytes = 0;

  const visit = (value: unknown): void => {
    if (typeof value === "string" && value.length <= LONG_TEXT) {
      // Equal short strings may or may not be one in memory. Single characters always are.
      if (value.length > 1) bytes += STRING_BYTES + value.length;
    } else if ((typeof value === "string" || (typeof value === "object" && value)) && !seen.has(value)) {
      if (seen.size === MAX_SEEN) seen.clear();
      seen.add(value);
      if (typeof value === "string") bytes += value.length;
      else pending.push(value);
    }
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
