// `map` and its like are written out as loops where they are called. The function that they are given can then be
// inlined, can wait, and can be handed the total of a `reduce` to change.
import type { Builtin } from "../../values/builtin.js";
import { constant, Op, type Variable } from "../plan.js";
import { Label, NO_ARGUMENTS } from "./builder.js";
import type { Context } from "./context.js";

const ARGUMENT_COUNTS = new Map(Object.entries({ map: 2, filter: 2, find: 2, any: 2, all: 2, reduce: 3 }));

export function isWalk(builtin: Builtin, argumentCount: number): boolean {
  return ARGUMENT_COUNTS.get(builtin.name) === argumentCount;
}

/** `otherwise` lowers the plain call, for arguments that are not an array and a function. */
export function walk(
  { builder, scopes }: Context,
  name: string,
  args: readonly Variable[],
  at: number,
  otherwise: () => Variable,
): Variable {
  const [list, callee] = [args[0], args[args.length - 1]];
  const result = builder.temporary();
  const [general, end] = [new Label(), new Label()];
  builder.jump(Op.JumpUnless, [builder.produce(Op.Is, [list], at, "array")], general, at);
  builder.jump(Op.JumpUnless, [builder.produce(Op.Is, [callee], at, "function")], general, at);

  const collects = name === "map" || name === "filter";
  const start = name === "reduce" ? args[1] : constant(name === "find" ? 0 : name === "all");
  builder.move(result, collects ? builder.produce(Op.Array, NO_ARGUMENTS, at) : start, at);
  const source = builder.produce(Op.Iterate, [list], at);
  const place = builder.settleAnew(constant(0), at);
  const add = (item: Variable): void => {
    const pushing = builder.emit(Op.Builtin, [result, item], at);
    pushing.detail = scopes.file.surroundings.builtin("push") as Builtin;
    pushing.result = result;
  };
  builder.loop(at, (again, done) => {
    const item = builder.resultOf(builder.jump(Op.Next, [source, place, constant(1)], done, at));
    const answer = builder.produce(Op.Call, name === "reduce" ? [callee, result, item] : [callee, item], at);
    if (name === "map") return add(answer);
    if (name === "reduce") return builder.move(result, answer, at);
    builder.jump(name === "all" ? Op.JumpIf : Op.JumpUnless, [answer], again, at);
    if (name === "filter") return add(item);
    builder.move(result, name === "find" ? item : constant(name === "any"), at);
    builder.goTo(done, at);
  });
  builder.goTo(end, at);

  builder.place(general);
  builder.move(result, otherwise(), at);
  builder.place(end);
  return result;
}
