// What each kind of step does with the values that it is given.
import type { Builtin } from "../../values/builtin.js";
import { isCall, isOperator, Op, type Link, type Step } from "../plan.js";

function ownershipOf({ op, detail }: Step): Builtin["options"]["ownership"] {
  return op === Op.Builtin ? (detail as Builtin).options.ownership : undefined;
}

/** Whether the step keeps, changes or hands on that argument, and so needs it to be its own or shared. */
export function keeps(step: Step, index: number): boolean {
  switch (step.op) {
    case Op.Move:
    case Op.Save:
    case Op.Array:
    case Op.Record:
    case Op.Variant:
    case Op.Return:
    case Op.Yield:
    case Op.Await:
      return true;
    case Op.Put:
      return index === 2;
    case Op.Builtin:
      return ownershipOf(step) === "updates" || (ownershipOf(step) === "lends" && index === 2);
    case Op.Intrinsic:
      return step.name === "spreadArray" || step.name === "spreadDict" || step.name === "dictOfPairs";
    default:
      return false;
  }
}

/** Whether the step can make use of owning that argument, though it does not have to. */
export function mayTake(step: Step, index: number): boolean {
  if (step.op === Op.Call) return index > 0 || step.name !== "";
  return step.op === Op.Builtin && index === 0 && !!(step.detail as Builtin).options.consuming;
}

/** Whether it marks or pins each argument that stays in its place, so that a whole can move beside one of its parts. */
export function guardsParts(step: Step): boolean {
  const { op } = step;
  return (
    op === Op.Call ||
    op === Op.Array ||
    op === Op.Record ||
    op === Op.Variant ||
    ownershipOf(step) === "updates"
  );
}

/** Whether its result is its first argument or its cell's value, or a part of that, and nothing has marked it. */
export function borrows(step: Step): boolean {
  const { op } = step;
  if (op === Op.Get || op === Op.Load || op === Op.Check || op === Op.Iterate || op === Op.Next) return true;
  return ownershipOf(step) === "lends" && step.args.length > 1;
}

/** For a step that borrows, the way from its source to its result. */
export function linkOf({ op, access, args }: Step): Link | undefined {
  if (op === Op.Get)
    return { access: access === "item" ? "index" : access === "key" ? "field" : access, key: args[1] };
  return op === Op.Builtin || op === Op.Next ? { access: "index", key: args[1] } : undefined;
}

/** Whether it looks at no more of its first argument than its kind, its size or its keys. */
export function glances({ op, detail }: Step): boolean {
  if (op === Op.Builtin) return (detail as Builtin).name === "len" || (detail as Builtin).name === "has_key";
  return op === Op.Is || op === Op.Matches || op === Op.Publish || op === Op.IsSet;
}

/** Whether other script code may run before it ends: a function, an operator, a default, a generator or a task. */
export function mayRunCode({ op }: Step): boolean {
  return isOperator(op) || isCall(op) || op === Op.Record || op === Op.Next;
}

/** Whether it may change a collection, or put one where it outlasts the call. */
export function mayCommit(step: Step): boolean {
  const { op } = step;
  if (op === Op.Own || op === Op.Put || op === Op.Save || op === Op.Publish || op === Op.Intrinsic)
    return true;
  return op === Op.Builtin ? keeps(step, 0) || mayTake(step, 0) : isCall(op);
}

const INFALLIBLE = new Set([Op.Move, Op.Save, Op.Publish, Op.Jump, Op.Array, Op.Variant, Op.Matches]);
const TESTS = new Set([Op.Compare, Op.Not, Op.Matches, Op.Is]);

/** A condition fails if it is a promise, which the answer of a test never is. */
export function mayFail({ op, args }: Step, previous: Step): boolean {
  if (op !== Op.JumpIf && op !== Op.JumpUnless) return !INFALLIBLE.has(op);
  return !(TESTS.has(previous.op) && previous.result === args[0] && !args[0].name);
}
