// How the interpreter keeps the rules of ownership. Until a function has been analysed, it shares whatever may be needed.
import type { Handover } from "../../analysis/ownership/ownership.js";
import type { Step } from "../../analysis/plan.js";
import { isExclusive, isPinned, pin, share } from "../../values/container.js";
import type { Value } from "../../values/value.js";
import { Closure, type Frame } from "../functions.js";

function moves({ holders, checksPin }: Handover, { slots }: Frame): boolean {
  if (!holders) return false;
  if (checksPin) return !isPinned(slots[holders[0].slot] as Value);
  for (let i = 0; i < holders.length; i++) if (!isExclusive(slots[holders[i].slot] as Value)) return false;
  return true;
}

/** Whether nothing needs that argument of the current step in its old place. */
export function isMoved(frame: Frame, step: Step, index: number): boolean {
  const { ownership, unit } = frame.body;
  if (!ownership) return !step.args[index].isKept && !unit.vm.sharesEverything;
  const handover = ownership.args[frame.pc][index];
  return handover === undefined || moves(handover, frame);
}

/** For an argument that the step keeps. */
export function kept(frame: Frame, step: Step, index: number, value: Value): Value {
  return typeof value === "object" && !isMoved(frame, step, index) ? share(value) : value;
}

/** For a result that the step found in some place. */
export function found(frame: Frame, value: Value): Value {
  if (typeof value !== "object") return value;
  const { ownership } = frame.body;
  const handover = ownership?.results[frame.pc];
  return ownership && (handover === undefined || moves(handover, frame)) ? value : share(value);
}

/** Before other code runs, which could change the globals that the frame has borrowed from. */
export function expose({ body, pc, slots }: Frame): void {
  const exposed = body.ownership?.exposed[pc];
  if (exposed) for (const { slot } of exposed) share(slots[slot] as Value);
}

/** Pins the arguments that the frame still needs. They are the step's, from `first` on. */
export function lend(frame: Frame, step: Step, callee: Value, args: readonly Value[], first: number): void {
  expose(frame);
  const handovers = frame.body.ownership?.args[frame.pc];
  const onlyReads = callee instanceof Closure ? callee.body.ownership?.onlyReads : undefined;
  for (let i = 0; i < args.length; i++) {
    if (typeof args[i] !== "object" || isMoved(frame, step, first + i)) continue;
    if (onlyReads?.[i] && handovers && !handovers[first + i]?.isVolatile) continue;
    pin(args[i]);
    (frame.pinned ??= []).push(args[i]);
  }
}
