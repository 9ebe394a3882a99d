// Reading and writing the parts of collections. Each looks where the part has been found before, and calls the
// general operation if it is not there.
import { GUARDED } from "../../../values/container.js";
import { LONG_KEY } from "../../../values/dict.js";
import { propertyName } from "../../../values/shape.js";
import { bytesMadeBy } from "../../allocation.js";
import { getters, reacherFor, setterFor } from "../../parts.js";
import { Kind, Note } from "../../profile.js";
import { isNumeric, type Operand } from "../operand.js";
import { convert, hasProperty, narrowedArgument, produce, whole } from "./convert.js";
import { all, type Output } from "./output.js";
import { allocate, handOver, kept } from "./ownership.js";

/** A place where a part may be: the condition for looking there, and the code that then gives it or undefined. */
interface Spot {
  readonly check: string;
  readonly read: string;
  /** Stores the value, if `canWrite`. */
  write(value: string): string;
  readonly canWrite: string;
}

function slot(check: string, read: string, canWrite: string): Spot {
  return { check, read, canWrite, write: (value) => `${read}=${value}` };
}

/** The check that the text can be indexed as JavaScript does. A variable remembers a yes. */
export function isPlain({ code, plain }: Operand): string {
  return plain ? `(${plain}||(${plain}=isPlainText(${code})))` : `isPlainText(${code})`;
}

/** The check that the dict's own map has the key if the dict has. */
export function isTableFor(out: Output, holder: Operand, key: Operand): string | undefined {
  if (holder.type !== "any" || (key.type !== "string" && key.type !== "int")) return undefined;
  const isShort =
    key.type === "string" &&
    key.constant === undefined &&
    out.vm.meter.counts &&
    `${key.code}.length<${LONG_KEY}`;
  return all(
    hasProperty(holder, "shape", key.type === "int" ? "INT_KEYS" : "TEXT_KEYS"),
    `(${holder.code}.aliases&${GUARDED})===0`,
    isShort,
  );
}

function listSpot(out: Output, holder: Operand, key: Operand, field: "store" | "floats"): Spot {
  const items = `${holder.code}.${field}`;
  const isList = holder.type === "any" && hasProperty(holder, "isList", "true");
  const index = out.has(Note.NEGATIVE_INDEX)
    ? out.compute("int", `${key.code}<0&&${isList || true}?${key.code}+${items}.length:${key.code}`)
    : key;
  const check = all(isList, !index.isNatural && `${index.code}>=0`, `${index.code}<${items}.length`);
  return slot(check, `${items}[${index.code}]`, `${holder.code}.aliases===0`);
}

/** With `bare`, the spots that hold an unboxed float. */
function spotsOf(out: Output, holder: Operand, key: Operand, bare: boolean): Spot[] {
  const { access } = out.node.step;
  const kinds = out.argumentKinds(0);
  const { code } = holder;
  const spots: Spot[] = [];
  if (holder.type !== "any" && holder.type !== "list") return spots;
  if (key.type === "int" && kinds & (bare ? Kind.FLOATS : Kind.ARRAY))
    spots.push(listSpot(out, holder, key, bare ? "floats" : "store"));
  if (holder.type === "list" || access === "item" || (bare && !out.has(Note.BARE_FLOAT))) return spots;
  for (const ofStruct of [true, false]) {
    if (
      typeof key.constant !== "string" ||
      !(kinds & (ofStruct ? Kind.STRUCT : Kind.RECORD)) ||
      (ofStruct && access === "index")
    )
      continue;
    const read = `${code}[${out.constant(propertyName(key.constant, ofStruct, bare))}]`;
    spots.push(slot(`${code}!==null`, read, `${read}!==undefined`));
  }
  const isTable =
    !bare && kinds & (key.constant === undefined ? Kind.DICT : Kind.TABLE) && isTableFor(out, holder, key);
  const map = `${code}.table.map`;
  if (isTable)
    spots.push({
      check: isTable,
      read: `${map}.get(${key.code})`,
      canWrite: "true",
      write: (value) => `${map}.set(${key.code},${value})`,
    });
  return spots;
}

/** Code that leaves the part in `result`, or else undefined. */
function probing(spots: readonly Spot[], result: string): string {
  if (spots.length === 0) return `${result}=undefined;`;
  return spots
    .map(
      ({ check, read }, i) =>
        `${i > 0 ? `if(${result}===undefined)` : ""}${result}=${check}?${read}:undefined;`,
    )
    .join("");
}

function holderAndKey(out: Output): [Operand, Operand] {
  const [holder, key] = [narrowedArgument(out, 0), narrowedArgument(out, 1)];
  const isSmall = (key.type === "long" || key.type === "number") && (out.argumentKinds(1) & ~Kind.INT) === 0;
  return [
    isNumeric(holder) ? whole(out, holder) : holder,
    isSmall ? convert(out, key, "int") : isNumeric(key) && key.type !== "int" ? whole(out, key) : key,
  ];
}

function payload(out: Output, { code }: Operand, index: number): Operand {
  return out.compute(
    "any",
    index === 0 ? `${code}.first` : index === 1 ? `${code}.second` : `${code}.others[${index - 2}]`,
  );
}

export function selectGet(out: Output): void {
  const { step, scope, pc } = out.node;
  const [holder, key] = holderAndKey(out);
  const general = out.placed(`${out.constant(getters[step.access])}(${holder.code},${key.code})`);
  if (holder.type === "string" && key.type === "int" && step.access === "index") {
    const fits = all(
      isPlain(holder),
      !key.isNatural && `${key.code}>=0`,
      `${key.code}<${holder.code}.length`,
    );
    return produce(out, out.compute("string", `${out.placed(fits)}?${holder.code}[${key.code}]:${general}`));
  }
  const find = (): Operand => {
    if (step.access === "payload") return payload(out, holder, key.constant as number);
    const code = out.scratch();
    const spots = spotsOf(out, holder, key, false);
    const isDense = holder.type === "list" && spots.length === 1;
    out.line(
      isDense
        ? `${code}=${spots[0].check}?${spots[0].read}:${general};`
        : `${probing(spots, code)}if(${code}===undefined)${code}=${general};`,
    );
    return { type: "any", code };
  };
  const bareSpots =
    out.resultKinds === Kind.FLOAT && step.access !== "payload" ? spotsOf(out, holder, key, true) : [];
  if (bareSpots.length === 0) {
    const value = find();
    if (out.resultKinds & Kind.OBJECT)
      return produce(out, handOver(out, value, scope.ownership.results[pc]), true);
    // Only what is not a collection gets past the guard, unless the result can be anything.
    produce(out, value, true);
    return void (step.result && handOver(out, out.read(step.result), scope.ownership.results[pc]));
  }
  const bare = out.scratch();
  const isFound = ({ check, read }: Spot): string => `if(${check}&&(${bare}=${read})!==undefined);else `;
  out.line(`${bareSpots.map(isFound).join("")}{`);
  const value = find();
  out.line(`${bare}=${convert(out, value, "float", () => out.during(value.code)).code};}`);
  produce(out, { type: "float", code: bare }, true);
}

export function selectReach(out: Output): void {
  const [holder, key] = holderAndKey(out);
  const code = out.scratch();
  const general = out.placed(`${out.constant(reacherFor(out.node.step.access))}(${holder.code},${key.code})`);
  out.line(probing(spotsOf(out, holder, key, false), code));
  out.line(
    `if(${code}===undefined||${code}===null||${code}.aliases!==0||${holder.code}.aliases!==0)${code}=${general};`,
  );
  produce(out, { type: "any", code });
}

export function selectPut(out: Output): void {
  const { step } = out.node;
  const [holder, key] = holderAndKey(out);
  const value = kept(out, 2);
  const writes = (spots: Spot[], code: string): string[] =>
    spots.map(({ check, canWrite, write }) => `if(${all(check, canWrite)})${write(code)};else `);
  const bareWrites = value.type === "float" ? writes(spotsOf(out, holder, key, true), value.code) : [];
  out.line(`${bareWrites.join("")}{`);
  const { code } = whole(out, value);
  const general = out.placed(`${out.constant(setterFor(step.access))}(${holder.code},${key.code},${code})`);
  out.line(`${writes(spotsOf(out, holder, key, false), code).join("")}${general};}`);
  const mayGrow = holder.type !== "list" && key.constant === undefined;
  if (mayGrow || (!isNumeric(value) && value.type !== "bool")) allocate(out, bytesMadeBy(step));
}

/** Makes the value ready to be changed. */
export function owned(out: Output, value: Operand, store = ""): Operand {
  const { type, code } = value.type === "list" ? value : whole(out, value);
  const result = out.compute(type, code);
  out.line(
    `if(!(${hasProperty(result, "aliases", 0)}))${store}${result.code}=${out.placed(`own(${result.code})`)};`,
  );
  return result;
}
