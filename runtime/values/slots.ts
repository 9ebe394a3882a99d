// A struct, or a dict made by a literal, keeps its first values in fields of the object itself. That takes a
// third of the memory and half of the time of an array beside it.
import { Container, inherit, share, shareAll } from "./container.js";
import type { Shape } from "./shape.js";
import type { Value } from "./value.js";

export const SLOT_NAMES = ["s0", "s1", "s2", "s3", "s4", "s5", "s6", "s7"] as const;
const NO_MORE: Value[] = [];

type Fields = Record<(typeof SLOT_NAMES)[number], Value> & { more: Value[] };

/** A collection whose keys are those of its shape. This class has room for none; see `sizesOf`. */
export abstract class Slotted extends Container {
  constructor(public shape: Shape) {
    super();
  }

  /** In the order of the shape's keys. The array is new. */
  get values(): Value[] {
    const values: Value[] = [];
    for (let slot = 0; slot < this.shape.keys.length; slot++) values.push(this.slot(slot));
    return values;
  }

  slot(slot: number): Value {
    const fields = this as unknown as Fields;
    return slot < SLOT_NAMES.length ? fields[SLOT_NAMES[slot]] : fields.more[slot - SLOT_NAMES.length];
  }

  setSlot(slot: number, value: Value): void {
    const fields = this as unknown as Fields;
    if (slot < SLOT_NAMES.length) fields[SLOT_NAMES[slot]] = value;
    else if (fields.more === NO_MORE) fields.more = [value];
    else fields.more[slot - SLOT_NAMES.length] = value;
  }

  /** A twin with the same slots, whose values are now shared. */
  protected cloneSlots(): this {
    return new (this.constructor as new (shape: Shape) => this)(this.shape);
  }
}

export type Sized<Base> = new (shape: Shape, ...values: Value[]) => Base;

/** The classes of one kind of collection, by how many values they hold. */
export interface Sizes<Base> {
  /** For `count` values, given to the constructor one by one. There is none beyond the named slots. */
  classFor(count: number): Sized<Base> | undefined;
  /** With `roomy`, the result can later take any number of slots. */
  create(shape: Shape, values: readonly Value[], roomy?: boolean): Base;
}

export function sizesOf<Base extends Slotted>(base: new (shape: Shape) => Base): Sizes<Base> {
  class Two {
    aliases = 0;

    constructor(
      readonly shape: Shape,
      readonly s0: Value,
      readonly s1: Value,
    ) {}

    cloneSlots(): Two {
      return new Two(this.shape, share(this.s0), share(this.s1));
    }
  }

  class Four {
    aliases = 0;

    constructor(
      readonly shape: Shape,
      readonly s0: Value,
      readonly s1: Value,
      readonly s2: Value,
      readonly s3: Value,
    ) {}

    cloneSlots(): Four {
      return new Four(this.shape, share(this.s0), share(this.s1), share(this.s2), share(this.s3));
    }
  }

  class Many {
    aliases = 0;
    more = NO_MORE;

    constructor(
      readonly shape: Shape,
      readonly s0: Value,
      readonly s1: Value,
      readonly s2: Value,
      readonly s3: Value,
      readonly s4: Value,
      readonly s5: Value,
      readonly s6: Value,
      readonly s7: Value,
    ) {}

    static of(shape: Shape, v: readonly Value[]): Many {
      const many = new Many(shape, v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7]);
      if (v.length > SLOT_NAMES.length) many.more = v.slice(SLOT_NAMES.length);
      return many;
    }

    cloneSlots(): Many {
      return Many.of(
        this.shape,
        shareAll([this.s0, this.s1, this.s2, this.s3, this.s4, this.s5, this.s6, this.s7].concat(this.more)),
      );
    }
  }

  for (const sized of [Two, Four, Many]) inherit(sized, base);
  return {
    classFor: (count) =>
      (count <= 2 ? Two : count <= 4 ? Four : count <= 8 ? Many : undefined) as Sized<Base> | undefined,
    create(shape, values, roomy = false) {
      if (roomy || values.length > 4) return Many.of(shape, values) as unknown as Base;
      const made =
        values.length > 2
          ? new Four(shape, values[0], values[1], values[2], values[3])
          : new Two(shape, values[0], values[1]);
      return made as unknown as Base;
    },
  };
}
