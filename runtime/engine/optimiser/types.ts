// The second pass: how each variable that has several assignments is held. It only predicts, from what has been seen.
// Each assignment is guarded, so a wrong prediction leaves the region and does no harm.
import { Op } from "../../analysis/plan.js";
import { Kind } from "../profile.js";
import { typeFor } from "./operand.js";
import type { Local, Region } from "./region.js";

export function predictTypes(region: Region): Region {
  const kinds = new Map<Local, number>();
  const add = (local: Local, seen: number): void => void kinds.set(local, (kinds.get(local) ?? 0) | seen);
  for (const { locals, body, call } of region.scopes) {
    const isCalled = !!call || !region.takesFrame;
    for (const local of locals.values()) {
      const { id } = local.variable;
      if (local.arrives)
        add(local, isCalled && id >= body.routine.arity ? Kind.ALL : body.profile.arrivals[id]);
    }
  }
  for (const node of region.nodes) {
    if (node.kind !== "step") continue;
    const { scope, step, pc } = node;
    if (step.result) add(scope.local(step.result), scope.body.profile.resultKinds(pc));
    if (step.op === Op.Next) add(scope.local(step.args[1]), Kind.INT);
  }
  for (const [local, seen] of kinds) if (local.assignments > 1 || local.arrives) local.type = typeFor(seen);
  return region;
}
