// The steps that may run other code. Each gives its result, or undefined if the `CallStack` has what goes on next.
import { borrows } from "../../analysis/ownership/effects.js";
import { Op, type RecordLiteral, type Step } from "../../analysis/plan.js";
import { share, unpin } from "../../values/container.js";
import { Struct } from "../../values/struct.js";
import { isTruthy } from "../../values/types.js";
import type { Value } from "../../values/value.js";
import { bytesMadeBy } from "../allocation.js";
import type { Caller } from "../caller.js";
import { answersOpposite, findMethod, type Dispatch } from "../dispatch.js";
import { Closure, type Frame } from "../functions.js";
import { END } from "../iteration.js";
import { kindOf, Note } from "../profile.js";
import { makeStruct, structSite, type StructSite } from "../records.js";
import { expose, lend } from "./handover.js";
import { argumentsOf, makeRecord } from "./operations.js";

/** The first function that a step called. */
export interface CallSite extends Dispatch {
  /** That of the receiver's struct type. */
  readonly revision: number;
}

function noteCallee({ body: { profile }, pc }: Frame, dispatch: Dispatch, receiver: Value): void {
  const { callee, key } = dispatch;
  const revision = receiver instanceof Struct ? receiver.type.revision : 0;
  const known = (profile.targets[pc] ??= { ...dispatch, revision }) as CallSite;
  const isSame =
    callee === known.callee ||
    (callee instanceof Closure && callee.body === (known.callee as Closure | null)?.body);
  if (!isSame || key !== known.key || revision !== known.revision) profile.outcomes[pc] |= Note.VARIES;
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

/** Calls what the step has come to, with the step's arguments from `first` on. */
export function callTo(
  caller: Caller,
  frame: Frame,
  step: Step,
  dispatch: Dispatch,
  receiver: Value,
): Value | undefined {
  const first = dispatch.takesReceiver ? 0 : 1;
  const args = argumentsOf(frame, step, first);
  noteCallee(frame, dispatch, step.op === Op.Call && step.name === "" ? null : receiver);
  lend(frame, step, dispatch.callee, args, first);
  return caller.callFromFrame(frame, dispatch.callee, args);
}

export function dispatchOf({ body }: Frame, { name, args }: Step, first: Value): Dispatch {
  return name === ""
    ? { callee: first, takesReceiver: false }
    : findMethod(body.unit, first, name, args.length - 1);
}

export function record(caller: Caller, frame: Frame, step: Step): Value | undefined {
  const { unit, profile } = frame.body;
  const literal = step.detail as RecordLiteral;
  const values = argumentsOf(frame, step);
  unit.vm.meter.allocate(bytesMadeBy(step));
  if (literal.struct === undefined) return makeRecord(literal.shape, values);
  const known = profile.targets[frame.pc] as StructSite | undefined;
  const site = (profile.targets[frame.pc] = structSite(unit, literal, known));
  if (known && site !== known) profile.outcomes[frame.pc] |= Note.VARIES;
  if (site.shape) return makeRecord(site.shape, values);
  expose(frame);
  return makeStruct(caller, frame.depth, unit, literal, values);
}
