import type { FunctionLiteral } from "../../syntax/tree.js";
import { constant, Op, Routine, Step, type Code, type Variable } from "../plan.js";
import { NO_ARGUMENTS } from "./builder.js";
import { write, type Context } from "./context.js";
import { get, lowerExpression } from "./expressions.js";
import { Scopes, type FileNames } from "./scopes.js";
import { lowerStatements } from "./statements.js";

/** A function literal as it is declared. With `fields` it is a method. */
export interface Declared {
  readonly literal: FunctionLiteral;
  readonly name: string;
  readonly fields: readonly string[] | undefined;
}

/** A method that has no `self` parameter gets one, and sees the receiver's fields as variables. */
function hasImplicitSelf({ literal, fields }: Declared): boolean {
  return !!fields && literal.parameters[0]?.name !== "self";
}

export function routineOf(declared: Declared, lower: () => Code): Routine {
  const { literal, name, fields } = declared;
  const arity = literal.parameters.length + Number(hasImplicitSelf(declared));
  return new Routine(name, literal.mode, literal.at, arity, !!fields, lower);
}

function closureOf({ builder }: Context, routine: Routine, cells: readonly Variable[]): Variable {
  const step = builder.emit(Op.Closure, cells, routine.at);
  step.detail = routine;
  return builder.resultOf(step);
}

/** `defer` gives the routine of a function that can be lowered later. */
export function contextFor(scopes: Scopes, defer?: (declared: Declared) => Routine | undefined): Context {
  const context: Context = {
    builder: scopes.builder,
    scopes,
    knownKeys: [],
    expression: (node) => lowerExpression(context, node),
    closure(literal, name = literal.name, fields) {
      const declared = { literal, name, fields };
      const deferred = defer?.(declared);
      if (deferred) return closureOf(context, deferred, []);
      const { code, captures } = lowerFunction(scopes.file, declared, scopes);
      const cells = Array.from(captures.keys(), (binding) => scopes.cellVariable(binding));
      return closureOf(
        context,
        routineOf(declared, () => code),
        cells,
      );
    },
  };
  return context;
}

export function lowerFunction(
  file: FileNames,
  declared: Declared,
  outer?: Scopes,
): { code: Code; captures: Scopes["captures"] } {
  const { literal, fields = [] } = declared;
  const { at } = literal;
  const scopes = new Scopes(file, at, literal.assigned, outer);
  const context = contextFor(scopes);
  const { builder } = context;
  const names = literal.parameters.map(({ name }) => name);
  const implicitFields = hasImplicitSelf(declared) ? fields.filter((field) => !names.includes(field)) : [];
  if (hasImplicitSelf(declared)) names.unshift("self");
  const args = names.map((name) => builder.variable(name));
  names.forEach((name, i) => {
    const binding = scopes.declare(name, "mut", args[i]);
    if (binding.isInCell) write(context, binding, args[i], at);
    scopes.markSet(binding);
  });
  for (const field of implicitFields)
    write(context, scopes.forAssigning(field, true), get(context, args[0], "key", constant(field), at), at);
  lowerStatements(context, literal.body);
  builder.emit(Op.Return, [constant(null)], at);
  // Calls can go round without end only through a function that makes one, or that is called unasked.
  const isCalledUnasked = literal.name.startsWith("op_") || literal.name.includes(".");
  if (builder.calls > 0 || isCalledUnasked) scopes.entry.unshift(new Step(Op.Tick, NO_ARGUMENTS, at));
  return { code: builder.finish(), captures: scopes.captures };
}
