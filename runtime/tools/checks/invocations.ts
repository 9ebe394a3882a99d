import type { Expression } from "../../syntax/tree.js";
import type { Invocation, Model } from "../program/inference.js";
import type { Path } from "../text/walk.js";

export interface CallSite {
  /** The call, or the `|>` that makes it. */
  readonly path: Path<Expression>;
  readonly called: Expression;
  /** Undefined if it is not known what is called. */
  readonly invocation: Invocation | undefined;
}

const known = new WeakMap<Model, CallSite[]>();

export function callSitesOf(model: Model): readonly CallSite[] {
  const earlier = known.get(model);
  if (earlier) return earlier;
  const { nodes } = model.unit.file;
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
  known.set(model, sites);
  return sites;
}
