// Each operator gets its common case written out in place, where the engine can learn the types at that one
// spot, and calls the general function for the rest.
import type { ArithmeticOperator, ComparisonOperator } from "../../syntax/tree.js";
import { Emitter, type Atom } from "./emitter.js";

export function all(...conditions: (string | false)[]): string {
  return conditions.filter(Boolean).join("&&") || "true";
}

/** The check that a value's property is as expected. `?.` would hide from the engine that it has the value's map. */
export function checkProperty(value: string, property: string, expected: string | number): string {
  return `${value}!==null&&${value}.${property}===${expected}`;
}

function checkKind(kind: string): string | false {
  return kind !== "0" && kind !== "1" && `typeof ${kind}==="number"`;
}

/** The check that the atom's code is its value as a JavaScript number, unless that is sure. */
export function checkNumber({ code, type, literal, kind }: Atom): string | false {
  return type !== "float" && literal === undefined && `typeof ${kind ?? code}==="number"`;
}

/** The check that the atom's code is its value as an int, unless that is sure. */
export function checkSmallInt(atom: Atom): string | false {
  if (atom.type === "int") return checkNumber(atom);
  return atom.kind
    ? `${atom.kind}===0`
    : atom.type === "any"
      ? `${checkNumber(atom)}&&S(${atom.code}-0)`
      : "false";
}

export abstract class OperatorEmitter extends Emitter {
  private slowly(at: number, helper: string, left: Atom, operator: string, right: Atom): string {
    return `(p=${at},${helper}(${this.boxed(left)},"${operator}",${this.boxed(right)}))`;
  }

  /** A number for a float to be combined with. */
  private double(atom: Atom, operator: string, at: number): string {
    const check = checkNumber(atom);
    if (!check) return atom.code;
    return this.compute(
      "float",
      `${check}?${atom.code}-0:(p=${at},floatOperand("${operator}",${this.boxed(atom)})-0)`,
    ).code;
  }

  protected arithmetic(left: Atom, operator: ArithmeticOperator, right: Atom, at: number): Atom {
    const mayDivideByZero = (operator === "/" || operator === "%") && !right.literal;
    if (left.type === "float" || (left.type === "int" && right.type === "float")) {
      const [x, y] = [this.double(left, operator, at), this.double(right, operator, at)];
      if (mayDivideByZero) this.line(`if(${y}===0)p=${at},divisionByZero("${operator}");`);
      return this.compute("float", `${x}${operator}${y}`);
    }
    if (left.type === "string" || right.type === "string")
      return this.concatenation(this.whole(left), operator, this.whole(right), at);

    const slow = this.slowly(at, "arithmetic", left, operator, right);
    // Adding zero turns -0, which no int is, into 0.
    const asInt = (raw: string): string =>
      operator === "+" || operator === "-" ? raw : operator === "/" ? `trunc(${raw})+0` : `${raw}+0`;
    // The engine inlines only short functions, so the long form for floats is kept to where they seem likely.
    const hasFloat = this.routine.suggestsFloats || right.type === "float" || left.kind || right.kind;
    if (!hasFloat || (left.type === "int" && right.type === "int")) {
      const raw = left.code + operator + right.code;
      const type = left.type === "int" && right.type === "int" ? "int" : "any";
      if (left.type === "int" || right.type === "int" || operator === "/") {
        const ints = all(checkSmallInt(left), checkSmallInt(right), mayDivideByZero && `${right.code}!==0`);
        return this.compute(type, `${ints}&&S(@=${asInt(raw)})?@:${slow}`);
      }
      // The result stands if it is an int made of ints, or a float that no int could be.
      const numbers = all(checkNumber(left), checkNumber(right), mayDivideByZero && `${right.code}!==0`);
      return this.compute(
        type,
        `${numbers}&&S(@=${asInt(raw)})===(S(${left.code}-0)&&S(${right.code}-0))?@:${slow}`,
      );
    }
    const [a, b] = [this.split(left), this.split(right)];
    const result = { code: this.scratch(), kind: this.scratch() };
    const numbers = all(checkKind(a.kind), checkKind(b.kind), mayDivideByZero && `${b.code}!==0`);
    const stands = `(${result.code}=${a.code}${operator}${b.code},(${result.kind}=${a.kind}|${b.kind})!==0||S(${result.code}=${asInt(result.code)}))`;
    this.line(`if(!(${numbers}&&${stands}))${this.splitting(result, slow)};`);
    return { ...result, type: "any" };
  }

  private concatenation(left: Atom, operator: string, right: Atom, at: number): Atom {
    this.allocated = true;
    const checks = [left, right].map(({ type, code }) => type !== "string" && `typeof ${code}==="string"`);
    const quick = operator === "+" ? `${all(...checks)}?(p=${at},concat(${left.code},${right.code})):` : "";
    return this.compute(
      left.type === "string" ? "string" : "any",
      quick + this.slowly(at, "arithmetic", left, operator, right),
    );
  }

  protected comparison(left: Atom, operator: ComparisonOperator, right: Atom, at: number): Atom {
    const code =
      operator === "==" || operator === "!="
        ? this.equality(left, operator, right, at)
        : this.ordering(left, operator, right, at);
    return this.compute("bool", code);
  }

  private ordering(left: Atom, operator: string, right: Atom, at: number): string {
    // JavaScript orders numbers and bigints together, exactly.
    const check =
      left.type === "int" && right.type === "int" ? "true" : all(checkNumber(left), checkNumber(right));
    const direct = `${left.code}${operator}${right.code}`;
    return check === "true"
      ? direct
      : `${check}?${direct}:${this.slowly(at, "compare", left, operator, right)}`;
  }

  private equality(left: Atom, operator: "==" | "!=", right: Atom, at: number): string {
    const direct = (a: Atom, b: Atom): string => `${a.code}${operator}=${b.code}`;
    const slow =
      operator === "=="
        ? `(p=${at},isEqual(${this.boxed(left)},${this.boxed(right)}))`
        : this.slowly(at, "compare", left, operator, right);
    if (left.type === "int" && right.type === "int") return direct(left, right);
    if (left.type === "float" || right.type === "float") {
      const close = `${operator === "!=" ? "!" : ""}floatsEqual(${left.code},${right.code})`;
      return `${all(checkNumber(left), checkNumber(right))}?${close}:${slow}`;
    }
    const ints = all(checkSmallInt(left), checkSmallInt(right));
    if (left.type === "int" || right.type === "int") return `${ints}?${direct(left, right)}:${slow}`;

    // What is not a number is its own kind.
    const [a, b] = [left, right].map((atom) => ({ ...atom, code: atom.kind ?? atom.code }));
    // Comparing two long strings takes time that a meter has to hear of. A constant from the table is bounded.
    const isExact = ({ type, code }: Atom): boolean =>
      type === "bool" || (type === "string" && (!this.mode.counts || code.startsWith("k")));
    if (isExact(a) || a.type === "null" || b.type === "null") return direct(a, b);
    if (isExact(b))
      return a.type === "any" ? `typeof ${a.code}!=="object"?${direct(a, b)}:${slow}` : direct(a, b);
    const isText = all(`typeof ${a.code}==="string"`, this.mode.counts && `${a.code}.length<256`);
    return `${ints}?${direct(left, right)}:${isText}?${direct(a, b)}:${slow}`;
  }

  protected truth(atom: Atom): string {
    const { code, type } = this.whole(atom);
    if (type === "bool") return code;
    if (type === "int" || type === "float") return `${code}!==0`;
    return `(${code}===true||${code}!==false&&isTruthy(${code}))`;
  }

  protected negation(operand: Atom, at: number): Atom {
    const { code, type } = operand;
    if (type === "float") return this.compute("float", `-${code}`);
    return this.compute(
      type === "int" ? "int" : "any",
      `${all(checkNumber(operand))}?0-${code}:(p=${at},negate(${code}))`,
    );
  }
}
