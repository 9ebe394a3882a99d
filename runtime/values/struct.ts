import type { Callable } from "./callable.js";
import { reserveItems } from "./meter.js";
import { Shape } from "./shape.js";
import { sizesOf, Slotted } from "./slots.js";
import { compareText } from "./text.js";
import type { Value } from "./value.js";
import type { Vm } from "./vm.js";

/** Modules can invent field names without end, so the shapes that a type remembers are bounded. */
const MAX_SHAPES = 64;

export class StructType {
  /** As declared. Kujo lets a literal have other fields, or fewer. */
  fields: readonly string[] = [];
  /** Each takes the receiver first. */
  readonly methods = new Map<string, Callable>();
  /** For each field that has a default, the function that computes it. */
  readonly defaults = new Map<string, Callable>();
  private readonly shapes = new Map<string, Shape>();

  /** `vm` runs its operator methods. A type that a builtin makes has none. */
  constructor(
    readonly name: string,
    readonly vm?: Vm,
  ) {}

  shapeOf(sortedFields: readonly string[]): Shape {
    const id = JSON.stringify(sortedFields);
    const shape = this.shapes.get(id) ?? new Shape(sortedFields, this);
    if (this.shapes.size < MAX_SHAPES) this.shapes.set(id, shape);
    return shape;
  }

  /** Whether a struct with these fields lacks a declared one, which may yet be assigned. */
  isIncomplete(fields: readonly string[]): boolean {
    return this.fields.some((field) => !fields.includes(field));
  }

  create(fields: Iterable<readonly [string, Value]>): Struct {
    const byName = new Map(fields);
    const names = Array.from(byName.keys()).sort(compareText);
    const values = names.map((name) => byName.get(name) as Value);
    return structSizes.create(this.shapeOf(names), values, this.isIncomplete(names));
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
    const slot = this.shape.slotOf(field);
    if (slot !== undefined) {
      this.setSlot(slot, value);
    } else if (this.type.fields.includes(field) && "more" in this) {
      const wider = this.type.create([...this.entries(), [field, value]]);
      this.shape = wider.shape;
      wider.values.forEach((held, at) => this.setSlot(at, held));
    } else {
      return false;
    }
    return true;
  }

  /** Sorted by name. */
  entries(): [string, Value][] {
    return this.shape.keys.map((field, slot) => [field, this.slot(slot)]);
  }

  copy(): this {
    reserveItems(this.shape.keys.length);
    return this.cloneSlots();
  }
}

export const structSizes = sizesOf(Struct);
