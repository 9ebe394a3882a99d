// Reading and writing the parts of collections. Each looks where the part has been found before, and calls the
// general operation if it is not there.
import { Op, type Access, type Variable } from "../../../analysis/plan.js";
import { GUARDED } from "../../../values/container.js";
import { LONG_KEY } from "../../../values/dict.js";
import { propertyName, Shape } from "../../../values/shape.js";
import { LONG_TEXT } from "../../../values/text.js";
import { bytesMadeBy } from "../../allocation.js";
import { getters, reacherFor, setterFor } from "../../parts.js";
import { Kind, Note } from "../../profile.js";
import { isNumeric, typeFor, type Operand } from "../operand.js";
import { boxed, convert, hasProperty, narrowed, narrowedArgument, produce, whole } from "./convert.js";
import { all, type Output } from "./output.js";
import { allocate, handOver, kept } from "./ownership.js";

/** No array is this long. */
const NO_INDEX = 2 ** 30 - 1;

/** A place where a part may be: the condition for looking there, and the code that then gives it or undefined. */
interface Spot {
  readonly check: string;
  readonly read: string;
  /** What of `check` is needed for `read` to give undefined, rather than fail. */
  readonly canRead: string;
  /** Stores the value, if `canWrite`. */
  write(value: string): string;
  readonly canWrite: string;
}

type Probe = Pick<Spot, "check" | "read">;

function slot(check: string, read: string, canWrite: string, canRead = check): Spot {
  return { check, read, canRead, canWrite, write: (value) => `${read}=${value}` };
}

/** The check that the text can be indexed as JavaScript does. Its variable remembers a yes, or else the step does. */
export function isPlain(out: Output, { code, plain }: Operand): string {
  if (plain) return `(${plain}||(${plain}=isPlainText(${code})))`;
  const last = out.variable(`s${out.variables.size}`);
  return `(${code}===${last}||isPlainText(${code})&&(${last}=${code}.length>${LONG_TEXT}?"":${code},true))`;
}

/** The check that the dict's table has the key if the dict has. */
export function isTableFor(out: Output, holder: Operand, key: Operand): string | undefined {
  if (holder.type !== "any" || (key.type !== "string" && key.type !== "int")) return undefined;
  const isShort =
    key.type === "string" &&
    key.constant === undefined &&
    out.meter.counts &&
    `${key.code}.length<${LONG_KEY}`;
  return all(hasProperty(holder, "shape", key.type === "int" ? "INT_KEYS" : "TEXT_KEYS"), isShort);
}

/** The code of a list's length. V8 undoes its work when a line is first reached, so no line waits for the end or an empty one. */
export function lengthOf(list: string, ofFloats: boolean): string {
  const [items, unused] = ofFloats ? [`${list}.floats`, "NO_FLOATS"] : [`${list}.store`, "NO_ITEMS"];
  return `(${items}!==${unused}?${items}.length:${list}.length)`;
}

function listSpot(out: Output, holder: Operand, key: Operand, field: "store" | "floats"): Spot {
  const items = `${holder.code}.${field}`;
  const isList = holder.type === "any" && hasProperty(holder, "isList", "true");
  const given = key.type === "int" ? key : out.compute("int", `isInt53(${key.code})?${key.code}:${NO_INDEX}`);
  const index = out.has(Note.NEGATIVE_INDEX)
    ? out.compute("int", `${given.code}<0&&${isList || true}?${given.code}+${items}.length:${given.code}`)
    : given;
  const check = all(isList, !index.isNatural && `${index.code}>=0`, `${index.code}<${items}.length`);
  return slot(check, `${items}[${index.code}]`, `${holder.code}.aliases===0`, all(isList));
}

/** An array that has been lazily copied, or is written to, may come to hold its floats bare later. */
function isSettled(out: Output): boolean {
  return out.node.step.op === Op.Get && !out.has(Note.ROUNDABOUT);
}

/** With `bare`, the spots that hold an unboxed float. */
function spotsOf(out: Output, holder: Operand, key: Operand, bare: boolean): Spot[] {
  const { access } = out.node.step;
  const kinds = out.argumentKinds(0);
  const { code } = holder;
  const spots: Spot[] = [];
  if (holder.type !== "any" && holder.type !== "list") return spots;
  const mayBeIndex = key.type === "any" && key.constant === undefined && out.argumentKinds(1) & Kind.INT;
  if ((key.type === "int" || mayBeIndex) && kinds & (bare && isSettled(out) ? Kind.FLOATS : Kind.ARRAY))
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
  if (isTable)
    spots.push({
      check: isTable,
      canRead: isTable,
      read: `${code}.table.get(${key.code})`,
      canWrite: `${code}.aliases===0`,
      write: (value) => `${code}.table.map.set(${key.code},${value})`,
    });
  return spots;
}

/** Code that leaves the part in `result`, or else undefined. */
function probing(spots: readonly Probe[], result: string): string {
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

/** The part of a value that this region made. */
function knownPart({ made }: Operand, access: Access, { constant: key }: Operand): Operand | undefined {
  const { form, parts } = made ?? {};
  if (!(form instanceof Shape)) {
    const isByNumber = form ? access === "payload" : access === "index" || access === "item";
    return isByNumber && typeof key === "number" ? parts?.[key] : undefined;
  }
  const isByName = access === "field" || access === "key" || (access === "index" && !form.type);
  return isByName && typeof key === "string" ? parts?.[form.slotOf(key) ?? -1] : undefined;
}

function characterAt(out: Output, text: Operand, index: Operand): Operand {
  const fits = all(
    isPlain(out, text),
    !index.isNatural && `${index.code}>=0`,
    `${index.code}<${text.code}.length`,
  );
  return out.compute(
    "string",
    `${out.placed(fits)}?${text.code}[${index.code}]:${generalGet(out, text, index)}`,
  );
}

function generalGet(out: Output, holder: Operand, key: Operand): string {
  return out.placed(`${out.constant(getters[out.node.step.access])}(${holder.code},${key.code})`);
}

/** Where the part has always been in one sort of place, anything else is left to the interpreter. */
function plainGet(out: Output, spot: Spot, isBare: boolean): Operand {
  const code = out.scratch();
  const isChecked = !isBare && typeFor(out.resultKinds) !== "any";
  if (!isChecked) out.guard(all(spot.canRead, `(${code}=${spot.read})!==undefined`));
  else out.line(`${code}=${spot.canRead === "true" ? spot.read : `${spot.canRead}?${spot.read}:undefined`};`);
  return isChecked
    ? narrowed(out, { type: "any", code, mayBeUnset: true }, out.resultKinds)
    : { type: isBare ? "float" : "any", code };
}

/** For a step that meets several sorts of value: the items that have to be made, of floats, bytes and text. */
function boxingSpots(out: Output, holder: Operand, key: Operand): Probe[] {
  const kinds = out.argumentKinds(0);
  const isIndex = key.type === "int" && out.node.step.access === "index";
  const spots: Probe[] = [];
  if (
    isIndex &&
    kinds & Kind.FLOATS &&
    out.resultKinds !== Kind.FLOAT &&
    (holder.type === "any" || holder.type === "list")
  ) {
    const { check, read } = listSpot(out, holder, key, "floats");
    spots.push({ check, read: `float(${read})` });
  }
  if (isIndex && kinds & Kind.OTHER && holder.type === "any")
    spots.push({ check: `${holder.code} instanceof Uint8Array`, read: `${holder.code}[${key.code}]` });
  if (isIndex && kinds & Kind.STRING && holder.type === "any") {
    const text = holder.code;
    spots.push({
      check: out.placed(`typeof ${text}==="string"&&isPlainText(${text})`),
      read: `${text}[${key.code}]`,
    });
  }
  return spots;
}

/** The check that a dict which has no such field has no table to look in either. */
export function isRecord({ code }: Operand): string {
  return `${code} instanceof Dict&&${code}.table===undefined`;
}

/** To follow a record's own spot: a field that it lacks is null. */
function missingFields(out: Output, holder: Operand): Probe[] {
  const { access } = out.node.step;
  const isByName = (access === "field" || access === "key") && holder.type === "any";
  const hasLacked = out.argumentKinds(0) & Kind.RECORD && out.resultKinds & Kind.NULL;
  return isByName && hasLacked ? [{ check: isRecord(holder), read: "null" }] : [];
}

function boxedGet(out: Output, holder: Operand, key: Operand): Operand {
  const code = out.scratch();
  const probes = probing(
    [...spotsOf(out, holder, key, false), ...missingFields(out, holder), ...boxingSpots(out, holder, key)],
    code,
  );
  out.line(`${probes}if(${code}===undefined)${code}=${generalGet(out, holder, key)};`);
  return { type: "any", code };
}

function get(out: Output, holder: Operand, key: Operand): Operand {
  const { access } = out.node.step;
  const known = knownPart(holder, access, key);
  if (known) return known;
  if (access === "payload")
    return out.compute(
      "any",
      `${holder.code}.${["first", "second"][key.constant as number] ?? `others[${key.code}-2]`}`,
    );
  if (holder.type === "string" && key.type === "int" && access === "index")
    return characterAt(out, holder, key);
  const isBare =
    out.resultKinds === Kind.FLOAT &&
    (out.has(Note.BARE_FLOAT) || (out.argumentKinds(0) & (isSettled(out) ? Kind.FLOATS : Kind.ARRAY)) !== 0);
  const isUsual =
    !out.has(Note.ROUNDABOUT) &&
    (isBare ? !out.has(Note.BOXED_FLOAT) : !(out.argumentKinds(0) & Kind.FLOATS));
  const spots = isBare || isUsual ? spotsOf(out, holder, key, isBare) : [];
  if (isUsual && spots.length === 1) return plainGet(out, spots[0], isBare);
  if (!isBare) return boxedGet(out, holder, key);
  const bare = out.scratch();
  out.line(
    `${spots.map(({ check, read }) => `if(${check}&&(${bare}=${read})!==undefined);else `).join("")}{`,
  );
  const value = boxedGet(out, holder, key);
  out.line(`${bare}=${convert(out, value, "float", () => out.during(value.code)).code};}`);
  return { type: "float", code: bare };
}

export function selectGet(out: Output): void {
  const { step, scope, pc } = out.node;
  produce(out, get(out, ...holderAndKey(out)), true);
  handOver(out, out.read(step.result as Variable), scope.ownership.results[pc]);
}

export function selectReach(out: Output): void {
  const [holder, key] = holderAndKey(out);
  const code = out.scratch();
  const spots = spotsOf(out, holder, key, false);
  const general = out.placed(`${out.constant(reacherFor(out.node.step.access))}(${holder.code},${key.code})`);
  out.line(
    `${code}=undefined;if(${holder.code}!==null&&${holder.code}.aliases===0){${probing(spots, code)}}`,
  );
  out.line(`if(${code}===undefined||${code}===null)${code}=${general};`);
  // The copy is made here, where the engine can learn what it is a copy of.
  const copying =
    spots.length === 1 ? spots[0].write(`${code}=${out.placed(`${code}.copy()`)}`) : `${code}=${general}`;
  out.line(`else if(${isHeldElsewhere(code)})${copying};`);
  produce(out, { type: "any", code });
}

/** Code that adds the step's key to a record of a shape that it has met, followed by `else`. */
function growing(out: Output, holder: Operand, value: string): string {
  const { scope, pc, step } = out.node;
  if (!out.has(Note.GROWS) || holder.type !== "any") return "";
  const field = `${holder.code}[${out.constant(propertyName(step.args[1].value as string, false))}]`;
  const ways = (scope.body.profile.growths[pc] ?? []).map(
    ({ from, to }) =>
      `if(${hasProperty(holder, "shape", out.constant(from))})${holder.code}.shape=${out.constant(to)},${field}=${value};else `,
  );
  return ways.join("");
}

export function selectPut(out: Output): void {
  const { step, scope, pc } = out.node;
  const [holder, key] = holderAndKey(out);
  const value = kept(out, 2);
  const writes = (isBare: boolean, code: string): string =>
    spotsOf(out, holder, key, isBare)
      .map(({ check, canWrite, write }) => `if(${all(check, canWrite)})${write(code)};else `)
      .join("");
  const bareWrites = value.type === "float" ? writes(true, value.code) : "";
  const setter =
    typeof step.args[1].value === "string"
      ? `putField(${out.constant(scope.body)},${pc},`
      : `${out.constant(setterFor(step.access))}(`;
  const general = (code: string): string => out.placed(`${setter}${holder.code},${key.code},${code})`);
  if (bareWrites && !out.has(Note.BOXED_FLOAT)) {
    out.line(`${bareWrites}${general(boxed(out, value))};`);
  } else {
    out.line(`${bareWrites}{`);
    const { code } = whole(out, value);
    out.line(`${growing(out, holder, code)}${writes(false, code)}${general(code)};}`);
  }
  const mayGrow = holder.type !== "list" && key.constant === undefined;
  if (mayGrow || (!isNumeric(value) && value.type !== "bool")) allocate(out, bytesMadeBy(step));
}

/** False too for a value that has no `aliases`, as long as it is not null. */
function isHeldElsewhere(code: string): string {
  return `(${code}.aliases&${~GUARDED})!==0`;
}

/** Makes the value ready to be changed. */
export function owned(out: Output, value: Operand, store = ""): Operand {
  const { type, code } = value.type === "list" ? value : whole(out, value);
  const result = out.compute(type, code);
  const mustCopy = all(type !== "list" && `${result.code}!==null`, isHeldElsewhere(result.code));
  out.line(`if(${mustCopy})${store}${result.code}=${out.placed(`${result.code}.copy()`)};`);
  return result;
}
