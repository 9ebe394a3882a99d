// The statements that bind a function, a struct or what a module exports.
import { importedName } from "../../syntax/file-bindings.js";
import type { FunctionLiteral, Import, StructDeclaration } from "../../syntax/tree.js";
import { constant, Op, type Variable } from "../plan.js";
import { NO_ARGUMENTS } from "./builder.js";
import { isSet, read, write, type Context } from "./context.js";
import { get } from "./expressions.js";
import type { Binding } from "./scopes.js";

/** The variable for a name that a function declaration or an import binds, whatever held it before. */
function bindingFor({ scopes }: Context, name: string): Binding {
  const binding = scopes.noteChange(scopes.forAssigning(name, true));
  binding.shadowed = undefined;
  return binding.mutability === "mut" ? binding : scopes.declare(name, "mut");
}

export function declareFunction(context: Context, literal: FunctionLiteral): void {
  const binding = bindingFor(context, literal.name);
  write(context, binding, context.closure(literal), literal.at);
}

export function declareStruct(context: Context, { name, fields, methods, at }: StructDeclaration): void {
  const { builder } = context;
  const fieldNames = fields.map((field) => field.name);
  const members = methods.flatMap((method) => [
    constant(method.name),
    context.closure(method, `${name}.${method.name}`, fieldNames),
  ]);
  const defaults = fields.flatMap((field) =>
    field.initial ? [constant(field.name), context.closure(field.initial)] : [],
  );
  const lists = [members, defaults].map((pairs) => builder.produce(Op.Array, pairs, at));
  builder.intrinsic("defineStruct", at, name, ...lists, ...fieldNames);
}

export function lowerImport(context: Context, request: Import): void {
  const { builder, scopes } = context;
  const { module, names, alias, at } = request;
  builder.waits = true;
  const step = builder.emit(Op.Import, NO_ARGUMENTS, at);
  step.detail = request;
  const namespace = builder.resultOf(step);
  namespace.isKept = true;
  const bind = (name: string, value: Variable, valueAt: number, yields: boolean): void => {
    const binding = yields ? scopes.noteChange(scopes.forAssigning(name, true)) : bindingFor(context, name);
    const chosen = builder.settleAnew(value, valueAt);
    builder.branch(isSet(context, binding, at), at, () => {
      const existing = read(context, binding, at);
      builder.move(
        chosen,
        builder.intrinsic("importOver", valueAt, namespace, name, existing, chosen, yields),
        at,
      );
    });
    write(context, binding, chosen, valueAt);
  };
  const exported =
    names ?? (alias ? [] : scopes.file.surroundings.exportsOf(module).map((name) => ({ name, at })));
  for (const { name, at: nameAt } of exported)
    builder.statement(() =>
      bind(name, get(context, namespace, "field", constant(name), nameAt), nameAt, false),
    );
  // A module's own name is bound only when it is free, unless the program asked for it with `as`.
  if (!names) bind(importedName(request), namespace, at, !alias);
}
