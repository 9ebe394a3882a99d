import type { ErrorKind } from "../syntax/errors.js";
import type { Value } from "../values/value.js";
import { isOwned, originOf } from "./ownership.js";
import type { Intrinsic, Read, Routine, Step, Surroundings, Term, Variable } from "./plan.js";
import type { Scopes } from "./scopes.js";

export function constant(value: Value, at: number): Term {
  return { kind: "constant", value, at };
}

export function keep(value: Term): Term {
  return isOwned(value) ? value : { kind: "keep", value, at: value.at };
}

/** Plain values among the arguments become constants. */
export function intrinsic(name: Intrinsic, at: number, ...args: (Term | string | number)[]): Term {
  return {
    kind: "intrinsic",
    name,
    args: args.map((arg) => (typeof arg === "object" ? arg : constant(arg, at))),
    at,
  };
}

/** Collects the steps of a plan as the tree is lowered. */
export class Builder {
  readonly routines: Routine[];
  readonly libraryNames = new Set<string>();
  private steps: Step[] = [];
  /** Those of the current statement, each with the number of safe points that came before it had a value. */
  private temporaries = new Map<Variable, number>();
  private safePoints = 0;

  constructor(
    readonly scopes: Scopes,
    readonly surroundings: Surroundings,
  ) {
    this.routines = [scopes.top];
  }

  emit(step: Step): void {
    this.steps.push(step);
    if ("result" in step || step.kind === "loop" || step.kind === "each") this.safePoints++;
  }

  /** The steps that `lower` emits, kept apart from the current ones. */
  collect(lower: () => void): Step[] {
    const outer = this.steps;
    const steps = (this.steps = []);
    lower();
    this.steps = outer;
    return steps;
  }

  /** Lowers one source statement, and then lets go of its temporaries. */
  statement(at: number, lower: () => void): void {
    const outer = this.temporaries;
    const temporaries = (this.temporaries = new Map<Variable, number>());
    lower();
    this.temporaries = outer;
    for (const [temporary, safePoints] of temporaries) temporary.fleeting = safePoints === this.safePoints;
    this.emit({ kind: "release", temporaries: [...temporaries.keys()], at });
  }

  temporary(): Variable {
    const variable = this.scopes.create("", "temporary");
    this.temporaries.set(variable, this.safePoints);
    return variable;
  }

  /** Emits a step that leaves its result in a new temporary, and returns the term that reads it. */
  produce(step: (result: Variable) => Step): Read {
    const result = this.temporary();
    const made = step(result);
    this.emit(made);
    this.temporaries.set(result, this.safePoints);
    return this.read(result, made.at);
  }

  read(variable: Variable, at: number): Read {
    const mayBeUnset = !this.scopes.isSet(variable);
    if (mayBeUnset) this.libraryNames.add(variable.name);
    return { kind: "read", variable, mayBeUnset, at };
  }

  assign(variable: Variable, value: Term): void {
    this.emit({ kind: "assign", variable, value, at: value.at });
    variable.routine = undefined;
    this.scopes.markSet(variable);
  }

  /** Evaluates the term now, and returns one that gives its value at no cost and with no effect. */
  settle(term: Term): Term {
    if (term.kind === "constant" || (term.kind === "read" && term.variable.scope === "temporary"))
      return term;
    return this.produce((variable) => {
      variable.borrowed = !isOwned(term);
      variable.origin = originOf(term);
      return { kind: "assign", variable, value: term, at: term.at };
    });
  }

  /** Keeps a settled term's value from being changed in place, until `unpin`. */
  pin(term: Term, kind: "pin" | "unpin" = "pin"): void {
    if (term.kind === "read" && term.variable.origin)
      this.emit({ kind, variable: term.variable, at: term.at });
  }

  /** Lowers operands from left to right. One that a later operand's steps could disturb is settled first. */
  operands(lowerings: readonly (() => Term)[]): Term[] {
    const terms: Term[] = [];
    const steps = lowerings.map((lower) => this.collect(() => terms.push(lower())));
    const last = steps.findLastIndex((emitted) => emitted.length > 0);
    for (let i = 0; i <= last; i++) {
      for (const step of steps[i]) this.emit(step);
      if (i < last) this.pin((terms[i] = this.settle(terms[i])));
    }
    for (let i = 0; i < last; i++) this.pin(terms[i], "unpin");
    return terms;
  }

  branch(condition: Term, then: () => void, otherwise?: () => void): void {
    const [ifTrue, ifFalse] = [then, otherwise].map((lower) =>
      this.collect(() => lower && this.scopes.inBlock("plain", lower)),
    );
    this.emit({ kind: "if", condition, then: ifTrue, otherwise: ifFalse, at: condition.at });
  }

  evaluate(value: Term): void {
    this.emit({ kind: "evaluate", value, at: value.at });
  }

  fail(kind: ErrorKind, message: string, at: number): void {
    this.evaluate(intrinsic("fail", at, kind, message));
  }

  /** Notes that the current function pauses. */
  waits(): void {
    if (this.scopes.routine.mode === "plain") this.scopes.routine.mode = "waiting";
  }
}
