import { Op } from "../../../analysis/plan.js";
import type { ArithmeticOperator, ComparisonOperator } from "../../../syntax/tree.js";
import { LONG_TEXT } from "../../../values/text.js";
import { Variant } from "../../../values/variant.js";
import { Kind } from "../../profile.js";
import { isNumeric, type Operand, type Type } from "../operand.js";
import { boxed, convert, double, hasProperty, narrowedArgument, produce, truth, whole } from "./convert.js";
import { int, intArithmetic } from "./ints.js";
import { all, type Output } from "./output.js";
import { expose } from "./ownership.js";

function isInt({ type }: Operand): boolean {
  return type === "int" || type === "long";
}

/** For operands that are ints at some times and floats at others. */
function mixedArithmetic(out: Output, left: Operand, operator: ArithmeticOperator, right: Operand): Operand {
  const [a, b] = [convert(out, left, "number"), convert(out, right, "number")];
  const isFloat = out.compute("bool", `${a.extra}||${b.extra}`).code;
  const { code } = out.compute("float", a.code + operator + b.code);
  out.guard(`${isFloat}||isInt53(${code}=${operator === "/" ? `trunc(${code})` : code}+0)`);
  return { type: "number", code, extra: isFloat };
}

function arithmetic(out: Output, left: Operand, operator: ArithmeticOperator, right: Operand): Operand {
  if (left.type === "string" && right.type === "string" && operator === "+") {
    const [a, b] = [left.code, right.code];
    const joined = out.compute("string", out.placed(`${a}+${b}`));
    out.line(`if(${joined.code}.length>${LONG_TEXT})noteJoin(${a},${b},${joined.code});`);
    return joined;
  }
  if (isInt(left) && isInt(right)) return intArithmetic(out, left, operator, right);
  const hasFloat = left.type === "float" || right.type === "float";
  if (
    !isNumeric(left) ||
    !isNumeric(right) ||
    (!hasFloat && (out.argumentKinds(0) | out.argumentKinds(1) | out.resultKinds) & Kind.BIG)
  )
    return out.compute(
      "any",
      plainOr(
        out,
        left,
        right,
        out.placed(`arithmetic(${boxed(out, left)},"${operator}",${boxed(out, right)})`),
      ),
    );
  if (operator === "/" || operator === "%") out.guard(Number(right.code) ? "true" : `${double(right)}!==0`);
  return hasFloat
    ? out.compute("float", double(left) + operator + double(right))
    : mixedArithmetic(out, left, operator, right);
}

function isBareVariant({ constant }: Operand): boolean {
  return constant instanceof Variant && constant.kind.size === 0;
}

/** The code for whether they are equal, if there is a quick one. */
function equality(out: Output, left: Operand, right: Operand): string | undefined {
  const [a, b] = [left.code, right.code];
  if (left.constant === null || right.constant === null)
    return left.type === "any" && right.type === "any" ? `${a}===${b}` : "false";
  if (isNumeric(left) && isNumeric(right)) {
    if (left.type === "int" && right.type === "int") return `${a}===${b}`;
    if (isInt(left) && isInt(right)) {
      const [x, y] = [convert(out, left, "long"), convert(out, right, "long")];
      return `${x.code}===${y.code}&&${x.extra}===${y.extra}`;
    }
    const [x, y] = [double(left), double(right)];
    return left.type === "long" || right.type === "long"
      ? undefined
      : `${x}===${y}||abs(${x}-${y})<${Number.EPSILON}`;
  }
  const [bare, other] = isBareVariant(left) ? [left, right] : [right, left];
  if (isBareVariant(bare) && other.type === "any") {
    const tag = out.constant((bare.constant as Variant).tag);
    return all(
      hasProperty(other, "isVariant", "true"),
      `${other.code}.kind.size===0`,
      `${other.code}.kind.tag===${tag}`,
    );
  }
  const exact = [left, right].find(({ type }) => type === "string" || type === "bool");
  if (!exact || isNumeric(left) || isNumeric(right)) return undefined;
  // Comparing two long strings takes time that a meter has to hear of.
  const isShort =
    exact.type === "bool" || left.constant !== undefined || right.constant !== undefined || !out.meter.counts;
  return isShort
    ? `${a}===${b}`
    : `${exact.code}.length<${LONG_TEXT}?${a}===${b}:${out.placed(`equals(${a},${b})`)}`;
}

/** JavaScript's order of strings is right unless both have characters past U+D7FF. */
function textOrder(out: Output, left: Operand, operator: string, right: Operand): string {
  const [a, b] = [left.code, right.code];
  const isLow = ({ constant }: Operand): boolean =>
    typeof constant === "string" && !/[\ud800-\uffff]/.test(constant);
  if (!isLow(left) && !isLow(right)) return `${out.placed(`compareText(${a},${b})`)}${operator}0`;
  const isCharacter = all(...[left, right].map(({ code }) => `${code}.length===1`));
  return `${isCharacter}?${a}.charCodeAt(0)${operator}${b}.charCodeAt(0):${a}${operator}${b}`;
}

function order(out: Output, left: Operand, operator: string, right: Operand): string | undefined {
  if (left.type === "string" && right.type === "string") return textOrder(out, left, operator, right);
  if (!isNumeric(left) || !isNumeric(right)) return undefined;
  if (left.type !== "long" && right.type !== "long") return left.code + operator + right.code;
  if (!isInt(left) || !isInt(right)) return undefined;
  const [a, b] = [convert(out, left, "long"), convert(out, right, "long")];
  return `${a.extra}===${b.extra}?${a.code}>>>0${operator}${b.code}>>>0:${a.extra}${operator}${b.extra}`;
}

function comparison(out: Output, left: Operand, operator: ComparisonOperator, right: Operand): Operand {
  const isEquality = operator === "==" || operator === "!=";
  const quick = isEquality ? equality(out, left, right) : order(out, left, operator, right);
  if (quick !== undefined) return out.compute("bool", operator === "!=" ? `!(${quick})` : quick);
  return out.compute(
    "bool",
    plainOr(out, left, right, out.placed(`compare(${boxed(out, left)},"${operator}",${boxed(out, right)})`)),
  );
}

function negation(out: Output, operand: Operand): Operand {
  if (operand.type === "float") return out.compute("float", `-${operand.code}`);
  if (operand.type === "int") return int(out, `0-${operand.code}`, operand.bits);
  return out.compute("any", out.placed(`negate(${boxed(out, operand)})`));
}

/** For operands of any kind: the result if they are ordinary numbers or strings, and otherwise what `general` gives. */
function plainOr(out: Output, left: Operand, right: Operand, general: string): string {
  const { op, name, args } = out.node.step;
  if (args.length < 2) return general;
  const [a, b] = [left.code, right.code];
  const seen = out.argumentKinds(0) & out.argumentKinds(1);
  const areHeld = (...types: Type[]): boolean =>
    [left, right].every(({ type }) => type === "any" || types.includes(type));
  const both = (test: (code: string) => string): string =>
    all(...[left, right].map(({ type, code }) => type === "any" && test(code)));
  const isEquality = name === "==" || name === "!=";
  const ways: string[] = [];
  if (seen & Kind.INT && areHeld("int") && name !== "/") {
    const areInts = both((code) => `isInt53(${code})`);
    const result = out.scratch();
    ways.push(
      op === Op.Compare
        ? `${areInts}?${a}${name}${b}`
        : `${areInts}&&isInt53(${result}=${a}${name}${b}+0)?${result}`,
    );
  }
  if (seen & Kind.FLOAT && areHeld() && !isEquality && name !== "/" && name !== "%") {
    const areBare = both((code) => `typeof ${code}==="number"`);
    ways.push(
      op === Op.Compare
        ? `${areBare}?${a}${name}${b}`
        : `${areBare}&&!(isInt53(${a})&&isInt53(${b}))?float(${a}${name}${b})`,
    );
  }
  if (isEquality && seen & Kind.VARIANT && areHeld()) {
    const areVariants = both((code) => `${code}!==null&&${code}.isVariant===true`);
    const isSame = `(${b}.kind.size===0&&${a}.kind.tag===${b}.kind.tag)`;
    ways.push(`${areVariants}&&${a}.kind.size===0?${name === "!=" ? "!" : ""}${isSame}`);
  }
  if (isEquality && left.type === "any" && typeof right.constant === "string")
    ways.push(`typeof ${a}==="string"?${a}${name}=${b}`);
  return [...ways, general].join(":");
}

/** For an operator that is not known to be one struct's method. */
export function selectOperator(out: Output): void {
  const { step } = out.node;
  const left = narrowedArgument(out, 0);
  const right = step.args.length > 1 ? narrowedArgument(out, 1) : left;
  const mayOverload =
    left.type === "any" &&
    left.constant === undefined &&
    !(step.op === Op.Compare && right.constant === null);
  if (mayOverload && out.argumentKinds(0) & Kind.STRUCT) {
    expose(out);
    const general = out.placed(
      `operate(caller,${out.depth},${out.constant(step)},${left.code},${whole(out, right).code})`,
    );
    return produce(out, out.called(plainOr(out, left, right, general)), true);
  }
  if (mayOverload)
    out.guard(`typeof ${left.code}!=="object"||${left.code}===null||${left.code}.shape?.type===undefined`);
  if (step.op === Op.Arithmetic)
    return produce(out, arithmetic(out, left, step.name as ArithmeticOperator, right));
  if (step.op === Op.Compare)
    return produce(out, comparison(out, left, step.name as ComparisonOperator, right));
  produce(
    out,
    step.op === Op.Negate
      ? negation(out, left)
      : out.compute("bool", `!(${truth(out, left, out.argumentKinds(0))})`),
  );
}

export function displayed(out: Output, value: Operand): Operand {
  if (value.type === "string") return value;
  return out.compute(
    "string",
    value.type === "int" ? `""+${value.code}` : out.placed(`display(${boxed(out, value)})`),
  );
}
