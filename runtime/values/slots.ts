import { Container } from "./container.js";
import type { Layout } from "./layout.js";
import { propertyName, type Shape } from "./shape.js";
import type { Value } from "./value.js";

export type Fields = Record<string, Value | undefined>;

/** A collection whose keys are those of its shape, and whose values are properties of the object. See layout.ts. */
export abstract class Slotted extends Container {
  /** On the prototype, if there is one for records like this. */
  declare readonly layout: Layout | undefined;

  constructor(public shape: Shape) {
    super();
  }

  /** In the order of the shape's keys. The array is new. */
  get values(): Value[] {
    return this.shape.properties.map((property) => (this as unknown as Fields)[property] as Value);
  }

  slot(slot: number): Value {
    return (this as unknown as Fields)[this.shape.properties[slot]] as Value;
  }

  isBare(slot: number): boolean {
    const { layout, shape } = this;
    if (!layout?.floats) return false;
    // A record that has gained a key no longer has its layout's slots.
    const isWhole = layout.properties.length === shape.keys.length;
    const bare = isWhole
      ? layout.isBare(slot) && layout.properties[slot]
      : propertyName(shape.keys[slot], !!shape.type, true);
    return !!bare && (this as unknown as Fields)[bare] !== undefined;
  }

  setSlot(slot: number, value: Value | undefined): void {
    (this as unknown as Fields)[this.shape.properties[slot]] = value;
  }
}
