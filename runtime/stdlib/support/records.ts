import type { Dict } from "../../values/dict.js";
import { createRecord } from "../../values/layout.js";
import { Shape } from "../../values/shape.js";
import { compareText } from "../../values/text.js";
import type { Value } from "../../values/value.js";

/** Makes many dicts with the same keys, which then store only their values. */
export class RecordMaker {
  private readonly shape: Shape;
  /** For each slot, the position of its value. Of two equal keys the later wins. */
  private readonly sources: number[];

  constructor(keys: readonly string[]) {
    const positions = new Map(keys.map((key, position) => [key, position]));
    this.shape = new Shape(Array.from(positions.keys()).sort(compareText));
    this.sources = this.shape.keys.map((key) => positions.get(key) as number);
  }

  /** The values stand in the order of the keys, from `first` on. */
  make(values: readonly Value[], first = 0): Dict {
    const { sources } = this;
    const slots = new Array<Value>(sources.length);
    for (let slot = 0; slot < sources.length; slot++) slots[slot] = values[first + sources[slot]];
    return createRecord(this.shape, slots) as Dict;
  }
}
