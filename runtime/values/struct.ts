import type { Callable } from "./callable.js";
import { copyRecord, createRecord } from "./layout.js";
import { Shape } from "./shape.js";
import { Slotted } from "./slots.js";
import { compareText } from "./text.js";
import type { Value } from "./value.js";

/** Modules can invent field names without end, so the shapes that a type remembers are bounded. */
const MAX_SHAPES = 64;

export class StructType {
  /** As declared. Kujo lets a literal have other fields, or fewer. */
  fields: readonly string[] = [];
  /** Each takes the receiver first. */
  readonly methods = new Map<string, Callable>();
  /** For each field that has a default, the function that computes it. */
  readonly defaults = new Map<string, Callable>();
  /** Goes up whenever its declaration runs. */
  revision = 0;
  private readonly shapes = new Map<string, Shape>();

  constructor(readonly name: string) {}

  shapeOf(sortedFields: readonly string[]): Shape {
    const id = JSON.stringify(sortedFields);
    const shape = this.shapes.get(id) ?? new Shape(sortedFields, this);
    if (this.shapes.size < MAX_SHAPES) this.shapes.set(id, shape);
    return shape;
  }

  create(fields: Iterable<readonly [string, Value]>): Struct {
    const byName = new Map(fields);
    const names = Array.from(byName.keys()).sort(compareText);
    const values = names.map((name) => byName.get(name) as Value);
    return createRecord(this.shapeOf(names), values) as Struct;
  }
}

export class Struct extends Slotted {
  get type(): StructType {
    return this.shape.type as StructType;
  }

  get(field: string): Value | undefined {
    const slot = this.shape.slotOf(field);
    return slot === undefined ? undefined : this.slot(slot);
  }

  /** Returns false if there is no such field. A literal may leave out a declared one, to be filled in later. */
  set(field: string, value: Value): boolean {
    if (this.shape.slotOf(field) === undefined) {
      if (!this.type.fields.includes(field)) return false;
      this.shape = this.type.shapeOf([...this.shape.keys, field].sort(compareText));
    }
    this.setSlot(this.shape.slotOf(field) as number, value);
    return true;
  }

  copy(): this {
    return copyRecord(this);
  }

  /** Sorted by name. */
  entries(): [string, Value][] {
    return this.shape.keys.map((field, slot) => [field, this.slot(slot)]);
  }
}
