// Which function a method call or an operator comes to.
import { Op, type Step } from "../analysis/plan.js";
import type { ArithmeticOperator, ComparisonOperator } from "../syntax/tree.js";
import { findField, missingMember } from "../values/access.js";
import { native } from "../values/builtin.js";
import { Callable } from "../values/callable.js";
import { Dict } from "../values/dict.js";
import { List } from "../values/list.js";
import { Namespace } from "../values/namespace.js";
import { Opaque } from "../values/opaque.js";
import { arithmetic, compare, negate } from "../values/operators.js";
import type { Shape } from "../values/shape.js";
import { Struct } from "../values/struct.js";
import { isTruthy } from "../values/types.js";
import type { Value } from "../values/value.js";
import { Closure } from "./functions.js";
import type { Unit } from "./unit.js";

export interface Dispatch {
  readonly callee: Value;
  /** Whether the step's first argument is the function's too. */
  readonly takesReceiver: boolean;
  /** What the receiver must be for the answer to hold again: a struct's shape, that very module, or a type's name. A dict must lack the key. */
  readonly key?: object | "array" | "string" | "dict";
}

const COLLECT = native("collect(items: array) -> array", "The array itself.", (items) => items);

export function findMethod({ linker }: Unit, receiver: Value, name: string, argumentCount: number): Dispatch {
  const ownMethod = receiver instanceof Opaque ? receiver.method(name) : undefined;
  const field = ownMethod ? undefined : findField(receiver, name);
  if (field instanceof Callable) {
    // Kujo gives the receiver to a function in a field, so one with a parameter for it gets it here too.
    const expectsReceiver = field instanceof Closure && field.body.routine.arity === argumentCount + 1;
    const key = receiver instanceof Namespace ? receiver : undefined;
    return { callee: field, takesReceiver: expectsReceiver && !(receiver instanceof Opaque), key };
  }
  const method = receiver instanceof Struct ? receiver.type.methods.get(name) : ownMethod;
  if (method && receiver instanceof Struct && field === undefined)
    return { callee: method, takesReceiver: true, key: receiver.shape };
  const found = method ?? (receiver instanceof Namespace ? undefined : linker.builtin(name));
  const isPlainDict = receiver instanceof Dict && field === undefined;
  const key =
    receiver instanceof List
      ? "array"
      : typeof receiver === "string"
        ? "string"
        : isPlainDict
          ? "dict"
          : undefined;
  if (found instanceof Callable) return { callee: found, takesReceiver: true, key };
  // An array's `map` and `filter` are eager, so a chain that ends in `collect` has nothing left to do.
  if (name === "collect" && key === "array") return { callee: COLLECT, takesReceiver: true, key };
  const others = receiver instanceof Namespace ? [] : linker.builtinNames();
  return { callee: field ?? missingMember(receiver, name, others), takesReceiver: false };
}

/** For a call that meets structs of several types. */
export class MethodCache {
  private readonly known: { shape: Shape; revision: number; method: Value }[] = [];

  constructor(private readonly name: string) {}

  /** The method of a struct of that shape, or null if the call comes to anything else. */
  find(shape: Shape | undefined): Value {
    if (shape?.type === undefined) return null;
    const { known } = this;
    const { revision, methods } = shape.type;
    for (let i = 0; i < known.length; i++)
      if (known[i].shape === shape && known[i].revision === revision) return known[i].method;
    const method = shape.slotOf(this.name) === undefined ? (methods.get(this.name) ?? null) : null;
    if (this.known.push({ shape, revision, method }) > 16) this.known.shift();
    return method;
  }
}

const OPERATOR_METHODS = new Map(
  Object.entries({
    ...{ "+": "op_add", "-": "op_sub", "*": "op_mul", "/": "op_div", "%": "op_mod" },
    ...{ "==": "op_eq", "!=": "op_ne", "<": "op_lt", "<=": "op_le", ">": "op_gt", ">=": "op_ge" },
  }),
);

/** The methods that can overload the step's operator, the first that a struct has. */
export function operatorMethods({ op, name }: Step): string[] {
  const own = op === Op.Negate ? "op_neg" : op === Op.Not ? "op_not" : (OPERATOR_METHODS.get(name) as string);
  return name === "!=" ? [own, "op_eq"] : [own];
}

export function findOperator(step: Step, left: Struct, right: Value | undefined): Dispatch | undefined {
  // A test for null is never handed to a method that expects another struct.
  if (left.type.methods.size === 0 || (step.op === Op.Compare && right === null)) return undefined;
  for (const name of operatorMethods(step)) {
    const callee = left.type.methods.get(name);
    if (callee) return { callee, takesReceiver: true, key: left.shape };
  }
  return undefined;
}

/** Whether the function stands in for `op_ne`, so that its answer is to be turned round. */
export function answersOpposite({ name }: Step, callee: Value | undefined): boolean {
  return name === "!=" && callee instanceof Closure && callee.name.endsWith(".op_eq");
}

/** An operator's step, for operands that do not overload it. */
export function plainOperator({ op, name }: Step, left: Value, right: Value): Value {
  if (op === Op.Arithmetic) return arithmetic(left, name as ArithmeticOperator, right);
  if (op === Op.Compare) return compare(left, name as ComparisonOperator, right);
  return op === Op.Negate ? negate(left) : !isTruthy(left);
}
