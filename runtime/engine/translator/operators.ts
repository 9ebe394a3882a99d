// Each operator gets its common case written out in place, where the engine can learn the types at that one
// spot, and calls the general function for the rest.
import type { ArithmeticOperator, ComparisonOperator } from "../../syntax/tree.js";
import { Emitter, type Atom } from "./emitter.js";

function isNumeric({ type }: Atom): boolean {
  return type === "int" || type === "float";
}

export function all(...conditions: (string | false)[]): string {
  return conditions.filter(Boolean).join("&&") || "true";
}

/** The check that the atom is a JavaScript number, unless that is sure. */
export function checkNumber(atom: Atom): string | false {
  return atom.type !== "float" && atom.literal === undefined && `typeof ${atom.code}==="number"`;
}

/** The check that the atom is an int held as a number, unless that is sure. */
export function checkSmallInt(atom: Atom): string | false {
  if (atom.type === "int") return checkNumber(atom);
  return atom.type === "any" ? `S(${atom.code})` : "false";
}

export abstract class OperatorEmitter extends Emitter {
  private slowly(at: number, helper: string, left: Atom, operator: string, right: Atom): string {
    return `(p=${at},${helper}(${this.boxed(left)},"${operator}",${this.boxed(right)}))`;
  }

  /** A number for a float to be combined with. */
  private double(atom: Atom, operator: string, at: number): string {
    const check = checkNumber(atom);
    if (!check) return atom.code;
    return this.compute("float", `${check}?${atom.code}:(p=${at},floatOperand("${operator}",${atom.code}))`)
      .code;
  }

  protected arithmetic(left: Atom, operator: ArithmeticOperator, right: Atom, at: number): Atom {
    const divides = operator === "/" || operator === "%";
    const slow = this.slowly(at, "arithmetic", left, operator, right);
    const [a, b] = [left.code, right.code];
    if (left.type === "float" || (left.type === "int" && right.type === "float")) {
      const [x, y] = [this.double(left, operator, at), this.double(right, operator, at)];
      if (divides && !right.literal) this.line(`if(${y}===0)p=${at},divisionByZero("${operator}");`);
      return this.compute("float", `${x}${operator}${y}`);
    }
    if (operator === "+" && (left.type === "string" || right.type === "string")) {
      const check = all(
        ...[left, right].map(({ type, code }) => type !== "string" && `typeof ${code}==="string"`),
      );
      return this.compute(
        left.type === "string" ? "string" : "any",
        `${check}?(p=${at},concat(${a},${b})):${slow}`,
      );
    }
    const type =
      left.type === "string" ? "string" : left.type === "int" && right.type === "int" ? "int" : "any";
    const numbers = all(checkNumber(left), checkNumber(right), divides && !right.literal && `${b}!==0`);
    if (right.type === "float") return this.compute(type, `${numbers}?float(${a}${operator}${b}):${slow}`);
    const ints = all(left.type !== "int" && `S(${a})`, right.type !== "int" && `S(${b})`);
    // The quick result stands if it is an int made of ints, or a float that no int could be. `+0` mends -0.
    const raw = operator === "+" || operator === "-" ? `${a}${operator}${b}` : `${a}${operator}${b}+0`;
    const stands =
      operator === "/"
        ? `(${ints}?(@=trunc(${a}/${b})+0,true):!S(@=${a}/${b}))`
        : type === "int"
          ? `S(@=${raw})`
          : `S(@=${raw})===(${ints})`;
    return this.compute(type, `${numbers}&&${stands}?@:${slow}`);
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
    const [a, b] = [left.code, right.code];
    const direct = `${a}${operator}=${b}`;
    const slow =
      operator === "=="
        ? `(p=${at},isEqual(${this.boxed(left)},${this.boxed(right)}))`
        : this.slowly(at, "compare", left, operator, right);
    if (left.type === "null" || right.type === "null" || (left.type === "int" && right.type === "int"))
      return direct;
    if (left.type === "float" || right.type === "float") {
      return `${all(checkNumber(left), checkNumber(right))}?${operator === "!=" ? "!" : ""}floatsEqual(${a},${b}):${slow}`;
    }
    // Comparing two long strings takes time that a meter has to hear of. A constant from the table is bounded.
    const isExact = ({ type, code }: Atom): boolean =>
      type === "bool" || (type === "string" && (!this.mode.counts || code.startsWith("k")));
    if (isExact(left)) return direct;
    if (isExact(right)) return left.type === "any" ? `typeof ${a}!=="object"?${direct}:${slow}` : direct;
    const ints = all(checkSmallInt(left), checkSmallInt(right));
    if (isNumeric(left) || isNumeric(right)) return `${ints}?${direct}:${slow}`;
    return `typeof ${a}==="string"${this.mode.counts ? `&&${a}.length<256` : ""}||${ints}?${direct}:${slow}`;
  }

  protected truth({ code, type }: Atom): string {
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
