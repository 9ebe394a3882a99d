// `for [a, b] in enumerate(...)`, `zip(...)` and `items(...)` take their pairs apart at once, so the pairs are never made.
import type { Call, Expression } from "../../syntax/tree.js";
import type { Builtin } from "../../values/builtin.js";
import { Op, type Variable } from "../plan.js";
import type { Label } from "./builder.js";
import { simpleCall } from "./calls.js";
import { builtinNamed, type Context } from "./context.js";
import { cursorOver } from "./cursors.js";
import { get } from "./expressions.js";
import { all } from "./literals.js";

const ARGUMENT_COUNTS = new Map(Object.entries({ enumerate: 1, zip: 2, items: 1 }));

/** Lowers a turn's first steps, which give the two halves of its pair or jump to `done`. */
export type NextPair = (done: Label) => [Variable, Variable];

export function makesPairs(context: Context, node: Expression): node is Call {
  if (node.kind !== "call") return false;
  return ARGUMENT_COUNTS.get(builtinNamed(context, node.callee)?.name ?? "") === node.args.length;
}

export function pairsOf(context: Context, { callee, args: nodes, at }: Call): NextPair {
  const { builder, scopes } = context;
  const { name } = builtinNamed(context, callee) as Builtin;
  const call = (builtin: string, ...args: Variable[]): Variable =>
    simpleCall(context, scopes.file.surroundings.builtin(builtin) as Builtin, args, at);
  const args = all(context, nodes);
  for (const arg of args) arg.isKept = true;
  // The builtin itself says what is wrong with anything but an array.
  for (const arg of name === "items" ? [] : args)
    builder.branch(
      builder.produce(Op.Is, [arg], at, "array"),
      at,
      () => {},
      () => call(name, ...args),
    );
  const [walked, beside] = name === "items" ? [call("keys", args[0]), call("values", args[0])] : args;
  const others = beside && builder.settle(beside, at);
  const count = name === "zip" ? call("len", others) : undefined;
  const cursor = cursorOver(context, walked, at);
  return (done) => {
    const index = builder.settleAnew(cursor[1], at);
    if (count) builder.jump(Op.JumpUnless, [builder.produce(Op.Compare, [index, count], at, "<")], done, at);
    const item = builder.resultOf(builder.jump(Op.Next, cursor, done, at));
    return others ? [item, get(context, others, "index", index, at)] : [index, item];
  };
}
