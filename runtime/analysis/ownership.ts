// Decides where a collection gains a second holder. docs/architecture.md explains the rules.
import type { Each, Keep, Term, Variable } from "./plan.js";

/** The variable that holds the term's value, or a collection around it, without that being marked. */
export function originOf(term: Term): Variable | undefined {
  if (term.kind === "index" || term.kind === "field") return originOf(term.object);
  if (term.kind !== "read") return undefined;
  const { variable } = term;
  return variable.scope === "temporary" ? variable.origin : (variable.shadowed ?? variable);
}

/** Whether another function, or another task, could change the variable's value in place during a call. */
export function isVolatile(variable: Variable | undefined): boolean {
  if (!variable?.captured) return false;
  // A later run may change a global that this one never does.
  return variable.mutated || (variable.scope === "global" && variable.mutability === "mut");
}

/** Whether the term's value has no other holder, or is marked already. */
export function isOwned(term: Term): boolean {
  if (term.kind === "index" || term.kind === "field") return false;
  return term.kind !== "read" || (term.variable.scope === "temporary" && !term.variable.borrowed);
}

export function needsShare({ value, into, returned }: Keep): boolean {
  // A parameter or loop variable that is only read can go on borrowing.
  if (into) return into.mutated || into.captured;
  if (!returned || value.kind !== "read") return true;
  // A function's own variable dies with the call, so its value moves to the caller.
  const { scope, captured, borrowed, mutated, shadowed } = value.variable;
  return scope !== "local" || captured || !!shadowed || (borrowed && !mutated);
}

/** Whether the loop's body could change the collection that it walks. */
export function needsPin({ source }: Each): boolean {
  const origin = originOf(source);
  return !!origin && (origin.mutated || isVolatile(origin));
}
