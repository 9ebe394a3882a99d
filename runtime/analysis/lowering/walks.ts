// `map` and its like are written out as loops where they are called. The function that they are given can then be
// inlined, can wait, and can be handed the total of a `reduce` to change.
import type { Call, Expression } from "../../syntax/tree.js";
import type { Builtin } from "../../values/builtin.js";
import { constant, Op, type Variable } from "../plan.js";
import { Label, NO_ARGUMENTS } from "./builder.js";
import { builtinNamed, type Context } from "./context.js";
import { cursor, cursorOver, isRange } from "./cursors.js";
import { callback, type Callback } from "./lifting.js";
import { all } from "./literals.js";

/** How many arguments each takes. */
export const WALKS = new Map(
  Object.entries({ map: 2, sort_by: 2, filter: 2, find: 2, any: 2, all: 2, reduce: 3 }),
);

export function isWalk(name: string, given: readonly Variable[], nodes: readonly Expression[]): boolean {
  return nodes.length > 0 && WALKS.get(name) === given.length + nodes.length;
}

/** `initial` has the total that `reduce` starts from. */
function loop(
  { builder, scopes }: Context,
  name: string,
  next: Variable[],
  initial: readonly Variable[],
  { callee, lifted }: Callback,
  result: Variable,
  at: number,
): void {
  const collects = name === "map" || name === "filter";
  const start = name === "reduce" ? initial[0] : constant(name === "find" ? 0 : name === "all");
  builder.move(result, collects ? builder.produce(Op.Array, NO_ARGUMENTS, at) : start, at);
  const add = (item: Variable): void => {
    const pushing = builder.emit(Op.Builtin, [result, item], at);
    pushing.detail = scopes.file.surroundings.builtin("push") as Builtin;
    pushing.result = result;
  };
  builder.loop(at, (again, done) => {
    const item = builder.resultOf(builder.jump(Op.Next, next, done, at));
    const answer = builder.produce(
      Op.Call,
      [callee, ...(name === "reduce" ? [result] : []), item, ...lifted],
      at,
    );
    if (name === "map") return add(answer);
    if (name === "reduce") return builder.move(result, answer, at);
    builder.jump(name === "all" ? Op.JumpIf : Op.JumpUnless, [answer], again, at);
    if (name === "filter") return add(item);
    builder.move(result, name === "find" ? item : constant(name === "any"), at);
    builder.goTo(done, at);
  });
}

/**
 * `given` are the arguments that have been lowered, and `nodes` the others, of which there must be one. `otherwise` lowers
 * the plain call, for arguments that are not an array and a function. A method's may keep the function; a builtin's fails.
 */
export function walk(
  context: Context,
  name: string,
  isMethod: boolean,
  given: readonly Variable[],
  nodes: readonly Expression[],
  at: number,
  otherwise: (args: Variable[]) => Variable,
): Variable {
  const { builder } = context;
  const [list, ...initial] = [...given, ...all(context, nodes.slice(0, -1))];
  const callee = callback(context, nodes[nodes.length - 1], initial.length + 1, isMethod);
  const result = builder.temporary();
  const [general, end] = [new Label(), new Label()];
  builder.jump(Op.JumpUnless, [builder.produce(Op.Is, [list], at, "array")], general, at);
  builder.jump(Op.JumpUnless, [builder.produce(Op.Is, [callee.callee], at, "function")], general, at);
  const next = cursorOver(context, list, at);
  const { afterMapping } = (context.scopes.file.surroundings.builtin(name) as Builtin).options;
  loop(context, afterMapping ? "map" : name, next, initial, callee, result, at);
  if (afterMapping)
    Object.assign(builder.emit(Op.Builtin, [next[0], result], at), { detail: afterMapping, result });
  builder.goTo(end, at);
  builder.place(general);
  builder.move(result, otherwise([list, ...initial, isMethod ? callee.asWritten() : callee.callee]), at);
  builder.place(end);
  return result;
}

/** For `map(range(n), func...)` and `range(n).map(func...)`, which need no array. Undefined for any other call. */
export function walkOfRange(context: Context, { callee, args, at }: Call): Variable | undefined {
  const [source, ...others] = callee.kind === "member" ? [callee.object, ...args] : args;
  const name = callee.kind === "member" ? callee.name : (builtinNamed(context, callee)?.name ?? "");
  if (
    name === "sort_by" ||
    WALKS.get(name) !== others.length + 1 ||
    others.at(-1)?.kind !== "function" ||
    !isRange(context, source)
  )
    return undefined;
  const result = context.builder.temporary();
  const next = cursor(context, source);
  const initial = all(context, others.slice(0, -1));
  loop(
    context,
    name,
    next,
    initial,
    callback(context, others[initial.length], others.length, false),
    result,
    at,
  );
  return result;
}
