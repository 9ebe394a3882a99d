// What operators are likely to be given, and to give, when no struct overloads them.
import { Op, type Step } from "../../analysis/plan.js";
import type { Builtin } from "../../values/builtin.js";
import { Kind } from "../profile.js";

const ANY_INT = Kind.INT | Kind.BIG;
const NUMBER = Kind.INT32 | Kind.FLOAT;
/** A product with a larger constant is likely to pass 53 bits. */
const SMALL_FACTOR = 2 ** 21;

/** Leaves out the kinds with which the step would fail, and takes what is unknown for a number where that is likely. */
export function likelyOperand({ op, name }: Step, kinds: number, other: number): number {
  if (op === Op.Not || name === "==" || name === "!=") return kinds;
  const takesText = name === "+" || op === Op.Compare;
  if (kinds !== Kind.ALL) return kinds & (ANY_INT | Kind.FLOAT | Kind.STRUCT | (takesText ? Kind.STRING : 0));
  if (!takesText) return NUMBER;
  if (other === Kind.STRING || other === 0) return other;
  return other & Kind.STRING ? Kind.ALL : NUMBER;
}

/** The step that takes this one's result, straight away or as part of a sum. */
function userOf(steps: readonly Step[], pc: number): Step | undefined {
  const { result } = steps[pc];
  const later = steps
    .slice(pc + 1, pc + 12)
    .findIndex(({ args }) => args[0] === result || args[1] === result);
  if (later < 0 || result?.name !== "") return undefined;
  const user = steps[pc + 1 + later];
  return user.op === Op.Arithmetic && user.name === "+" ? userOf(steps, pc + 1 + later) : user;
}

/** The additions that cannot be of text, since their results go into other arithmetic. */
export function sumsOfNumbers(steps: readonly Step[]): Step[] {
  return steps.filter(
    ({ op, name }, pc) => op === Op.Arithmetic && name === "+" && userOf(steps, pc)?.op === Op.Arithmetic,
  );
}

/** Whether the result goes into a remainder or a mask, as in a hash. */
function isReduced(steps: readonly Step[], pc: number): boolean {
  const { op, name, detail } = userOf(steps, pc) ?? {};
  return op === Op.Builtin
    ? (detail as Builtin).name.startsWith("bit_")
    : op === Op.Arithmetic && name === "%";
}

function intResult(steps: readonly Step[], pc: number, left: number, right: number): number {
  const { name, args } = steps[pc];
  if (name === "%") return right | Kind.INT32;
  if (name === "/") return left | Kind.INT32;
  if (name !== "*") return left | right;
  const factor = args.find(({ id }) => id < 0)?.value;
  const mayBeBig = factor === undefined ? isReduced(steps, pc) : Math.abs(Number(factor)) >= SMALL_FACTOR;
  return left | right | Kind.INT | (mayBeBig ? Kind.BIG : 0);
}

export function operatorResult(steps: readonly Step[], pc: number, left: number, right: number): number {
  const { op } = steps[pc];
  if (op === Op.Compare || op === Op.Not) return Kind.BOOL;
  if (left === Kind.ALL || right === Kind.ALL) return Kind.ALL;
  if (op === Op.Negate) return left & ~Kind.STRUCT;
  const areNumbers = left & (ANY_INT | Kind.FLOAT) && right & (ANY_INT | Kind.FLOAT);
  return (
    (left & right & Kind.STRING) |
    (areNumbers && (left | right) & Kind.FLOAT) |
    (left & ANY_INT && right & ANY_INT && intResult(steps, pc, left & ANY_INT, right & ANY_INT))
  );
}

/** For `bit_and` and its kin. */
export function bitsResult(name: string, left: number, right: number): number {
  const [a, b] = [left, right].map((kinds) => (kinds === Kind.ALL ? 0 : kinds & Kind.BIG));
  return (
    Kind.INT | (name === "bit_shl" ? Kind.BIG : name === "bit_and" ? a & b : name === "bit_shr" ? a : a | b)
  );
}
