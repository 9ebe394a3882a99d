// Which variables would gain from owning their values. A wrong guess costs time, and nothing else.
import { Op, type Routine, type Step, type Variable } from "../plan.js";
import { borrows, keeps, mayTake } from "./effects.js";
import type { Places } from "./places.js";

/** Whether the step has given a collection, or has yet to run. */
export type MayGiveCollection = (pc: number) => boolean;

export function wantingVariables(
  routine: Routine,
  places: Places,
  mayGiveCollection: MayGiveCollection,
): Set<Variable> {
  const { steps, variables } = routine.code;
  const wanting = new Set<Variable>();

  function wantsArgument(step: Step, pc: number, index: number): boolean {
    const { op, result, args } = step;
    const isWanted = !!result && wanting.has(result);
    if (op === Op.Own) return true;
    if (op === Op.Move) return mayGiveCollection(pc) && (isWanted || !places.isBorrower(result as Variable));
    // A getter can share what it returns.
    if (op === Op.Return) return args[0].name !== "" || !places.isBorrower(args[0]);
    if (borrows(step) && index === 0) return isWanted && op !== Op.Next && mayGiveCollection(pc);
    if (op !== Op.Call) return keeps(step, index) || mayTake(step, index);
    if (!mayTake(step, index) || args[0].id < 0 || !mayGiveCollection(pc)) return false;
    const callsItself =
      step.name === "" && steps[pc - 1].op === Op.Load && steps[pc - 1].name === routine.name;
    return !callsItself || wanting.has(variables[index - 1]);
  }

  for (let round = 0, known = -1; round < 4 && known < wanting.size; round++) {
    known = wanting.size;
    for (let pc = steps.length - 1; pc >= 0; pc--)
      steps[pc].args.forEach(
        (arg, index) => arg.id >= 0 && wantsArgument(steps[pc], pc, index) && wanting.add(arg),
      );
  }
  return wanting;
}
