// What operators are likely to be given, and to give, when no struct overloads them.
import { Op, type Step } from "../../analysis/plan.js";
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

/** Whether the step's result, or a sum with it, goes straight into a remainder or a mask, as in a hash. */
function isReduced(steps: readonly Step[], pc: number): boolean {
  const { result } = steps[pc];
  const later = steps
    .slice(pc + 1, pc + 12)
    .findIndex(({ args }) => args[0] === result || args[1] === result);
  if (later < 0 || result?.name !== "") return false;
  const { op, name, detail } = steps[pc + 1 + later];
  if (op === Op.Builtin) return (detail as { name: string }).name.startsWith("bit_");
  return op === Op.Arithmetic && (name === "%" || (name === "+" && isReduced(steps, pc + 1 + later)));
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
