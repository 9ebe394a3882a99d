// A site is one place in a program. It remembers what it met last time, which is nearly always what it meets next.
import type { RecordTerm } from "../analysis/plan.js";
import { findField, getField, getItem, missingMember } from "../values/access.js";
import { native } from "../values/builtin.js";
import { Callable } from "../values/callable.js";
import { Dict, dictSizes } from "../values/dict.js";
import { List } from "../values/list.js";
import { Namespace } from "../values/namespace.js";
import { Opaque } from "../values/opaque.js";
import { Shape } from "../values/shape.js";
import { SLOT_NAMES } from "../values/slots.js";
import { Struct, structSizes } from "../values/struct.js";
import type { Value } from "../values/value.js";
import { Closure } from "./closure.js";
import type { Unit } from "./unit.js";

const UNSEEN = new Shape([]);

/** `object.name` or `object["name"]`. While the object has `shape`, the value is its property `slot`. */
export class FieldSite {
  shape = UNSEEN;
  slot: string = SLOT_NAMES[0];

  constructor(readonly name: string) {}

  field(object: Value): Value {
    if (object instanceof Struct || object instanceof Dict) this.learn(object.shape);
    return getField(object, this.name);
  }

  item(object: Value): Value {
    if (object instanceof Dict) this.learn(object.shape);
    return getItem(object, this.name);
  }

  private learn(shape: Shape): void {
    const slot = shape.slotOf(this.name);
    if (slot === undefined || slot >= SLOT_NAMES.length) return;
    this.shape = shape;
    this.slot = SLOT_NAMES[slot];
  }
}

/** `receiver.name(...)`. While the receiver is `module`, or has `shape`, the function is `callee`. */
export class MethodSite {
  shape = UNSEEN;
  module: object = UNSEEN;
  callee: Value = null;
  /** Whether the function found last takes the receiver as its first argument. */
  takesReceiver = false;

  constructor(
    private readonly unit: Unit,
    private readonly name: string,
    private readonly argumentCount: number,
  ) {}

  find(receiver: Value): Value {
    this.shape = this.module = UNSEEN;
    const { name } = this;
    const ownMethod = receiver instanceof Opaque ? receiver.method(name) : undefined;
    const field = ownMethod ? undefined : findField(receiver, name);
    if (field instanceof Callable) {
      if (receiver instanceof Namespace) this.module = receiver;
      // Kujo gives the receiver to a function in a field, so one with a parameter for it gets it here too.
      const expectsReceiver =
        field instanceof Closure && field.routine.parameters.length === this.argumentCount + 1;
      this.takesReceiver = expectsReceiver && !(receiver instanceof Opaque);
      return (this.callee = field);
    }
    this.takesReceiver = true;
    if (receiver instanceof Struct && field === undefined && receiver.type.methods.has(name))
      this.shape = receiver.shape;
    const method = receiver instanceof Struct ? receiver.type.methods.get(name) : ownMethod;
    const found = method ?? (receiver instanceof Namespace ? undefined : this.unit.linker.builtin(name));
    if (found instanceof Callable) return (this.callee = found);
    // An array's `map` and `filter` are eager, so a chain that ends in `collect` has nothing left to do.
    if (name === "collect" && receiver instanceof List) return COLLECT;
    this.takesReceiver = false;
    return (
      field ??
      missingMember(receiver, name, receiver instanceof Namespace ? [] : this.unit.linker.builtinNames())
    );
  }
}

const COLLECT = native("collect(items: array) -> array", "The array itself.", (items) => items);

/** A struct or dict literal. */
export class RecordSite {
  /** Set once it is known that the literal gives every declared field. */
  shape: Shape | undefined;
  private readonly keys: readonly string[];
  private readonly struct: string | undefined;

  constructor(
    private readonly unit: Unit,
    { keys, slots, struct }: RecordTerm,
  ) {
    this.keys = keys;
    this.struct = struct;
    const written = Array.from(new Set(slots), (slot) => keys[slot]);
    this.shape = struct === undefined ? new Shape(keys, undefined, written) : undefined;
  }

  create(values: Value[]): Value {
    if (this.struct === undefined) return dictSizes.create(this.shape as Shape, values);
    const type = this.unit.structType(this.struct);
    const omitted = Array.from(type.defaults).filter(([field]) => !this.keys.includes(field));
    if (!type.isIncomplete(this.keys))
      return structSizes.create((this.shape ??= type.shapeOf(this.keys)), values);
    return type.create([
      ...this.keys.map((key, slot) => [key, values[slot]] as const),
      ...omitted.map(([field, compute]) => [field, this.unit.vm.call(compute, [])] as const),
    ]);
  }
}
