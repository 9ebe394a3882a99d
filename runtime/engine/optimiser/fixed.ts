// A literal of constants that is only read, as in `for dx in [-1, 0, 1]`, is made once. It is shared, so no script can tell.
import { keeps, mayTake } from "../../analysis/ownership/effects.js";
import { Op, type RecordLiteral, type Step, type Variable } from "../../analysis/plan.js";
import { share } from "../../values/container.js";
import { createRecord, floatsAmong } from "../../values/layout.js";
import { blankItems, List, SHORT } from "../../values/list.js";
import { strain } from "../../values/meter.js";
import type { Value } from "../../values/value.js";
import type { Scope } from "./region.js";

const MAX_DEPTH = 4;
/** Each variable that a literal gets to takes a search of the function. */
const MAX_HOLDERS = 6;
const MAX_STEPS = 2000;

function isLiteral({ op, detail }: Step): boolean {
  return op === Op.Array || (op === Op.Record && (detail as RecordLiteral).struct === undefined);
}

function valueOf(scope: Scope, step: Step, depth: number): Value | undefined {
  const { args } = step;
  if (!isLiteral(step) || args.length === 0 || args.length > SHORT || depth > MAX_DEPTH) return undefined;
  const values = blankItems(0);
  for (const { id, name, value } of args) {
    const assignments = id >= 0 && name === "" ? scope.ownership.liveness.assignments[id] : [];
    const part =
      assignments.length === 1
        ? valueOf(scope, scope.body.routine.code.steps[assignments[0]], depth + 1)
        : value;
    if (part === undefined) return undefined;
    values.push(part);
  }
  const { shape } = (step.detail ?? {}) as Partial<RecordLiteral>;
  return share(shape ? createRecord(shape, values, floatsAmong(values)) : List.packing(values));
}

/** A wrong yes would cost a copy, and nothing else. */
function isOnlyRead(steps: readonly Step[], result: Variable | undefined): boolean {
  const holders = new Set([result]);
  for (const holder of holders) {
    if (!holder || holders.size > MAX_HOLDERS) return false;
    strain(64 * steps.length);
    for (const step of steps) {
      const index = step.args.indexOf(holder);
      if (index < 0) continue;
      if (step.op === Op.Move || isLiteral(step)) holders.add(step.result);
      else if (step.op === Op.Own || keeps(step, index) || mayTake(step, index)) return false;
    }
  }
  return true;
}

/** The value that the step always makes, if one can serve for all. */
export function fixedValue(scope: Scope, step: Step): Value | undefined {
  const { steps } = scope.body.routine.code;
  const value = steps.length <= MAX_STEPS ? valueOf(scope, step, 0) : undefined;
  return value && isOnlyRead(steps, step.result) ? value : undefined;
}
