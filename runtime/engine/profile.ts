// What the interpreter has seen one function do, for the optimiser to count on.
import type { Code } from "../analysis/plan.js";
import { Dict, INT_KEYS, TEXT_KEYS } from "../values/dict.js";
import { List, NO_FLOATS } from "../values/list.js";
import { isSmallInt, WholeFloat } from "../values/numbers.js";
import type { Shape } from "../values/shape.js";
import { Struct } from "../values/struct.js";
import type { Value } from "../values/value.js";
import { Variant } from "../values/variant.js";

/** A bit for each sort of value that is worth code of its own. */
export enum Kind {
  NULL = 1 << 0,
  BOOL = 1 << 1,
  /** An int within 32 bits, within 53, and beyond. */
  INT32 = 1 << 2,
  WIDE = 1 << 3,
  BIG = 1 << 4,
  FLOAT = 1 << 5,
  STRING = 1 << 6,
  LIST = 1 << 7,
  FLOATS = 1 << 8,
  RECORD = 1 << 9,
  TEXT_TABLE = 1 << 10,
  INT_TABLE = 1 << 11,
  STRUCT = 1 << 12,
  VARIANT = 1 << 13,
  OTHER = 1 << 14,

  INT = INT32 | WIDE,
  ARRAY = LIST | FLOATS,
  TABLE = TEXT_TABLE | INT_TABLE,
  DICT = RECORD | TABLE,
  OBJECT = ARRAY | DICT | STRUCT | VARIANT | OTHER,
  ALL = (1 << 15) - 1,
}

/** What else a step has done. */
export enum Note {
  RAN = 1 << 15,
  /** It met more than one function, shape of struct, or value of a global. */
  VARIES = 1 << 16,
  NEGATIVE_INDEX = 1 << 17,
  /** It found a float in a record's own slot for one, or found one anywhere but in such a slot or among `floats`. */
  BARE_FLOAT = 1 << 18,
  BOXED_FLOAT = 1 << 22,
  /** It found a part by more than a look in the usual place. */
  ROUNDABOUT = 1 << 23,
  GLOBAL_CELL = 1 << 19,
  LOCAL_CELL = 1 << 20,
  /** It walked a function's generator. */
  GENERATOR = 1 << 21,
  /** It added a key to a record. */
  GROWS = 1 << 24,
  /** Its kinds were not seen but guessed, ahead of time. A guess allows for wide ints wherever there are ints. */
  GUESSED = 1 << 25,
}

export function kindOf(value: Value | undefined): number {
  if (typeof value === "number")
    return (value | 0) === value ? Kind.INT32 : isSmallInt(value) ? Kind.WIDE : Kind.FLOAT;
  if (typeof value === "string") return Kind.STRING;
  if (typeof value === "boolean") return Kind.BOOL;
  if (typeof value !== "object") return typeof value === "bigint" ? Kind.BIG : Kind.OTHER;
  if (value === null) return Kind.NULL;
  if (value instanceof List) return value.floats === NO_FLOATS ? Kind.LIST : Kind.FLOATS;
  if (value instanceof Dict)
    return value.shape === TEXT_KEYS
      ? Kind.TEXT_TABLE
      : value.shape === INT_KEYS
        ? Kind.INT_TABLE
        : Kind.RECORD;
  if (value instanceof Struct) return Kind.STRUCT;
  return value instanceof WholeFloat ? Kind.FLOAT : value instanceof Variant ? Kind.VARIANT : Kind.OTHER;
}

export class Profile {
  /** For each step: the kinds of its first argument and, 16 bits up, of its second. */
  readonly operands: Int32Array;
  /** For each step: the kinds of its result, and its notes. */
  readonly outcomes: Int32Array;
  /** For each variable: the kinds that it had where optimised code could start. */
  readonly arrivals: Int32Array;
  /** For each step where optimised code could start: how often it was reached without any. */
  readonly heat: Int32Array;
  /** For each step: the value, function or shape that it met first. */
  readonly targets: unknown[];
  /** For each step that has added its key to records: their shapes before and after. */
  readonly growths: ({ from: Shape; to: Shape }[] | undefined)[] = [];

  constructor({ steps, variables }: Code) {
    const { length } = steps;
    const all = new Int32Array(3 * length + variables.length);
    this.operands = all.subarray(0, length);
    this.outcomes = all.subarray(length, 2 * length);
    this.heat = all.subarray(2 * length, 3 * length);
    this.arrivals = all.subarray(3 * length);
    this.targets = new Array<unknown>(length);
  }

  has(pc: number, note: Note): boolean {
    return (this.outcomes[pc] & note) !== 0;
  }

  resultKinds(pc: number): number {
    return this.outcomes[pc] & Kind.ALL;
  }

  argumentKinds(pc: number, index: number): number {
    return index > 1 ? 0 : (this.operands[pc] >> (16 * index)) & Kind.ALL;
  }

  /** Grows whenever something new has been seen, since bits are only ever added. */
  get revision(): number {
    let total = 0;
    for (const bits of [this.operands, this.outcomes, this.arrivals])
      for (let i = 0; i < bits.length; i++) total += bits[i];
    return total;
  }
}
