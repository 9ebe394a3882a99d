import { keeps } from "../../analysis/ownership/effects.js";
import type { Op, Step, Variable } from "../../analysis/plan.js";
import { blankItems } from "../../values/list.js";
import type { Value } from "../../values/value.js";
import type { Caller } from "../caller.js";
import type { Cell } from "../cell.js";
import type { Frame } from "../functions.js";
import { kept } from "./handover.js";

/** What an operation gives when it has itself moved its frame to another step. */
export const WENT_ON = Symbol("went on");

/** Otherwise it gives the step's result, null if there is none, or undefined if the `CallStack` says where to go on. */
export type Outcome = Value | Cell | typeof WENT_ON | undefined;
/** `a` and `b` are the step's first arguments. */
export type Operation = (frame: Frame, step: Step, a: Value, b: Value, caller: Caller) => Outcome;
export type Operations = Partial<Record<Op, Operation>>;

/** With `===`, V8 would count on the sorts of value that it has seen here, and undo its work at a new one. */
export function wentOn(outcome: Outcome): outcome is typeof WENT_ON {
  return typeof outcome === "symbol";
}

export function valueOf({ slots }: Frame, { slot, value }: Variable): Value {
  return (slot < 0 ? value : slots[slot]) as Value;
}

/** The values of the step's arguments, those from `keptFrom` on that it keeps made ready for that. */
export function argumentsOf(frame: Frame, step: Step, from = 0, keptFrom = 0): Value[] {
  const values = blankItems(step.args.length - from);
  for (let i = from; i < step.args.length; i++) {
    const value = valueOf(frame, step.args[i]);
    values[i - from] =
      typeof value === "object" && i >= keptFrom && keeps(step, i) ? kept(frame, step, i, value) : value;
  }
  return values;
}

/** For a step that may allocate much, or let a module's objects pile up. */
export function afterSafePoint(operation: Operation): Operation {
  return (frame, step, a, b, caller) =>
    frame.body.unit.vm.isSafePointDue ? caller.stack.continueAt(frame) : operation(frame, step, a, b, caller);
}
