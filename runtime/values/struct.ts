import type { Callable } from "./callable.js";
import { Container, shareAll } from "./container.js";
import { reserveItems } from "./meter.js";
import { Shape } from "./shape.js";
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

  create(fields: Iterable<readonly [string, Value]>): Struct {
    const byName = new Map(fields);
    const names = Array.from(byName.keys()).sort(compareText);
    return new Struct(
      this.shapeOf(names),
      names.map((name) => byName.get(name) as Value),
    );
  }
}

export class Struct extends Container {
  constructor(
    public shape: Shape,
    public values: Value[],
  ) {
    super();
  }

  get type(): StructType {
    return this.shape.type as StructType;
  }

  get(field: string): Value | undefined {
    const slot = this.shape.slotOf(field);
    return slot === undefined ? undefined : this.values[slot];
  }

  /** Sorted by name. */
  entries(): [string, Value][] {
    return this.shape.keys.map((field, slot) => [field, this.values[slot]]);
  }

  copy(): this {
    reserveItems(this.values.length);
    return new Struct(this.shape, shareAll(this.values)) as this;
  }
}
