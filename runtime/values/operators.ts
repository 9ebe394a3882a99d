import { fail } from "../syntax/errors.js";
import type { ArithmeticOperator, ComparisonOperator } from "../syntax/tree.js";
import { pin, unpin } from "./container.js";
import { equals, invalidOperation, order } from "./equality.js";
import { float, int, INT_MAX, INT_MIN, isInt, isNumber, isSmallInt, toDouble, type Int } from "./numbers.js";
import { Struct } from "./struct.js";
import { concat } from "./text.js";
import { isTruthy, typeName } from "./types.js";
import type { Value } from "./value.js";

const METHODS = {
  "+": "op_add",
  "-": "op_sub",
  "*": "op_mul",
  "/": "op_div",
  "%": "op_mod",
  "==": "op_eq",
  "!=": "op_ne",
  "<": "op_lt",
  "<=": "op_le",
  ">": "op_gt",
  ">=": "op_ge",
};

/** The result of a struct's operator method, if the first operand is a struct that has it. */
function overloaded(name: string, operands: Value[]): Value | undefined {
  const [receiver] = operands;
  const method = receiver instanceof Struct && receiver.type.methods.get(name);
  if (!method) return undefined;
  operands.forEach(pin);
  const result = receiver.type.vm?.call(method, operands);
  operands.forEach(unpin);
  return result;
}

export function divisionByZero(operator: string): never {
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
  const result = overloaded(METHODS[operator], [left, right]);
  return result === undefined ? invalidOperation(left, operator, right) : result;
}

/** The right operand of a float, as a bare number. */
export function floatOperand(operator: string, right: Value): number {
  return isNumber(right) ? toDouble(right) : invalidOperation(0.5, operator, right);
}

export function isEqual(left: Value, right: Value): boolean {
  // A test for null is never handed to a method that expects another struct.
  const result =
    left instanceof Struct && right !== null ? overloaded(METHODS["=="], [left, right]) : undefined;
  return result === undefined ? equals(left, right) : isTruthy(result);
}

export function compare(left: Value, operator: ComparisonOperator, right: Value): boolean {
  if (operator === "==") return isEqual(left, right);
  const result =
    left instanceof Struct && right !== null ? overloaded(METHODS[operator], [left, right]) : undefined;
  if (result !== undefined) return isTruthy(result);
  if (operator === "!=") return !isEqual(left, right);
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
  const result = overloaded("op_neg", [operand]);
  return result === undefined
    ? fail("OPERATION_NOT_SUPPORTED", `Invalid unary operation: - ${typeName(operand)}`)
    : result;
}

export function not(operand: Value): Value {
  const result = operand instanceof Struct ? overloaded("op_not", [operand]) : undefined;
  return result === undefined ? !isTruthy(operand) : result;
}
