// Guesses, from a file's plan alone, what each variable will hold and what each call will reach. It follows values through
// calls, cells and the parts of collections, with no regard for order. Code guards all that it counts on, so a wrong
// guess costs only time.
import { WALKS } from "../../analysis/lowering/walks.js";
import {
  fallsThrough,
  isOperator,
  jumpOf,
  Op,
  routinesIn,
  type Plan,
  type RecordLiteral,
  type Routine,
  type Step,
  type Variable,
} from "../../analysis/plan.js";
import { Builtin } from "../../values/builtin.js";
import type { Value } from "../../values/value.js";
import { Variant, type Case } from "../../values/variant.js";
import { operatorMethods } from "../dispatch.js";
import { Kind, kindOf } from "../profile.js";
import { builtinResult, holding } from "./builtin-guesses.js";
import { ANY_PART, growth, Guess, Origin, type PartKey } from "./guess.js";
import { likelyOperand, operatorResult, sumsOfNumbers } from "./operator-guesses.js";

const MAX_ROUNDS = 16;
const TESTS = new Set([Op.Is, Op.IsSet, Op.Matches]);

function lookUp<Key, Held>(map: Map<Key, Held>, key: Key, make: () => Held): Held {
  return map.get(key) ?? (map.set(key, make()).get(key) as Held);
}

function keyOf(key: Variable | undefined): PartKey {
  const value = key?.value;
  return typeof value === "string" || (typeof value === "number" && value >= 0) ? `${value}` : ANY_PART;
}

/** Which variants can reach the step that takes a value from one, by the test that guards it. */
function matchedBy(steps: readonly Step[], pc: number): (origin: Origin) => boolean {
  let at = pc;
  while (at > 0 && !(TESTS.has(steps[at].op) && steps[at].args[0] === steps[pc].args[0])) at--;
  const tags = steps[at].op === Op.Matches ? [steps[at].name] : ["Ok", "Some"];
  return ({ about: { name = "" } }) => tags.some((tag) => name === tag || name.endsWith(`::${tag}`));
}

/** Those that can be reached, if a function never ends for want of a case that matches. */
function likelySteps(steps: readonly Step[]): number[] {
  const reached = new Set([0]);
  for (const pc of reached) {
    const step = steps[pc];
    const isLastCase = steps[pc - 1]?.op === Op.Matches && step.target === steps.length - 1;
    for (const next of [fallsThrough(step) ? pc + 1 : -1, isLastCase ? -1 : jumpOf(step), step.handler])
      if (next >= 0) reached.add(next);
  }
  return Array.from(reached).sort((a, b) => a - b);
}

export class Inference {
  /** Variables, the results of steps and of routines, and globals by their names. */
  private readonly guesses = new Map<Variable | Step | Routine | string, Guess>();
  private readonly sums: ReadonlySet<Step>;
  private readonly reached = new Map<Routine, number[]>();
  private readonly origins = new Map<Step | Routine, Origin>();
  /** By their full names, such as `Point.moved`. */
  private readonly methods = new Map<string, Routine>();
  /** The fields that have defaults, for each struct that one step declares, with no variables captured. */
  private readonly defaults = new Map<string, string[] | undefined>();

  constructor(
    plan: Plan,
    private readonly builtin: (name: string) => Value | undefined,
  ) {
    const routines = routinesIn(plan.top);
    this.sums = new Set(routines.flatMap(({ code }) => sumsOfNumbers(code.steps)));
    for (const { code } of routines) for (const step of code.steps) this.noteDeclaration(code.steps, step);
    this.settle(routines);
    // What is still empty comes from outside. Calls from there are followed first, since they may reach the rest.
    const steps = routines.flatMap(({ code }) => code.steps);
    const called = new Set(steps.flatMap((step) => this.calleesOf(step).map(({ at }) => at)));
    for (const isOuter of [true, false]) {
      // A walk's function is there twice, and one of the two is seldom called.
      for (const routine of routines)
        if (!called.has(routine.at) || (!isOuter && routine.name !== "<lambda>")) this.seed(routine);
      this.settle(routines);
    }
  }

  of(subject: Variable | Step | Routine | string): Guess {
    if (typeof subject === "string" || !("id" in subject) || subject.id >= 0)
      return lookUp(this.guesses, subject, () => new Guess());
    const { value } = subject;
    return lookUp(this.guesses, subject, () =>
      value instanceof Variant
        ? Guess.from(new Origin(Kind.VARIANT, { name: value.tag }))
        : Guess.of(kindOf(value)),
    );
  }

  /** The kinds that the step's first or second argument is likely to have when it does not fail. */
  operand(step: Step, index: number): number {
    if (!isOperator(step.op)) return this.of(step.args[index]).kinds;
    const [own = 0, other = 0] = [index, 1 - index].map((i) => step.args[i] && this.of(step.args[i]).kinds);
    if (this.calleesOf(step).length > 0) return index === 0 && own !== Kind.ALL ? own & ~Kind.NULL : own;
    return likelyOperand(step, own, other === Kind.ALL && this.sums.has(step) ? Kind.FLOAT : other);
  }

  /** Whether a literal with these keys makes a struct that has just those, and whose methods are known. */
  isWhole(struct: string, keys: readonly string[]): boolean {
    return !!this.defaults.get(struct)?.every((field) => keys.includes(field));
  }

  /** The one function of this file that the step is sure to call, if there is one. */
  calleeOf(step: Step): Routine | undefined {
    const [callee, ...others] = this.calleesOf(step);
    return callee && others.length === 0 && !this.of(step.args[0]).hasStrangers ? callee : undefined;
  }

  private calleesOf(step: Step): Routine[] {
    const { op, name, args } = step;
    if (op !== Op.Call && (!isOperator(op) || args[1]?.value === null)) return [];
    const names = op === Op.Call ? [name] : operatorMethods(step);
    const callees = Array.from(this.of(args[0]).origins, ({ kind, about }) => {
      if (op === Op.Call && name === "") return about.routine;
      return kind === Kind.STRUCT
        ? names.map((method) => this.methods.get(`${about.name}.${method}`)).find(Boolean)
        : undefined;
    });
    return Array.from(new Set(callees)).filter((callee) => callee !== undefined);
  }

  private noteDeclaration(steps: readonly Step[], { op, name, args }: Step): void {
    if (op !== Op.Intrinsic || name !== "defineStruct") return;
    const struct = args[0].value as string;
    const maker = (variable: Variable): Step => steps.find(({ result }) => result === variable) as Step;
    const [methods, defaults] = [args[1], args[2]].map((pairs) => maker(pairs).args);
    const closures = methods.filter(({ id }) => id >= 0).map(maker);
    for (const { detail } of closures)
      this.methods.set((detail as Routine).name as string, detail as Routine);
    const isPlain = !this.defaults.has(struct) && closures.every((closure) => closure.args.length === 0);
    this.defaults.set(
      struct,
      isPlain ? defaults.flatMap(({ value }) => (typeof value === "string" ? [value] : [])) : undefined,
    );
  }

  private seed({ code, arity }: Routine): void {
    const globals = code.steps.flatMap(({ cell }) => (cell?.isGlobal ? [cell.name] : []));
    for (const subject of [...code.variables.slice(0, arity), ...globals])
      if (this.of(subject).kinds === 0) this.of(subject).add(Guess.of(Kind.ALL));
  }

  private settle(routines: readonly Routine[]): void {
    for (let round = 0, before = -1; round < MAX_ROUNDS && before !== growth.count; round++) {
      before = growth.count;
      for (const routine of routines) {
        for (const pc of lookUp(this.reached, routine, () => likelySteps(routine.code.steps))) {
          const step = routine.code.steps[pc];
          const result = this.follow(routine, step, pc);
          if (result && step.result) this.of(step.result).add(this.of(step).add(result));
        }
      }
    }
  }

  private origin(maker: Step | Routine, kind: number, about?: Origin["about"]): Origin {
    return lookUp(this.origins, maker, () => new Origin(kind, about));
  }

  private made(origin: Origin, parts: readonly Guess[], keys?: readonly string[]): Guess {
    parts.forEach((part, i) => origin.part(keys?.[i] ?? `${i}`).add(part));
    return Guess.from(origin);
  }

  private cellOf({ cell }: Step): Guess | undefined {
    if (!cell) return undefined;
    return cell.isGlobal ? this.of(cell.name) : this.of(cell.local as Variable).read(ANY_PART);
  }

  /** Passes on what the step is given, and gives its result. */
  private follow(routine: Routine, step: Step, pc: number): Guess | undefined {
    const { op, cell, detail } = step;
    const args = step.args.map((arg) => this.of(arg));
    const [first, , third] = args;
    const key = keyOf(step.args[1]);
    const newArray = (): Origin => this.origin(step, Kind.LIST);
    if (TESTS.has(op)) return Guess.of(Kind.BOOL);
    switch (op) {
      case Op.Move:
      case Op.Check:
      case Op.Own:
      case Op.Load:
        return this.cellOf(step) ?? first;
      case Op.Save:
        return cell?.isGlobal
          ? this.of(cell.name).add(first)
          : this.of(cell?.local as Variable).write(ANY_PART, first);
      case Op.NewCell:
        return Guess.from(this.origin(step, Kind.OTHER));
      case Op.Capture:
        return this.origin(routine, Kind.OTHER, { routine }).part(`${step.index}`);
      case Op.Closure:
        return this.made(this.origin(detail as Routine, Kind.OTHER, { routine: detail as Routine }), args);
      case Op.Display:
        return Guess.of(Kind.STRING);
      case Op.Get:
      case Op.Reach:
        return first.read(key, step.access === "payload" ? matchedBy(routine.code.steps, pc) : undefined);
      case Op.Put:
        return first.write(key, third);
      case Op.Array:
        return this.made(newArray(), args);
      case Op.Variant:
        return this.made(this.origin(step, Kind.VARIANT, { name: (detail as Case).tag }), args);
      case Op.Record: {
        const {
          struct: name,
          shape: { keys },
        } = detail as RecordLiteral;
        const kind = name !== undefined ? Kind.STRUCT : keys.length > 0 ? Kind.RECORD : Kind.DICT;
        return this.made(this.origin(step, kind, { name, keys }), args, keys);
      }
      case Op.Builtin:
        return builtinResult(detail as Builtin, args, newArray(), key);
      case Op.Return:
        return routine.mode === "plain" ? this.of(routine).add(first) : undefined;
      case Op.Yield:
        return this.of(routine).add(holding(this.origin(step, Kind.OTHER), first));
      case Op.Range:
        return Guess.of(Kind.INT32);
      case Op.Iterate:
        return first.isUnknown || !(first.kinds & Kind.DICT)
          ? first
          : holding(newArray(), Guess.of(Kind.STRING));
      case Op.Next:
        return first.read(ANY_PART).add(Guess.of(first.kinds & Kind.INT), false);
      case Op.Intrinsic:
        return this.intrinsic(step, args);
      default:
        return op === Op.Call || isOperator(op) ? this.call(routine, step, pc, args) : Guess.of(Kind.ALL);
    }
  }

  private intrinsic(step: Step, args: readonly Guess[]): Guess {
    const { name } = step;
    if (!["spreadArray", "spreadDict", "patternRest"].includes(name)) return Guess.of(Kind.ALL);
    const made = this.origin(step, name === "spreadDict" ? Kind.DICT : Kind.LIST);
    for (const part of args) holding(made, part.read(ANY_PART));
    return Guess.from(made);
  }

  private call({ code }: Routine, step: Step, pc: number, args: readonly Guess[]): Guess {
    const { op, name } = step;
    const callees = this.calleesOf(step);
    const result = new Guess();
    for (const callee of callees) {
      const given = args.slice(
        Number(op === Op.Call && name === ""),
        callee.arity + Number(!callee.isMethod),
      );
      given.forEach((arg, i) => this.of(callee.code.variables[i]).add(arg));
      result.add(callee.mode === "async" ? Guess.of(Kind.ALL) : this.of(callee), false);
    }
    if (op === Op.Compare) return Guess.of(Kind.BOOL);
    if (op !== Op.Call)
      return result.add(
        Guess.of(operatorResult(code.steps, pc, this.operand(step, 0), this.operand(step, 1))),
        false,
      );
    if (callees.length > 0 && !args[0].hasStrangers) return result;
    const builtin = name === "" ? step.args[0].value : this.builtin(name);
    const isWalked =
      builtin instanceof Builtin &&
      WALKS.has(builtin.name) &&
      (name === "" || !(args[0].kinds & ~Kind.ARRAY));
    // A walk over an array has its own loop, and never comes to the plain call.
    if (args[0].kinds === 0 || isWalked) return result;
    if (!(builtin instanceof Builtin) || args[0].kinds & ~(Kind.ARRAY | Kind.STRING | Kind.DICT))
      return Guess.of(Kind.ALL);
    return builtinResult(builtin, args, this.origin(step, Kind.LIST), keyOf(step.args[1]));
  }
}
