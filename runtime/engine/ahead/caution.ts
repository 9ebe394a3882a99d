// The profile for a function whose guesses have failed. It expects every step to meet anything, except what the steps themselves rule out.
import { Op, type Routine, type Step, type Variable } from "../../analysis/plan.js";
import type { Builtin } from "../../values/builtin.js";
import { bodyOf, type Body } from "../functions.js";
import { Kind, kindOf, Note } from "../profile.js";

const EVERY_NOTE =
  Note.RAN |
  Note.GUESSED |
  Note.VARIES |
  Note.NEGATIVE_INDEX |
  Note.BOXED_FLOAT |
  Note.ROUNDABOUT |
  Note.GLOBAL_CELL |
  Note.LOCAL_CELL |
  Note.GENERATOR;

const RESULTS = new Map<string, number>(
  Object.entries({
    int: Kind.INT,
    float: Kind.FLOAT,
    string: Kind.STRING,
    bool: Kind.BOOL,
    array: Kind.ARRAY,
  }),
);
/** Of the builtins that give an int, these cannot give one beyond 53 bits. */
const COUNTING = new Set(["len", "index_of", "has_key"]);

function arithmeticKinds(operator: string, left: number, right: number): number {
  if (left === 0 || right === 0) return 0;
  if (left === Kind.FLOAT || left === Kind.STRING) return left;
  if ((left & ~Kind.INT) !== 0) return Kind.ALL;
  if (right === Kind.FLOAT) return right;
  // A sum seldom outgrows 53 bits, and the interpreter takes over if it does. A product often does.
  return (right & ~Kind.INT) === 0 && operator !== "*" ? Kind.INT : Kind.ALL;
}

function resultKinds({ op, name, detail }: Step, first: number, second: number): number {
  switch (op) {
    case Op.Move:
    case Op.Own:
      return first;
    case Op.Arithmetic:
      return arithmeticKinds(name, first, second);
    case Op.Compare:
    case Op.Is:
    case Op.IsSet:
    case Op.Matches:
      return Kind.BOOL;
    case Op.Display:
      return Kind.STRING;
    case Op.Array:
      return Kind.ARRAY;
    case Op.Range:
      return Kind.INT;
    case Op.Next:
      return (first & ~Kind.INT) === 0 ? first : Kind.ALL;
    case Op.Builtin: {
      const { name, signature } = detail as Builtin;
      const kinds = RESULTS.get(signature.result.text) ?? Kind.ALL;
      return kinds === Kind.INT && !COUNTING.has(name) ? Kind.ALL : kinds;
    }
    default:
      return Kind.ALL;
  }
}

/** Overwrites what has been seen, so that the same plan always gives the same code. */
export function expectAnything(body: Body): void {
  const {
    arity,
    code: { steps, variables },
  } = body.routine;
  const { operands, outcomes, arrivals, targets } = body.profile;
  steps.forEach(({ op, detail }, pc) => op === Op.Closure && (targets[pc] = bodyOf(detail as Routine, body)));
  const kinds = ({ id, value }: Variable): number =>
    id >= 0 ? arrivals[id] : kindOf(value) & Kind.INT ? Kind.INT : kindOf(value);
  arrivals.fill(0).fill(Kind.ALL, 0, arity);
  // A variable that may have no value must be able to say so.
  for (const { op, args } of steps)
    if ((op === Op.Check || op === Op.IsSet) && args[0]?.id >= 0) arrivals[args[0].id] = Kind.ALL;
  for (let grew = true; grew;) {
    grew = false;
    for (const [pc, step] of steps.entries()) {
      const [first, second = 0] = step.args.slice(0, 2).map(kinds);
      const result = resultKinds(step, first ?? Kind.ALL, second);
      operands[pc] = first | (second << 16);
      outcomes[pc] = result | EVERY_NOTE;
      if (!step.result || (result & ~arrivals[step.result.id]) === 0) continue;
      arrivals[step.result.id] |= result;
      grew = true;
    }
  }
  for (const { id } of variables) arrivals[id] ||= Kind.ALL;
}
