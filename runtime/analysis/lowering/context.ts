import type { ErrorKind } from "../../syntax/errors.js";
import type { Expression, FunctionLiteral } from "../../syntax/tree.js";
import { Builtin } from "../../values/builtin.js";
import { constant, Op, type Step, type Variable } from "../plan.js";
import { NO_ARGUMENTS, type Builder } from "./builder.js";
import type { Binding, Scopes } from "./scopes.js";

/** One function as it is being lowered. The parts of the grammar reach each other through it. */
export interface Context {
  readonly builder: Builder;
  readonly scopes: Scopes;
  /** Keys of the place that is being assigned, which are not evaluated again unless a call has come between. */
  knownKeys: { readonly node: Expression; readonly key: Variable; readonly calls: number }[];
  expression(node: Expression): Variable;
  /** With `fields` it is a method. */
  closure(literal: FunctionLiteral, name?: string, fields?: readonly string[]): Variable;
}

export function onCell(
  { builder, scopes }: Context,
  op: Op,
  binding: Binding,
  args: readonly Variable[],
  at: number,
): Step {
  const step = builder.emit(op, args, at, binding.name);
  step.cell = scopes.cellOf(binding);
  return step;
}

export function read(context: Context, binding: Binding, at: number): Variable {
  const { builder, scopes } = context;
  if (binding.isInCell) return builder.resultOf(onCell(context, Op.Load, binding, NO_ARGUMENTS, at));
  const variable = binding.variable as Variable;
  return scopes.isSet(binding) ? variable : builder.produce(Op.Check, [variable], at, binding.name);
}

export function isSet(context: Context, binding: Binding, at: number): Variable {
  const { builder } = context;
  if (binding.isInCell) return builder.resultOf(onCell(context, Op.IsSet, binding, NO_ARGUMENTS, at));
  return builder.produce(Op.IsSet, [binding.variable as Variable], at);
}

/** Gives the binding a value, whatever its mutability. */
export function write(context: Context, binding: Binding, value: Variable, at: number): void {
  if (binding.isInCell) {
    onCell(context, Op.Save, binding, [value], at);
  } else {
    context.builder.move(binding.variable as Variable, value, at);
    publish(context, binding, at);
  }
  if (!binding.shadowed) context.scopes.markSet(binding);
}

export function publish({ builder }: Context, { variable, name }: Binding, at: number): void {
  if (variable?.isPublished) builder.emit(Op.Publish, [variable], at, name);
}

export function failWith({ builder }: Context, kind: ErrorKind, message: string, at: number): void {
  builder.intrinsic("fail", at, kind, message);
}

/** The builtin that a callee names, unless the program has taken the name. */
export function builtinNamed({ scopes }: Context, callee: Expression): Builtin | undefined {
  if (callee.kind !== "name" || scopes.forReading(callee.name)) return undefined;
  const value = scopes.file.surroundings.builtin(callee.name);
  return value instanceof Builtin ? value : undefined;
}

export function isNull({ builder }: Context, value: Variable, at: number): Variable {
  return builder.produce(Op.Compare, [value, constant(null)], at, "==");
}

/** `?.`: null if the value is, and otherwise what `lower` gives. */
export function unlessNull(context: Context, value: Variable, at: number, lower: () => Variable): Variable {
  const { builder } = context;
  const result = builder.temporary();
  builder.branch(
    isNull(context, value, at),
    at,
    () => builder.move(result, constant(null), at),
    () => builder.move(result, lower(), at),
  );
  return result;
}
