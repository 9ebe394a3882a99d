// The operators as they are for all but a struct that overloads them.
import { fail } from "../syntax/errors.js";
import type { ArithmeticOperator, ComparisonOperator } from "../syntax/tree.js";
import { equals, invalidOperation, order } from "./equality.js";
import { float, int, INT_MAX, INT_MIN, isInt, isNumber, isSmallInt, toDouble, type Int } from "./numbers.js";
import { concat } from "./text.js";
import { typeName } from "./types.js";
import type { Value } from "./value.js";

function divisionByZero(operator: string): never {
  fail("ARITHMETIC", operator === "/" ? "Division by zero" : "Modulo by zero");
}

function calculate<N extends number | bigint>(left: N, operator: ArithmeticOperator, right: N): N {
  // JavaScript's operators take two numbers or two bigints alike.
  const [a, b] = [left as number, right as number];
  if (operator === "+") return (a + b) as N;
  if (operator === "-") return (a - b) as N;
  if (operator === "*") return (a * b) as N;
  if (right === 0 || right === 0n) divisionByZero(operator);
  return (operator === "/" ? a / b : a % b) as N;
}

function intArithmetic(left: Int, operator: ArithmeticOperator, right: Int): Int {
  if (typeof left === "number" && typeof right === "number") {
    // Adding zero turns -0, which no int is, into 0.
    const result = Math.trunc(calculate(left, operator, right)) + 0;
    if (isSmallInt(result)) return result;
  }
  const exact = calculate(BigInt(left), operator, BigInt(right));
  const overflows =
    exact > INT_MAX || exact < INT_MIN || (operator === "%" && left === INT_MIN && right === -1);
  return overflows ? fail("ARITHMETIC", `Integer overflow: ${left} ${operator} ${right}`) : int(exact);
}

export function arithmetic(left: Value, operator: ArithmeticOperator, right: Value): Value {
  if (typeof left === "string" && typeof right === "string" && operator === "+") return concat(left, right);
  if (isNumber(left) && isNumber(right)) {
    if (isInt(left) && isInt(right)) return intArithmetic(left as Int, operator, right as Int);
    return float(calculate(toDouble(left), operator, toDouble(right)));
  }
  return invalidOperation(left, operator, right);
}

export function compare(left: Value, operator: ComparisonOperator, right: Value): boolean {
  if (operator === "==" || operator === "!=") return equals(left, right) === (operator === "==");
  const sign = order(left, right, operator);
  return operator === "<"
    ? sign < 0
    : operator === "<="
      ? sign <= 0
      : operator === ">"
        ? sign > 0
        : sign >= 0;
}

export function negate(operand: Value): Value {
  if (operand === INT_MIN) fail("ARITHMETIC", `Integer overflow: -(${operand})`);
  if (isInt(operand)) return intArithmetic(0, "-", operand as Int);
  if (isNumber(operand)) return float(-toDouble(operand));
  return fail("OPERATION_NOT_SUPPORTED", `Invalid unary operation: - ${typeName(operand)}`);
}
