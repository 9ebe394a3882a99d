// The builtins that work on an int's bits.
import { Kind } from "../../profile.js";
import type { Operand } from "../operand.js";
import { convert } from "./convert.js";
import { int, long, shiftedRight } from "./ints.js";
import type { Output } from "./output.js";

const OPERATORS = new Map(Object.entries({ bit_and: "&", bit_or: "|", bit_xor: "^" }));

function isMask({ isNatural, bits = 64 }: Operand, most: number): boolean {
  return !!isNatural && bits <= most;
}

function bitwise(out: Output, left: Operand, operator: string, right: Operand): Operand {
  const maskBits = Math.min(
    ...[left, right].map((operand) => (isMask(operand, 64) ? (operand.bits ?? 63) : 64)),
  );
  if (operator === "&" && maskBits <= 32)
    return int(out, `(${left.code}&${right.code})${maskBits === 32 ? ">>>0" : ""}`, maskBits, true);
  const [a, b] = [convert(out, left, "long"), convert(out, right, "long")];
  const isNatural = operator === "&" ? maskBits < 64 : !!a.isNatural && !!b.isNatural;
  const bits =
    operator === "&" && isNatural ? maskBits : Math.max(a.bits ?? 64, b.bits ?? 64) + (isNatural ? 0 : 1);
  return long(out, a.code + operator + b.code, a.extra + operator + b.extra, { bits, isNatural });
}

function shifted(out: Output, value: Operand, isLeft: boolean, { code: n, constant }: Operand): Operand {
  const { code: low, extra: high, bits = 64, isNatural } = value;
  out.guard(typeof constant === "number" ? `${constant >= 0 && constant < 64}` : `${n}>=0&&${n}<64`);
  if (typeof constant !== "number") {
    // JavaScript takes a shift's count modulo 32, and the double shifts keep a count of 0 from becoming one of 32.
    if (isLeft)
      return long(out, `${n}<32?${low}<<${n}:0`, `${n}<32?${high}<<${n}|${low}>>>1>>>(31-${n}):${low}<<${n}`);
    const result = long(
      out,
      `${n}<32?${low}>>>${n}|${high}<<1<<(31-${n}):${high}>>${n}`,
      `${high}>>(${n}<32?${n}:31)`,
    );
    return { ...result, bits: bits + (isNatural ? 0 : 1), isNatural };
  }
  if (!isLeft || constant === 0) return shiftedRight(out, value, constant);
  const known = bits + constant < 63 ? { bits: bits + constant, isNatural } : {};
  if (constant >= 32) return long(out, "0", `${low}<<${constant - 32}`, known);
  return long(out, `${low}<<${constant}`, `${high}<<${constant}|${low}>>>${32 - constant}`, known);
}

/** Undefined for any other builtin, or other arguments than ints. */
export function bitBuiltin(out: Output, name: string, args: readonly Operand[]): Operand | undefined {
  if (!name.startsWith("bit_") || !args.every(({ type }) => type === "int" || type === "long"))
    return undefined;
  const [left, right] = args;
  const operator = OPERATORS.get(name);
  let result: Operand;
  if (operator) result = bitwise(out, left, operator, right);
  else if (name === "bit_not") result = bitwise(out, left, "^", out.literal(-1));
  else result = shifted(out, convert(out, left, "long"), name === "bit_shl", convert(out, right, "int"));
  if (result.type === "int" || out.resultKinds !== Kind.INT32) return result;
  out.guard(`${result.extra}===${result.code}>>31`);
  return { type: "int", code: result.code, bits: result.isNatural ? 31 : 32, isNatural: result.isNatural };
}
