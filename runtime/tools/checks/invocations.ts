import type { Expression } from "../../syntax/tree.js";
import { modelOf, type Invocation, type Model } from "../program/inference.js";
import type { Unit } from "../program/unit.js";
import type { Path } from "../text/walk.js";

export interface CallSite {
  /** The call, or the `|>` that makes it. */
  readonly path: Path<Expression>;
  readonly called: Expression;
  /** Undefined if it is not known what is called. */
  readonly invocation: Invocation | undefined;
}

function findCallSites(unit: Unit): CallSite[] {
  const model = modelOf(unit);
  const { nodes } = unit.file;
  const sites: CallSite[] = [];
  const pipedTo = new Set<Expression>();
  const add = (path: Path<Expression>, target: Expression, piped?: Expression): unknown =>
    sites.push({
      path,
      called: target.kind === "call" ? target.callee : target,
      invocation: model.invocation(target, piped),
    });
  for (const path of nodes.of("binary")) {
    if (path.node.operator !== "|>") continue;
    add(path, path.node.right, path.node.left);
    pipedTo.add(path.node.right);
  }
  for (const path of nodes.of("call")) if (!pipedTo.has(path.node)) add(path, path.node);
  return sites;
}

export function callSitesOf({ unit }: Model): readonly CallSite[] {
  return unit.once(findCallSites);
}
