// The steps that may run other code.
import { borrows } from "../../analysis/ownership/effects.js";
import { Op, type RecordLiteral, type Step } from "../../analysis/plan.js";
import type { Import } from "../../syntax/tree.js";
import { share, unpin } from "../../values/container.js";
import { Dict } from "../../values/dict.js";
import { createRecord, floatsAmong } from "../../values/layout.js";
import { Struct } from "../../values/struct.js";
import { isTruthy } from "../../values/types.js";
import type { Value } from "../../values/value.js";
import { bytesMadeBy } from "../allocation.js";
import type { Caller } from "../caller.js";
import { answersOpposite, findMethod, findOperator, plainOperator, type Dispatch } from "../dispatch.js";
import { Closure, NO_CELLS, type Frame } from "../functions.js";
import { kindOf, Note } from "../profile.js";
import { makeStruct, structSite, type StructSite } from "../records.js";
import { END } from "../sequence.js";
import { expose, kept, lend } from "./handover.js";
import {
  afterSafePoint,
  argumentsOf,
  WENT_ON,
  type Operation,
  type Operations,
  type Outcome,
} from "./operation.js";

/** The first function that a step called. */
export interface CallSite extends Dispatch {
  /** That of the receiver's struct type. */
  readonly revision: number;
}

function noteCallee(
  { body: { profile }, pc }: Frame,
  { callee, key, takesReceiver }: Dispatch,
  receiver: Value,
): void {
  const revision = key && receiver instanceof Struct ? receiver.type.revision : 0;
  const hasCells = callee instanceof Closure && callee.cells.length > 0;
  // A profile must not keep what a closure has captured from being collected.
  const known = (profile.targets[pc] ??= {
    callee: hasCells ? new Closure(callee.body, NO_CELLS) : callee,
    key,
    takesReceiver,
    revision,
  }) as CallSite;
  const isSame =
    callee instanceof Closure && known.callee instanceof Closure
      ? callee.body === known.callee.body
      : callee === known.callee;
  if (!isSame || key !== known.key || revision !== known.revision || (hasCells && key))
    profile.outcomes[pc] |= Note.VARIES;
}

/** Ends the frame's step with what it called, or waited for, has given. */
export function complete(frame: Frame, given: Value, callee?: Value): void {
  const { body, pc } = frame;
  const step = body.routine.code.steps[pc];
  frame.pinned?.forEach(unpin);
  frame.pinned = undefined;
  if (given === END) return void (frame.pc = step.target);
  const value = step.op === Op.Compare ? isTruthy(given) !== answersOpposite(step, callee) : given;
  if (step.op !== Op.Next && borrows(step)) share(value);
  body.profile.outcomes[pc] |= kindOf(value);
  if (step.result) frame.slots[step.result.slot] = value;
  frame.pc++;
}

/** Takes what one of `Caller`'s methods has given. */
export function settle({ stack }: Caller, frame: Frame, given: Value | undefined, callee?: Value): Outcome {
  if (given !== undefined) return (complete(frame, given, callee), WENT_ON);
  stack.addCaller(frame);
  if (!stack.isUnwinding) frame.resumesAt = -1;
  return undefined;
}

function callTo(caller: Caller, frame: Frame, step: Step, dispatch: Dispatch, receiver: Value): Outcome {
  const { callee, takesReceiver } = dispatch;
  const first = takesReceiver ? 0 : 1;
  const args = argumentsOf(frame, step, first);
  noteCallee(frame, dispatch, receiver);
  lend(frame, step, callee, args, first);
  return settle(caller, frame, caller.callFromFrame(frame, callee, args), callee);
}

const operator: Operation = (frame, step, a, b, caller) => {
  const dispatch = a instanceof Struct ? findOperator(step, a, b) : undefined;
  return dispatch ? callTo(caller, frame, step, dispatch, a) : plainOperator(step, a, b);
};

export const CALLS: Operations = {
  [Op.Arithmetic]: operator,
  [Op.Compare]: operator,
  [Op.Negate]: operator,
  [Op.Not]: operator,
  [Op.Call]: afterSafePoint((frame, step, a, _b, caller) => {
    const { name, args } = step;
    const dispatch =
      name === ""
        ? { callee: a, takesReceiver: false }
        : findMethod(frame.body.unit, a, name, args.length - 1);
    return callTo(caller, frame, step, dispatch, a);
  }),

  [Op.Await](frame, step, a, _b, caller) {
    expose(frame);
    return settle(caller, frame, caller.await(kept(frame, step, 0, a)));
  },

  [Op.Import](frame, step, _a, _b, caller) {
    expose(frame);
    return settle(caller, frame, caller.stack.suspend(frame.body.unit.linker.import(step.detail as Import)));
  },

  [Op.Record](frame, step, _a, _b, caller) {
    const { unit, profile } = frame.body;
    const literal = step.detail as RecordLiteral;
    const values = argumentsOf(frame, step);
    unit.vm.meter.allocate(bytesMadeBy(step));
    if (literal.struct === undefined)
      return values.length === 0 ? new Dict() : createRecord(literal.shape, values, floatsAmong(values));
    const known = profile.targets[frame.pc] as StructSite | undefined;
    const site = (profile.targets[frame.pc] = structSite(unit, literal, known));
    if (known && site !== known) profile.outcomes[frame.pc] |= Note.VARIES;
    if (site.shape) return createRecord(site.shape, values, floatsAmong(values));
    expose(frame);
    return settle(caller, frame, makeStruct(caller, frame.depth, unit, literal, values));
  },
};
