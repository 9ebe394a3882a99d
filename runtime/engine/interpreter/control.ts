// The steps that decide which step comes next.
import { Op, type Step } from "../../analysis/plan.js";
import type { Builtin } from "../../values/builtin.js";
import { isTruthy } from "../../values/types.js";
import { endGenerator } from "../generator.js";
import type { Frame } from "../functions.js";
import { itemAt, iterable, placeAfter, rangeSource } from "../iteration.js";
import { Note } from "../profile.js";
import { END, Sequence } from "../sequence.js";
import { settle } from "./calls.js";
import { expose, found, kept } from "./handover.js";
import { argumentsOf, valueOf, WENT_ON, type Operations } from "./operation.js";

function jumpIf(frame: Frame, { target }: Step, condition: boolean): typeof WENT_ON {
  frame.pc = condition ? target : frame.pc + 1;
  return WENT_ON;
}

export const CONTROL: Operations = {
  [Op.Jump]: (frame, step) => jumpIf(frame, step, true),
  [Op.JumpIf]: (frame, step, a) => jumpIf(frame, step, isTruthy(a)),
  [Op.JumpUnless]: (frame, step, a) => jumpIf(frame, step, !isTruthy(a)),

  [Op.Tick](frame, _step, _a, _b, { stack }) {
    const { vm } = frame.body.unit;
    if (vm.meter.counts && --vm.meter.ticks < 0) vm.nextSlice();
    frame.pc++;
    return vm.isSafePointDue ? stack.continueAt(frame) : WENT_ON;
  },

  [Op.Return]: (frame, step, a) =>
    frame.body.routine.mode === "generator" ? endGenerator(frame) : kept(frame, step, 0, a),

  [Op.Yield](frame, step, a) {
    expose(frame);
    kept(frame, step, 0, a);
    frame.pc++;
    frame.isAsked = false;
    return a;
  },

  [Op.Iterate]: (frame, _step, a) => found(frame, iterable(a)),
  [Op.Range]: (frame, step) =>
    rangeSource(frame.body.unit.vm, step.detail as Builtin, argumentsOf(frame, step)),

  [Op.Next](frame, step, source, place, caller) {
    if (source instanceof Sequence) {
      frame.body.profile.outcomes[frame.pc] |= Note.GENERATOR;
      expose(frame);
      return settle(caller, frame, caller.next(frame.depth, source));
    }
    const stride = valueOf(frame, step.args[2]);
    const item = itemAt(source, place as number, stride);
    if (item === END) return jumpIf(frame, step, true);
    frame.slots[step.args[1].slot] = placeAfter(source, place as number, stride, item);
    return found(frame, item);
  },
};
