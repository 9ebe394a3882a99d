import { fail } from "../syntax/errors.js";
import { native, type Builtin } from "../values/builtin.js";
import { float, int, isInt, isSmallInt, toDouble, type Int } from "../values/numbers.js";
import { arithmetic } from "../values/operators.js";
import { METERED } from "./support/options.js";

/** The factorial of anything larger does not fit in an int. */
const MAX_FACTORIAL = 20;

function unary(name: string, doc: string, body: (value: number) => number): Builtin {
  return native(`${name as "f"}(value: float) -> float`, doc, body, METERED);
}

function outsideDomain(name: string, rule: string): never {
  fail("ARITHMETIC", `${name}() domain error: value must be ${rule}`);
}

const POWERS_OF_TEN = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];

/** Rounds the digits that the value prints as, so 2.675 goes up although the float is a little less. */
function roundToDigits(value: number, digits: number): number {
  if (!Number.isFinite(value) || value === 0) return value;
  const scale = POWERS_OF_TEN[digits] ?? NaN;
  const scaled = Math.abs(value) * scale;
  const nearest = Math.round(scaled);
  // The product is off by far less than this margin, so only near a half do the digits have to be read.
  if (scaled < 2 ** 40 && Math.abs(scaled - nearest) < 0.499)
    return (Math.sign(value) * nearest) / scale || 0;
  const [mantissa, exponent] = Math.abs(value).toExponential().split("e");
  const figures = mantissa.replace(".", "");
  const kept = Number(exponent) + 1 + digits;
  if (kept >= figures.length) return value;
  if (kept < 0) return 0;
  const rounded = BigInt(figures.slice(0, kept)) + (figures[kept] >= "5" ? 1n : 0n);
  return Math.sign(value) * Number(`${rounded}e${-digits}`) || 0;
}

function factorial(n: number): Int {
  if (n < 0) fail("INVALID_ARGUMENT", "factorial: negative numbers not allowed");
  if (n > MAX_FACTORIAL) fail("ARITHMETIC", `Integer overflow: factorial(${n})`);
  let product = 1n;
  for (let factor = 2n; factor <= n; factor++) product *= factor;
  return int(product);
}

export const math = [
  // Each body is a function of its own: the engine passes the Vm as a last argument.
  unary("abs", "The distance from zero.", (value) => Math.abs(value)),
  unary("floor", "The nearest whole number that is not larger.", (value) => Math.floor(value)),
  unary("ceil", "The nearest whole number that is not smaller.", (value) => Math.ceil(value)),
  native(
    "round(value: float, digits?: int) -> float",
    "The nearest whole number, or the nearest with that many decimals. Halves go away from zero.",
    (value, digits) =>
      digits ? roundToDigits(value, digits) : value < 0 ? -Math.round(-value) : Math.round(value),
    METERED,
  ),
  unary("sqrt", "The square root. A negative value is an error.", (value) =>
    value < 0 ? outsideDomain("sqrt", ">= 0") : Math.sqrt(value),
  ),
  unary("log", "The natural logarithm. The value must be positive.", (value) =>
    value <= 0 ? outsideDomain("log", "> 0") : Math.log(value),
  ),
  unary("exp", "`E` to the power of the value.", (value) => Math.exp(value)),
  unary("sin", "The sine of an angle in radians.", (value) => Math.sin(value)),
  unary("cos", "The cosine of an angle in radians.", (value) => Math.cos(value)),
  unary("tan", "The tangent of an angle in radians.", (value) => Math.tan(value)),
  native(
    "pow(base: float, exponent: float) -> float",
    "The base to the power of the exponent.",
    (base, exponent) => (base === 1 ? 1 : base ** exponent),
    METERED,
  ),
  native(
    "min(a: float, b: float) -> float",
    "The smaller of two numbers. NaN is passed over.",
    (a, b) => (b < a || Number.isNaN(a) ? b : a),
    METERED,
  ),
  native(
    "max(a: float, b: float) -> float",
    "The larger of two numbers. NaN is passed over.",
    (a, b) => (b > a || Number.isNaN(a) ? b : a),
    METERED,
  ),
  native(
    "clamp(value: float, low: float, high: float) -> float",
    "The value, moved into the range from `low` to `high`.",
    (value, low, high) => Math.min(value > low ? value : low, high),
    METERED,
  ),
  native(
    "double(value: number) -> number",
    "Twice the value, of the same type.",
    (value) => {
      const twice = toDouble(value) * 2;
      return !isInt(value) ? float(twice) : isSmallInt(twice) ? twice : int(BigInt(value as Int) * 2n);
    },
    METERED,
  ),
  native("factorial(n: int) -> int", "The product of 1 to n.", factorial, METERED),
  native(
    "divide(a: int64, b: int64) -> int",
    "The quotient, without its fraction.",
    (a, b) => arithmetic(a, "/", b) as Int,
    METERED,
  ),
];
