import type { Call, Member } from "../../syntax/tree.js";
import { Builtin } from "../../values/builtin.js";
import { constant, Op, type Variable } from "../plan.js";
import { builtinNamed, type Context } from "./context.js";
import { all } from "./literals.js";
import { isWalk, walk, walkOfRange } from "./walks.js";

/** Whether a call to the builtin runs no script code and never pauses. */
function isSimple(builtin: Builtin): boolean {
  return !builtin.waits && !builtin.callsBack;
}

function simpleCall({ builder }: Context, builtin: Builtin, args: Variable[], at: number): Variable {
  const step = builder.emit(Op.Builtin, args, at);
  step.detail = builtin;
  return builder.resultOf(step);
}

function methodCall(context: Context, name: string, args: Variable[], at: number): Variable {
  const { builder, scopes } = context;
  const general = (): Variable => builder.produce(Op.Call, args, at, name);
  const builtin = scopes.file.surroundings.builtin(name);
  if (!(builtin instanceof Builtin)) return general();
  if (isWalk(builtin.name, args.length)) return walk(context, name, args, at, general);
  if (builtin.options.ownership !== "updates" || !isSimple(builtin)) return general();
  // An array has no members, so this is the builtin, which is known to fail before it changes anything.
  const result = builder.temporary();
  builder.branch(
    builder.produce(Op.Is, [args[0]], at, "array"),
    at,
    () => builder.move(result, simpleCall(context, builtin, args, at), at),
    () => builder.move(result, general(), at),
  );
  return result;
}

function memberCall(context: Context, member: Member, { args, at }: Call, piped: Variable[]): Variable {
  const { builder } = context;
  const receiver = context.expression(member.object);
  const lower = (): Variable =>
    methodCall(context, member.name, [receiver, ...piped, ...all(context, args)], at);
  if (!member.optional) return lower();
  const result = builder.temporary();
  builder.branch(
    builder.produce(Op.Compare, [receiver, constant(null)], at, "=="),
    at,
    () => builder.move(result, constant(null), at),
    () => builder.move(result, lower(), at),
  );
  return result;
}

/** `piped` has the left side of `|>`, which goes before the written arguments. */
export function call(context: Context, node: Call, piped: Variable[] = []): Variable {
  const { callee, at } = node;
  const { builder } = context;
  const builtin = builtinNamed(context, callee);
  if (builtin && isSimple(builtin))
    return simpleCall(context, builtin, [...piped, ...all(context, node.args)], at);
  if (callee.kind === "name" || callee.kind === "member") builder.calledNames.add(callee.name);
  const counted = piped.length === 0 ? walkOfRange(context, node) : undefined;
  if (counted) return counted;
  if (callee.kind === "member") return memberCall(context, callee, node, piped);
  // A function's name is looked up last, as in Kujo.
  const early = callee.kind === "name" ? undefined : context.expression(callee);
  const args = [...piped, ...all(context, node.args)];
  const general = (): Variable =>
    builder.produce(Op.Call, [early ?? context.expression(callee), ...args], at);
  return builtin && isWalk(builtin.name, args.length)
    ? walk(context, builtin.name, args, at, general)
    : general();
}
