import type { Call, Member } from "../../syntax/tree.js";
import { Builtin } from "../../values/builtin.js";
import { Op, type Variable } from "../plan.js";
import { builtinNamed, unlessNull, type Context } from "./context.js";
import { all } from "./literals.js";
import { isWalk, walk, walkOfRange } from "./walks.js";

export function simpleCall({ builder }: Context, builtin: Builtin, args: Variable[], at: number): Variable {
  const step = builder.emit(Op.Builtin, args, at);
  step.detail = builtin;
  return builder.resultOf(step);
}

function methodCall(context: Context, name: string, given: Variable[], { args: nodes, at }: Call): Variable {
  const { builder, scopes } = context;
  const general = (args: Variable[]): Variable => builder.produce(Op.Call, args, at, name);
  const builtin = scopes.file.surroundings.builtin(name);
  if (isWalk(name, given, nodes)) return walk(context, name, true, given, nodes, at, general);
  const args = [...given, ...all(context, nodes)];
  if (!(builtin instanceof Builtin) || builtin.options.ownership !== "updates" || !builtin.isSimple)
    return general(args);
  // An array has no members, so this is the builtin, which is known to fail before it changes anything.
  const result = builder.temporary();
  builder.branch(
    builder.produce(Op.Is, [args[0]], at, "array"),
    at,
    () => builder.move(result, simpleCall(context, builtin, args, at), at),
    () => builder.move(result, general(args), at),
  );
  return result;
}

function memberCall(context: Context, member: Member, node: Call, piped: Variable[]): Variable {
  const receiver = context.expression(member.object);
  const lower = (): Variable => methodCall(context, member.name, [receiver, ...piped], node);
  return member.optional ? unlessNull(context, receiver, node.at, lower) : lower();
}

/** `piped` has the left side of `|>`, which goes before the written arguments. */
export function call(context: Context, node: Call, piped: Variable[] = []): Variable {
  const { callee, at } = node;
  const { builder } = context;
  const builtin = builtinNamed(context, callee);
  if (builtin?.isSimple) return simpleCall(context, builtin, [...piped, ...all(context, node.args)], at);
  if (callee.kind === "name" || callee.kind === "member") builder.calledNames.add(callee.name);
  const counted = piped.length === 0 ? walkOfRange(context, node) : undefined;
  if (counted) return counted;
  if (callee.kind === "member") return memberCall(context, callee, node, piped);
  // A function's name is looked up last, as in Kujo.
  const early = callee.kind === "name" ? undefined : context.expression(callee);
  const general = (args: Variable[]): Variable =>
    builder.produce(Op.Call, [early ?? context.expression(callee), ...args], at);
  return builtin && isWalk(builtin.name, piped, node.args)
    ? walk(context, builtin.name, false, piped, node.args, at, general)
    : general([...piped, ...all(context, node.args)]);
}
