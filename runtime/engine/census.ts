import { Container, SHARED } from "../values/container.js";
import { Dict, ENTRY_ITEMS } from "../values/dict.js";
import { Window } from "../values/list-journal.js";
import { List } from "../values/list.js";
import { ITEM_BYTES } from "../values/meter.js";
import { WholeFloat } from "../values/numbers.js";
import { Opaque } from "../values/opaque.js";
import type { Slotted } from "../values/slots.js";
import { Struct } from "../values/struct.js";
import { Variant } from "../values/variant.js";
import { Cell } from "./cell.js";
import { Closure, Frame } from "./functions.js";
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
  if (onOpaque) return new Census(true, onOpaque).take(roots, ceiling);
  // Remembering what has been seen is most of the cost. A collection that is not shared is seldom met twice.
  const rough = new Census(false).take(roots, ceiling);
  return rough <= ceiling / 2 ? rough : new Census(true).take(roots, ceiling);
}

class Census {
  private readonly seen = new Set<unknown>();
  private readonly pending: object[] = [];
  private bytes = 0;
  private texts = Object.create(null) as Record<string, boolean>;
  private textCount = 0;

  constructor(
    private readonly isExact: boolean,
    private readonly onOpaque?: (value: Opaque) => void,
  ) {}

  take(roots: unknown[], ceiling: number): number {
    this.visitAll(roots);
    while (this.pending.length > 0 && this.bytes <= ceiling) {
      const size = this.open(this.pending.pop() as object);
      this.bytes += size;
    }
    return this.bytes;
  }

  // Using a string as a property name interns it. Equal strings then really are one in memory, and a slice
  // lets go of the text that it was cut from, so counting each text once, by its length, is true.
  private visitText(text: string): void {
    if (text.length >= SHORTEST_SLICE) {
      if (this.texts[text]) return;
      if (++this.textCount % MAX_TEXTS === 0) this.texts = Object.create(null) as typeof this.texts;
      this.texts[text] = true;
    }
    // The engine has one copy of each single character.
    if (text.length > 1) this.bytes += STRING_BYTES + text.length;
  }

  private readonly visit = (value: unknown): void => {
    if (typeof value === "string") return this.visitText(value);
    if (typeof value !== "object" || value === null) return;
    const isLone =
      value instanceof Container
        ? (value.aliases & SHARED) === 0 && !(value instanceof Opaque)
        : value instanceof WholeFloat;
    if (this.isExact || !isLone) {
      if (this.seen.has(value)) return;
      if (this.seen.size === MAX_SEEN) this.seen.clear();
      this.seen.add(value);
    }
    this.pending.push(value);
  };

  private visitAll(values: readonly unknown[]): number {
    for (let i = 0; i < values.length; i++) if (typeof values[i] !== "number") this.visit(values[i]);
    return values.length * ITEM_BYTES;
  }

  private open(value: object): number {
    const { visit } = this;
    if (value instanceof List) return OBJECT_BYTES + this.openList(value);
    if (value instanceof Struct || (value instanceof Dict && !value.table))
      return OBJECT_BYTES + this.openRecord(value);
    if (value instanceof Variant)
      return (visit(value.first), visit(value.second), visit(value.others), OBJECT_BYTES);
    if (value instanceof Closure) return CLOSURE_BYTES + this.visitAll(value.cells);
    if (value instanceof Sequence) return GENERATOR_BYTES + this.visitAll(value.held);
    if (value instanceof Uint8Array) return OBJECT_BYTES + value.length;
    if (Array.isArray(value)) return this.visitAll(value);
    if (value instanceof Cell) visit(value.read());
    if (value instanceof Frame)
      return (value.trace(visit), visit(value.caller), value.slots.length * ITEM_BYTES);
    if (value instanceof Dict) {
      value.forEach((item, key) => (visit(item), visit(key)));
      return 2 * OBJECT_BYTES + value.size * ENTRY_ITEMS * ITEM_BYTES;
    }
    if (!(value instanceof Opaque)) return OBJECT_BYTES / 2;
    this.onOpaque?.(value);
    return OBJECT_BYTES + value.trace(visit);
  }

  /** A journal keeps what its lists have let go of, so each gets the copy that it was promised. */
  private openList(list: List): number {
    if (list.elsewhere instanceof Window) list.detach();
    return Math.max(this.visitAll(list.store), list.length * ITEM_BYTES);
  }

  private openRecord(record: Slotted): number {
    const { length } = record.shape.keys;
    for (let slot = 0; slot < length; slot++) this.visit(record.slot(slot));
    return length * ITEM_BYTES;
  }
}
