// A function that is written inside a walk takes the variables that it only reads as further arguments. They then need no
// cells, and their values are lent to it where a closure would have shared them for good.
import type { Expression, FunctionLiteral, Name } from "../../syntax/tree.js";
import type { Variable } from "../plan.js";
import { write, type Context } from "./context.js";
import type { Binding } from "./scopes.js";

/** A method's argument is lowered twice, and so are those inside it. */
const MAX_DEPTH = 3;
const MAX_LIFTED = 16;
/** The fields of the tree whose names are given values. */
const BINDING_FIELDS = new Set(["pattern", "parameters", "error", "target"]);
const UNSCANNED = new Set(["import", "extern", "struct-declaration", "function-declaration"]);

/** The names that it reads and nowhere binds or changes, and whether a function inside it could keep them. */
function scan(literal: FunctionLiteral): { names: string[]; hasInner: boolean } | undefined {
  const [read, bound] = [new Set<string>(), new Set<string>()];
  let hasInner = false;
  const pending: [object, boolean][] = [[literal, false]];
  for (const [node, binds] of pending) {
    const { kind, name } = node as { kind?: string; name: string };
    if (UNSCANNED.has(kind ?? "")) return undefined;
    if (kind === "name") (binds ? bound : read).add(name);
    hasInner ||= kind === "function" && node !== literal;
    for (const [field, child] of Object.entries(node) as [string, unknown][])
      if (typeof child === "object" && child)
        pending.push([child, BINDING_FIELDS.has(field) || (binds && field !== "key")]);
  }
  return { names: Array.from(read).filter((name) => !bound.has(name)), hasInner };
}

export interface Callback {
  readonly callee: Variable;
  /** What each call gives it after its own arguments. */
  readonly lifted: readonly Variable[];
  /** The function as it was written, for a method that may keep it. */
  asWritten(): Variable;
}

/** It closes over copies of the variables, which is the same thing, since those never change again. */
function closureOverCopies(context: Context, literal: FunctionLiteral, bindings: Binding[]): Variable {
  const { scopes } = context;
  let closure: Variable | undefined;
  scopes.inBlock("plain", () => {
    for (const { name, variable } of bindings)
      write(context, scopes.declareCell(name), variable as Variable, literal.at);
    closure = context.closure(literal);
  });
  return closure as Variable;
}

/** Lowers a walk's last argument, which is called with `arity` values. */
export function callback(context: Context, node: Expression, arity: number, mayBeKept: boolean): Callback {
  const { scopes } = context;
  const fits = node.kind === "function" && node.mode === "plain" && node.parameters.length === arity;
  const found = fits && scopes.depth < MAX_DEPTH ? scan(node) : undefined;
  const bindings = (found?.names ?? [])
    .flatMap((name) => scopes.forCopying(name, mayBeKept || !!found?.hasInner) ?? [])
    .slice(0, MAX_LIFTED);
  if (!fits || bindings.length === 0) {
    const callee = context.expression(node);
    return { callee, lifted: [], asWritten: () => callee };
  }
  const added = bindings.map(({ name }): Name => ({ kind: "name", name, at: node.at }));
  return {
    callee: context.closure({ ...node, parameters: [...node.parameters, ...added] }),
    lifted: bindings.map(({ variable }) => variable as Variable),
    asWritten: () => closureOverCopies(context, node, bindings),
  };
}
