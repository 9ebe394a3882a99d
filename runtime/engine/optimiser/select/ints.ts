// Arithmetic on ints. Whatever the quick form cannot do exactly, the interpreter does.
import type { ArithmeticOperator } from "../../../syntax/tree.js";
import { Kind, Note } from "../../profile.js";
import { WORD } from "../longs.js";
import type { Operand } from "../operand.js";
import { convert, double } from "./convert.js";
import { all, type Output } from "./output.js";

/** A result that seems nearer than this to overflowing may be on either side of it. */
const SURELY_FITS = 2 ** 63 - 2 ** 15;

function exponentOf({ constant }: Operand): number | undefined {
  const exponent = typeof constant === "number" && constant > 0 ? Math.round(Math.log2(constant)) : -1;
  return exponent >= 0 && 2 ** exponent === constant ? exponent : undefined;
}

/** The code must give a whole number, an infinity or NaN. */
export function int(out: Output, code: string, bits = 53, isNatural = false): Operand {
  const value = out.compute("int", code);
  // V8 drops `isInt53` of what it holds in 32 bits, but of a double it asks more than is needed here.
  const isWide = out.resultKinds & Kind.WIDE && !out.has(Note.GUESSED);
  if (bits > 53)
    out.guard(isWide ? `abs(${value.code})<=${Number.MAX_SAFE_INTEGER}` : `isInt53(${value.code})`);
  return { ...value, bits: Math.min(bits, 53), isNatural };
}

export function long(
  out: Output,
  low: string,
  high: string,
  known: Pick<Operand, "bits" | "isNatural"> = {},
): Operand {
  return { type: "long", code: out.compute("int", low).code, extra: out.compute("int", high).code, ...known };
}

/** An int of few bits is best held as a 32-bit one, whatever it was computed from. */
function remainder(out: Output, code: string, divisor: Operand, isNatural: boolean): Operand {
  const bits = exponentOf(divisor) ?? divisor.bits ?? 53;
  if (bits <= 31) return int(out, `(${code})|0`, bits, isNatural);
  const value = int(out, code, bits, isNatural);
  if (out.resultKinds !== Kind.INT32) return value;
  out.guard(`${value.code}>-${2 ** 31}&&${value.code}<${2 ** 31}`);
  return int(out, `${value.code}|0`, 31, isNatural);
}

/** Adding zero turns -0, which no int is, into 0. */
function smallArithmetic(out: Output, left: Operand, operator: ArithmeticOperator, right: Operand): Operand {
  const { code: a, bits: leftBits = 53 } = left;
  const { code: b, bits: rightBits = 53 } = right;
  const isNatural = !!left.isNatural && !!right.isNatural && operator !== "-";
  if (operator === "+" || operator === "-")
    return int(out, a + operator + b, Math.max(leftBits, rightBits) + 1, isNatural);
  if (operator === "*") return int(out, `${a}*${b}${isNatural ? "" : "+0"}`, leftBits + rightBits, isNatural);
  out.guard(right.constant ? "true" : `${b}!==0`);
  const isNarrow = (out.argumentKinds(0) | out.argumentKinds(1)) === Kind.INT32;
  if (operator === "/") {
    const fits = all(leftBits > 31 && `(${a}|0)===${a}`, !(right.isNatural && right.constant) && `${b}>0`);
    const general = `trunc(${a}/${b})+0`;
    return int(
      out,
      !isNarrow ? general : fits === "true" ? `${a}/${b}|0` : `${fits}?${a}/${b}|0:${general}`,
      leftBits,
      isNatural,
    );
  }
  const exponent = exponentOf(right) ?? 53;
  // The engine's own remainder of doubles is several times slower than a division.
  const general = isNarrow ? `${a}%${b}+0` : `${a}-trunc(${a}/${b})*${b}`;
  const masked = exponent === 32 ? `${a}>>>0` : `${a}&${2 ** exponent - 1}`;
  return remainder(
    out,
    exponent > 32 ? general : left.isNatural ? masked : `${a}>=0?${masked}:${general}`,
    right,
    !!left.isNatural,
  );
}

/** The low words are exact, and a double near the result then gives the high word. */
function longArithmetic(out: Output, left: Operand, operator: ArithmeticOperator, right: Operand): Operand {
  const [a, b] = [left, right].map(({ type, code }) => (type === "long" ? code : `(${code}|0)`));
  if (operator === "+" || operator === "-" || operator === "*") {
    const near = out.compute("float", double(left) + operator + double(right)).code;
    out.guard(`abs(${near})<${SURELY_FITS}`);
    const low = out.compute("int", operator === "*" ? `imul(${a},${b})` : `${a}${operator}${b}|0`).code;
    const isNatural = !!left.isNatural && !!right.isNatural && operator !== "-";
    return {
      type: "long",
      code: low,
      extra: out.compute("int", `floor((${near}-(${low}>>>0))/${WORD}+0.5)|0`).code,
      isNatural,
    };
  }
  const dividend = convert(out, left, "long");
  const high = dividend.extra as string;
  const exponent = exponentOf(right);
  const general = (): string =>
    out.placed(
      `arithmetic(boxLong(${high},${a}),"${operator}",${right.type === "long" ? `boxLong(${right.extra},${b})` : right.code})`,
    );
  if (right.type === "long" || operator === "/") {
    if (exponent === undefined) return out.compute("any", general());
    // A negative number is rounded towards zero, where a shift would round it down.
    out.guard(`${high}>=0`);
    return shiftedRight(out, dividend, exponent);
  }
  const { code: divisor, constant } = right;
  const isPlain = all(
    !dividend.isNatural && `${high}>=0`,
    constant
      ? (constant as number) > 0 && (constant as number) < 2 ** 51
        ? undefined
        : "false"
      : `${divisor}>0&&${divisor}<${2 ** 51}`,
  );
  const masked = exponent === 32 ? `${a}>>>0` : `${a}&${2 ** (exponent ?? 0) - 1}`;
  const quick =
    exponent !== undefined && exponent <= 32
      ? masked
      : `remainderOfLong(${double(dividend)},${a},${divisor})`;
  return remainder(
    out,
    isPlain === "true" ? quick : `${isPlain}?${quick}:${general()}`,
    right,
    !!dividend.isNatural,
  );
}

export function shiftedRight(
  out: Output,
  { code, extra, bits = 64, isNatural }: Operand,
  places: number,
): Operand {
  const known = { bits: Math.max(bits - places, 0) + (isNatural ? 0 : 1), isNatural };
  if (places === 0) return { type: "long", code, extra, ...known };
  if (places < 32)
    return long(out, `${code}>>>${places}|${extra}<<${32 - places}`, `${extra}>>${places}`, known);
  return long(out, `${extra}>>${places - 32}`, `${extra}>>31`, known);
}

/** Each operand is an int or a long. */
export function intArithmetic(
  out: Output,
  left: Operand,
  operator: ArithmeticOperator,
  right: Operand,
): Operand {
  // A long that has always been small here is quicker as an int.
  const [a, b] = [left, right].map((operand, i) =>
    operand.type === "long" && !(out.argumentKinds(i) & Kind.BIG) ? convert(out, operand, "int") : operand,
  );
  const isSmall = a.type === "int" && b.type === "int" && !(out.resultKinds & Kind.BIG);
  return (isSmall ? smallArithmetic : longArithmetic)(out, a, operator, b);
}
