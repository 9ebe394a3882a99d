// A builtin's body is called directly, with the checks of its signature written out. The commonest have code of their own.
import type { Builtin } from "../../../values/builtin.js";
import { propertyName } from "../../../values/shape.js";
import { LONG_TEXT } from "../../../values/text.js";
import { ITEM_COST } from "../../allocation.js";
import { Kind } from "../../profile.js";
import { isNumeric, mayBeCollection, type Operand, type Type } from "../operand.js";
import { bitBuiltin } from "./bits.js";
import { boxed, double, hasProperty, narrowed, produce, whole } from "./convert.js";
import { int } from "./ints.js";
import { boxedArray } from "./literals.js";
import { displayed } from "./operators.js";
import { all, type Output } from "./output.js";
import { allocate, handOver, handoverOf, movesIf, STAYS } from "./ownership.js";
import { isPlain, isRecord, isTableFor, lengthOf } from "./parts.js";

/** A longer array grows by the general way, which knows the limits. */
const MAX_QUICK_LENGTH = 2 ** 25;
const RESULT_TYPES = new Map<string, Type>(
  Object.entries({ float: "float", string: "string", bool: "bool", array: "list" } as const),
);

interface Use {
  readonly out: Output;
  readonly args: readonly Operand[];
  /** What has been seen of the first. */
  readonly kinds: number;
  /** The code that calls the body with these arguments. */
  general(args?: readonly Operand[]): string;
}

/** Each gives undefined for arguments that it has no code for. It must have no effect that the interpreter would repeat. */
type Quick = (use: Use) => Operand | undefined;

function math(code: (...args: string[]) => string, domain?: (value: string) => string): Quick {
  return ({ out, args }) => {
    if (args.length !== code.length || !args.every(isNumeric)) return undefined;
    const values = args.map((arg) =>
      arg.type === "long" ? out.compute("float", double(arg)).code : arg.code,
    );
    if (domain) out.guard(domain(values[0]));
    return out.compute("float", code(...values));
  };
}

/** The code that gives a record's value for a fixed key, or else undefined. */
function fieldOf({ out, args: [dict, key], kinds }: Use): string | undefined {
  if (kinds & Kind.TABLE || !(kinds & Kind.RECORD) || dict.type !== "any" || typeof key.constant !== "string")
    return undefined;
  return `(${dict.code}!==null?${dict.code}[${out.constant(propertyName(key.constant, false))}]:undefined)`;
}

const lookUp: Quick = (use) => {
  const {
    out,
    args: [dict, key, fallback],
    kinds,
    general,
  } = use;
  const field = fieldOf(use);
  const missing = fallback ? boxed(out, fallback) : "null";
  if (field) {
    const { code } = out.compute("any", field);
    return out.compute("any", `${code}!==undefined?${code}:${isRecord(dict)}?${missing}:${general()}`);
  }
  const isTable = kinds & Kind.DICT && isTableFor(out, dict, key);
  if (!isTable) return undefined;
  const code = out.scratch();
  out.line(
    `if(!(${isTable}))${code}=${general()};else if((${code}=${dict.code}.table.get(${key.code}))===undefined)${code}=${missing};`,
  );
  return { type: "any", code };
};

const toText: Quick = ({ out, args: [value] }) => displayed(out, value);

const substring: Quick = ({ out, args: [text, start, end], general }) => {
  if (text.type !== "string" || start.type !== "int" || end?.type !== "int") return undefined;
  const [s, a, b] = [text.code, start.code, end.code];
  const fits = out.placed(all(isPlain(out, text), `${a}>=0&&${b}>=${a}&&${b}-${a}<=${LONG_TEXT}`));
  return out.compute(
    "string",
    `${fits}?${b}===${a}+1&&${a}<${s}.length?${s}[${a}]:${s}.slice(${a},${b}):${general()}`,
  );
};

const QUICK = new Map<string, Quick>(
  Object.entries({
    abs: math((x) => `abs(${x})`),
    floor: math((x) => `floor(${x})`),
    ceil: math((x) => `ceil(${x})`),
    sqrt: math(
      (x) => `sqrt(${x})`,
      (x) => `!(${x}<0)`,
    ),
    min: math((a, b) => `${b}<${a}||${a}!==${a}?${b}:${a}`),
    max: math((a, b) => `${b}>${a}||${a}!==${a}?${b}:${a}`),
    to_float: math((x) => x),
    pow: (use) =>
      Number(use.args[1].code) === 2 && use.args[1].type !== "long"
        ? math((x, _) => `${x}*${x}`)(use)
        : undefined,
    to_int({ out, args: [value] }) {
      if (value.type === "int" || value.type === "long") return value;
      return isNumeric(value) && !(out.resultKinds & Kind.BIG)
        ? int(out, `trunc(${value.code})+0`, Infinity)
        : undefined;
    },
    to_string: toText,
    str: toText,
    len({ out, args: [value], kinds, general }) {
      const { type, code } = value;
      if (type === "string")
        return int(
          out,
          out.placed(`${isPlain(out, value)}?${code}.length:characterCount(${code})`),
          31,
          true,
        );
      return int(out, type === "list" ? lengthOf(code, kinds === Kind.FLOATS) : general(), 31, true);
    },
    substring,
    substr: substring,
    char_at({ out, args: [text, index], general }) {
      if (text.type !== "string" || index.type !== "int") return undefined;
      const fits = out.placed(all(isPlain(out, text), `${index.code}>=0&&${index.code}<${text.code}.length`));
      return out.compute("string", `${fits}?${text.code}[${index.code}]:${general()}`);
    },
    has_key(use) {
      const {
        out,
        args: [dict, key],
        kinds,
        general,
      } = use;
      const field = fieldOf(use);
      if (field) return int(out, `${field}!==undefined?1:${isRecord(dict)}?0:${general()}`, 1, true);
      const isTable = kinds & Kind.DICT && isTableFor(out, dict, key);
      return int(
        out,
        isTable ? `${isTable}?${dict.code}.table.get(${key.code})!==undefined?1:0:${general()}` : general(),
        1,
        true,
      );
    },
    get: lookUp,
    get_default: lookUp,
  } satisfies Record<string, Quick>),
);

/** These change a list that is theirs to change, unless another place has it too. */
const QUICK_UPDATES = new Map<string, Quick>(
  Object.entries({
    push({ out, args: [list, item], general }) {
      const { code } = list;
      const field = item.type === "float" ? "floats" : "store";
      const fits = `${code}.aliases===0&&${code}.floats${field === "store" ? "===" : "!=="}NO_FLOATS&&${code}.${field}.length<${MAX_QUICK_LENGTH}`;
      const pushed = field === "store" ? whole(out, item) : item;
      out.line(
        `if(${fits})${code}.${field}.push(${pushed.code});else ${code}=${general([{ type: "list", code: `own(${code})` }, pushed])};`,
      );
      allocate(out, isNumeric(item) ? 16 : ITEM_COST);
      return list;
    },
    pop({ out, args: [{ code }] }) {
      const general = out.placed(`(${code}=own(${code})).length>0?${code}.pop():0`);
      const last = out.compute(
        "any",
        `${code}.aliases===0&&${code}.store.length>0?${code}.store.pop():${general}`,
      );
      allocate(out, 4 * ITEM_COST);
      return out.remembering(out.compute("list", `new List([${code},${last.code}])`), [
        { type: "list", code },
        last,
      ]);
    },
  } satisfies Record<string, Quick>),
);
QUICK_UPDATES.set("append", QUICK_UPDATES.get("push") as Quick);

/** The argument as the body takes it. */
function prepared(out: Output, builtin: Builtin, index: number, arg: Operand): string {
  const { names } = builtin.signature.parameters[index].type;
  const takes = (...types: string[]): boolean => types.some((type) => names.includes(type));
  const { type } = arg;
  if (isNumeric(arg) && takes("float")) return double(arg);
  const fits = takes("any", type === "list" ? "array" : type) && type !== "any";
  if (fits || takes("any") || (isNumeric(arg) && takes("number")) || (type === "int" && takes("int64")))
    return boxed(out, arg);
  const converted = `${out.constant(builtin)}.convert(${index},${boxed(out, arg)})`;
  if (type !== "any") return converted;
  const checks = [
    takes("int", "int64", "float", "number") && `isInt53(${arg.code})`,
    takes("string") && `typeof ${arg.code}==="string"`,
    takes("array") && hasProperty(arg, "isList", "true"),
    takes("dict") && `${arg.code} instanceof Dict`,
  ].filter(Boolean);
  return checks.length > 0 ? `${checks.join("||")}?${arg.code}:${converted}` : converted;
}

/** The first argument of a builtin that changes it, as a value that is that builtin's unless it is marked. */
function taken(out: Output, value: Operand, moves: string): Operand {
  if (!mayBeCollection(value)) return value;
  const isContainer = value.type === "any" && `${value.code}!==null&&${value.code}.aliases>=0`;
  const copy = out.placed(`${value.code}.copy()`);
  const mustCopy = all(isContainer, moves !== "false" && `!(${moves})`);
  return out.compute(value.type, moves === "true" ? value.code : `${mustCopy}?${copy}:${value.code}`);
}

/** The builtin's arguments are the step's from `first` on. */
export function selectBuiltin(out: Output, builtin: Builtin, first: number, isCall: boolean): void {
  const { step, scope, pc } = out.node;
  const { name, signature, options, capability } = builtin;
  const { ownership, consuming, constantTime } = options;
  const args = step.args
    .slice(first)
    .map((_, i) => narrowed(out, out.argument(first + i), out.argumentKinds(first + i)));
  const resultType = RESULT_TYPES.get(signature.result.text) ?? "any";
  const isDirect =
    !capability && args.length >= signature.minArguments && args.length <= signature.maxArguments;
  const quick = isDirect
    ? (args[0]?.type === "list" && QUICK_UPDATES.get(name)) || QUICK.get(name)
    : undefined;
  const mayAllocate = out.resultKinds & (Kind.OBJECT | Kind.STRING) && out.meter.maxBytes < Infinity;
  if (mayAllocate && !quick) out.line(`if(meter.censusDue)${out.before(true)}`);

  const moves = (): string => movesIf(out, handoverOf(out, first));
  args.forEach(
    (arg, i) =>
      (ownership === "updates" ? i > 0 : ownership === "lends" && i === 2) &&
      handOver(out, arg, handoverOf(out, first + i)),
  );
  if (ownership === "updates" && args.length > 0) args[0] = taken(out, args[0], moves());
  const bodyOf = ({ code }: Operand): string => {
    const mayConsume = consuming && args[0].type === "list" && moves() !== "false";
    return mayConsume
      ? `(${all(moves(), `${code}.aliases===0`)}?${out.constant(consuming)}:${out.constant(builtin.body)})`
      : out.constant(builtin.body);
  };
  const general = (given: readonly Operand[] = args): string => {
    const codes = signature.parameters.map(({ rest }, i) => {
      const taken = given.slice(i, rest ? Infinity : i + 1).map((arg) => prepared(out, builtin, i, arg));
      return rest ? `[${taken.join()}]` : (taken[0] ?? "undefined");
    });
    return out.placed(`${bodyOf(given[0] ?? out.literal(null))}(${[...codes, "vm"].join()})`);
  };

  let result = isDirect
    ? (bitBuiltin(out, name, args) ?? quick?.({ out, args, kinds: out.argumentKinds(first), general }))
    : undefined;
  if (!result && isDirect) {
    if (ownership === "updates" && mayBeCollection(args[0]))
      out.line(`${args[0].code}=${out.placed(`own(${args[0].code})`)};`);
    const { names } = signature.result;
    const isFinished =
      (constantTime || !out.meter.counts) &&
      (resultType === "float" || names[0] !== "float") &&
      (!!ownership || (resultType !== "list" && resultType !== "any"));
    if (isFinished && names[0] !== "null") result = out.compute(resultType, general());
    else
      result = out.compute(
        "any",
        `${out.constant(builtin)}.finish(vm,${boxedArray(out, args)},${general()})`,
      );
  }
  result ??= out.compute(
    "any",
    out.placed(`${out.constant(builtin)}.invokeHanded(vm,${boxedArray(out, args)})`),
  );
  if (ownership === "lends") handOver(out, result, isCall ? STAYS : scope.ownership.results[pc]);
  produce(out, result, true);
}
