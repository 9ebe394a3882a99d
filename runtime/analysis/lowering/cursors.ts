// What `Op.Next` is given: the source, the place in it and the stride.
import type { Call, Expression } from "../../syntax/tree.js";
import { constant, Op, type Variable } from "../plan.js";
import { builtinNamed, type Context } from "./context.js";
import { all } from "./literals.js";

export function isRange(context: Context, node: Expression | undefined): node is Call {
  const count =
    node?.kind === "call" && builtinNamed(context, node.callee)?.name === "range" ? node.args.length : 0;
  return count >= 1 && count <= 3;
}

export function cursorOver({ builder }: Context, source: Variable, at: number): Variable[] {
  return [builder.produce(Op.Iterate, [source], at), builder.settleAnew(constant(0), at), constant(1)];
}

/** A `range` counts instead of making its array. */
export function cursor(context: Context, source: Expression): Variable[] {
  const { builder } = context;
  const { at } = source;
  if (!isRange(context, source)) return cursorOver(context, context.expression(source), at);
  const args = all(context, source.args);
  const step = builder.emit(Op.Range, args, at);
  step.detail = builtinNamed(context, source.callee);
  const end = builder.resultOf(step);
  const place = builder.settleAnew(constant(0), at);
  if (args.length > 1)
    builder.branch(builder.produce(Op.Is, [end], at, "int"), at, () => builder.move(place, args[0], at));
  // The body may assign the variable that the stride came from.
  return [end, place, args.length > 2 ? builder.settle(args[2], at) : constant(1)];
}
