// Moving a value between the ways that it can be held.
import { Kind } from "../../profile.js";
import { WORD } from "../longs.js";
import { typeFor, type Operand, type Type } from "../operand.js";
import type { Local } from "../region.js";
import { all, type Output } from "./output.js";

/** The check that a value's property is as expected. `?.` would hide from the engine that it has the value's map. */
export function hasProperty(
  { code, type, mayBeUnset, made }: Operand,
  property: string,
  expected: string | number,
): string {
  return all(
    mayBeUnset && `${code}!==undefined`,
    type === "any" && !made && `${code}!==null`,
    `${code}.${property}===${expected}`,
  );
}

/** A numeric operand as a double. A long may be rounded. */
export function double({ type, code, extra, constant }: Operand): string {
  if (type !== "long") return code;
  return constant === undefined ? `(${extra}*${WORD}+(${code}>>>0))` : `(${Number(constant)})`;
}

/** The code of the script's own value. */
export function boxed(out: Output, { type, code, extra, constant }: Operand): string {
  if (constant !== undefined && (type === "float" || type === "long") && typeof constant !== "number")
    return out.constant(constant);
  if (type === "float") return constant === undefined ? `(isInt53(${code})?float(${code}):${code})` : code;
  if (type === "number") return `(${extra}?float(${code}):${code})`;
  return type === "long" ? `boxLong(${extra},${code})` : code;
}

/** The script's own value under a name. */
export function whole(out: Output, operand: Operand): Operand {
  const code = boxed(out, operand);
  return code === operand.code && operand.type !== "float" ? operand : out.compute("any", code);
}

function highWordOf({ code, bits = 53, isNatural }: Operand): string {
  if (bits <= 32 && isNatural) return "0";
  return bits <= 31 ? `${code}>>31` : `(${code}|0)===${code}?${code}>>31:floor(${code}/${WORD})|0`;
}

/** `x-0` tells the engine that `x` is a number, which `+x` does only by a call. */
function unboxed(out: Output, from: Operand, type: Type, failure: string): Operand {
  const { code } = from;
  if (type !== "float" && type !== "number" && type !== "long") {
    const check =
      type === "list"
        ? hasProperty(from, "isList", "true")
        : type === "int"
          ? `isInt53(${code})`
          : `typeof ${code}==="${type === "bool" ? "boolean" : type}"`;
    out.line(`if(!(${check}))${failure}`);
    return { type, code };
  }
  const value = out.scratch();
  const extra = type === "float" ? undefined : out.scratch();
  const isWhole = hasProperty(from, "isWholeFloat", "true");
  if (type === "long")
    out.line(
      `if(isInt53(${code}))${value}=${code}|0,${extra}=${highWordOf(from)};else if(typeof ${code}==="bigint")${value}=lowWord(${code}),${extra}=highWord();else ${failure}`,
    );
  else if (type === "float")
    out.line(
      `if(typeof ${code}==="number"&&!isInt53(${value}=${code}-0));else if(${isWhole})${value}=${code}.value;else ${failure}`,
    );
  else
    out.line(
      `if(typeof ${code}==="number")${extra}=!isInt53(${value}=${code}-0);else if(${isWhole})${value}=${code}.value,${extra}=true;else ${failure}`,
    );
  return { type, code: value, extra };
}

/** The same value, held as `type`. If it is of another, `failure` gives the statement that leaves. */
export function convert(
  out: Output,
  from: Operand,
  type: Type,
  failure = (): string => out.before(),
): Operand {
  const { code, extra, bits, isNatural } = from;
  if (from.type === type) return from;
  if (type === "any") return whole(out, from);
  if (from.type === "any" && from.constant === undefined) return unboxed(out, from, type, failure());
  if (type === "number" && (from.type === "int" || from.type === "float"))
    return { type, code, extra: `${from.type === "float"}` };
  if (type === "long" && from.type === "int")
    return {
      type,
      code: out.compute("int", `${code}|0`).code,
      extra: out.compute("int", highWordOf(from)).code,
      bits: bits ?? 53,
      isNatural,
    };
  if (from.type === "number" && (type === "int" || type === "float")) {
    out.line(`if(${type === "int" ? "" : "!"}${extra})${failure()}`);
    return { type, code };
  }
  if (from.type === "long" && type === "int") {
    const value = out.compute(
      "int",
      (bits ?? 64) <= 31 ? code : `${extra}===${code}>>31?${code}:${double(from)}`,
    );
    if ((bits ?? 64) > 53) out.line(`if(!isInt53(${value.code}))${failure()}`);
    return { ...value, bits: Math.min(bits ?? 53, 53), isNatural };
  }
  if (from.type === "long" ? type === "number" : from.type === "number" && type === "long")
    return convert(out, convert(out, from, "int", failure), type, failure);
  out.line(failure());
  return { type, code: "null", extra: type === "long" || type === "number" ? "0" : undefined };
}

/** Counts on a value of unknown type being like those that have been seen. */
export function narrowed(out: Output, operand: Operand, kinds: number, failure?: () => string): Operand {
  return operand.type === "any" && operand.constant === undefined && !operand.made
    ? convert(out, operand, typeFor(kinds), failure)
    : operand;
}

export function narrowedArgument(out: Output, index: number): Operand {
  return narrowed(out, out.argument(index), out.argumentKinds(index));
}

/** Makes the local's JavaScript variables. `like` may say more about the one value that it will ever have. */
export function declare(out: Output, local: Local, like: Pick<Operand, "type"> & Partial<Operand>): Operand {
  const { type, bits, isNatural, mayBeUnset, made } = like;
  const code = out.variable(`v${local.scope.firstSlot + local.variable.slot}`);
  const extra = type === "long" || type === "number" ? out.variable(`${code}x`) : undefined;
  const plain = type === "string" && local.variable.name !== "" ? out.variable(`${code}p`) : undefined;
  return (local.operand = { type, code, extra, plain, bits, isNatural, mayBeUnset, made });
}

export function assign(out: Output, local: Local, value: Operand, failure?: () => string): void {
  if (!local.type && value.constant !== undefined) return void (local.operand = value);
  const held = local.type ? convert(out, value, local.type, failure) : value;
  const { code, extra, plain } = local.type
    ? (local.operand ?? declare(out, local, { type: local.type }))
    : declare(out, local, held);
  if (local.type) local.operand = { ...(local.operand as Operand), made: held.made };
  if (code === held.code) return;
  out.line(
    `${code}=${held.code};${extra ? `${extra}=${held.extra};` : ""}${plain ? `${plain}=${held.plain ?? false};` : ""}`,
  );
}

/** Gives the current step its result. With `isDone`, the step has had an effect and cannot be run again. */
export function produce(out: Output, value: Operand, isDone = false): void {
  const { scope, step } = out.node;
  if (!step.result) return;
  const local = scope.local(step.result);
  const failure = (): string => (isDone ? out.during(boxed(out, value)) : out.before());
  assign(out, local, local.type ? value : narrowed(out, value, out.resultKinds, failure), failure);
}

/** `kinds` are those that have been seen. */
export function truth(out: Output, operand: Operand, kinds = 0): string {
  const { type, code, extra, constant } = operand;
  if (type === "bool") return code;
  if (constant === null) return "false";
  if (type === "long") return `(${code}|${extra})!==0`;
  if (type === "string" || type === "list") return `${code}.length!==0`;
  if (type !== "any") return `${code}!==0`;
  const ways = [
    kinds & (Kind.STRUCT | Kind.RECORD) && `${code}.shape!==undefined&&${code}.shape.keys.length>0`,
    kinds & Kind.LIST && `${code}.isList===true&&${code}.store.length>0`,
    kinds & Kind.VARIANT && `${code}.isVariant===true`,
    out.placed(`isTruthy(${code})`),
  ];
  return `(${code}===true||${code}!==false&&${code}!==null&&(${ways.filter(Boolean).join("||")}))`;
}
