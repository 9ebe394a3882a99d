// Struct literals, whose type and defaults are known only when they run.
import type { RecordLiteral } from "../analysis/plan.js";
import { createRecord } from "../values/layout.js";
import type { Shape } from "../values/shape.js";
import type { StructType } from "../values/struct.js";
import { proceed, resultOf, type Work } from "../values/unfinished.js";
import type { Value } from "../values/value.js";
import type { Caller } from "./caller.js";
import type { Unit } from "./unit.js";

/** What a literal makes, for as long as its type's declaration does not run again. */
export interface StructSite {
  readonly type: StructType;
  readonly revision: number;
  /** Undefined if it leaves out a field that has a default. */
  readonly shape: Shape | undefined;
}

export function structSite(
  unit: Unit,
  { struct, shape }: RecordLiteral,
  known: StructSite | undefined,
): StructSite {
  const type = unit.structType(struct as string);
  if (known?.type === type && known.revision === type.revision) return known;
  const isComplete = Array.from(type.defaults.keys()).every((field) => shape.slotOf(field) !== undefined);
  return { type, revision: type.revision, shape: isComplete ? type.shapeOf(shape.keys) : undefined };
}

/** For any literal. It runs the functions that compute the defaults, so it gives what `Caller.runNative` does. */
export function makeStruct(
  caller: Caller,
  depth: number,
  unit: Unit,
  { struct, shape }: RecordLiteral,
  values: Value[],
): Value | undefined {
  const { vm } = unit;
  const fields = shape.keys.map((key, slot): [string, Value] => [key, values[slot]]);
  function* work(): Work {
    const type = unit.structType(struct as string);
    for (const [field, compute] of type.defaults)
      if (shape.slotOf(field) === undefined) fields.push([field, yield* resultOf(vm.attempt(compute, []))]);
    return type.create(fields);
  }
  return caller.runNative(depth, values, () => proceed(vm.rooted(fields, work())));
}

/** For optimised code that cannot count on one shape. */
export class StructMaker {
  private site: StructSite | undefined = undefined;

  constructor(
    private readonly unit: Unit,
    private readonly literal: RecordLiteral,
  ) {}

  make(caller: Caller, depth: number, values: Value[]): Value | undefined {
    const { shape } = (this.site = structSite(this.unit, this.literal, this.site));
    return shape ? createRecord(shape, values) : makeStruct(caller, depth, this.unit, this.literal, values);
  }
}
