// Globals, and the variables that several functions use.
import type { CellName, Variable } from "../../../analysis/plan.js";
import type { Value } from "../../../values/value.js";
import { Note } from "../../profile.js";
import { EMPTY_CELL, type Operand } from "../operand.js";
import { boxed, narrowed, produce } from "./convert.js";
import type { Output } from "./output.js";
import { handOver, kept } from "./ownership.js";
import { owned } from "./parts.js";

/** A local that only stands in for a global which has a value will never get one, so only an exit makes its cell. */
export function selectNewCell(out: Output): void {
  const { step, scope } = out.node;
  const variable = step.result as Variable;
  const { routine, unit } = scope.body;
  const uses = routine.code.steps.filter(
    ({ args, cell }) => cell?.local === variable || args.includes(variable),
  );
  const isUnused =
    !out.has(Note.VARIES) &&
    uses.every(({ cell }) => cell?.isGlobal) &&
    uses.length > 0 &&
    unit.cell(variable.name).read() !== undefined;
  const local = scope.local(variable);
  if (isUnused && !local.type) local.operand = { type: "any", code: EMPTY_CELL };
  else produce(out, out.compute("any", EMPTY_CELL));
}

/** The name of the current step's cell. */
export function cellOf(out: Output): string {
  const { name, local, isGlobal } = out.node.step.cell as CellName;
  if (!isGlobal) return out.read(local!).code;
  const global = out.constant(out.node.scope.body.unit.cell(name));
  if (!local) return global;
  const own = out.read(local).code;
  if (own === EMPTY_CELL) return global;
  const usesGlobal = `${own}.value===undefined&&${global}.read()!==undefined`;
  if (out.has(Note.GLOBAL_CELL) === out.has(Note.LOCAL_CELL))
    return out.compute("any", `${usesGlobal}?${global}:${own}`).code;
  out.guard(
    out.has(Note.GLOBAL_CELL) ? `${own}.value===undefined&&${global}.value!==undefined` : `!(${usesGlobal})`,
  );
  return out.has(Note.GLOBAL_CELL) ? global : own;
}

/** `code` gives the variable's value, or undefined. */
export function valueOrUnset(out: Output, code: string, cell?: string): Operand {
  const { step, scope } = out.node;
  const value = out.compute("any", code);
  const unset = `${out.constant(scope.body.unit)}.unset(${[out.constant(step.name), ...(cell ? [cell] : [])].join()})`;
  out.line(`if(${value.code}===undefined)${value.code}=${out.placed(unset)};`);
  return value;
}

export function produceFound(out: Output, value: Operand): void {
  const { step, scope, pc } = out.node;
  produce(out, value);
  if (step.result) handOver(out, out.read(step.result), scope.ownership.results[pc]);
}

export function selectLoad(out: Output): void {
  const cell = cellOf(out);
  const known = out.has(Note.VARIES) ? undefined : (out.target as Value | undefined);
  if (out.has(Note.ROUNDABOUT)) return produceFound(out, valueOrUnset(out, `${cell}.value`, cell));
  if (known !== undefined) {
    out.guard(`${cell}.value===${boxed(out, out.literal(known))}`);
    return produce(out, out.literal(known));
  }
  const { code } = out.compute("any", `${cell}.value`);
  const value = narrowed(out, { type: "any", code, mayBeUnset: true }, out.resultKinds);
  if (value.type === "any") out.guard(`${code}!==undefined`);
  produceFound(out, { ...value, mayBeUnset: false });
}

export function selectSave(out: Output): void {
  const cell = cellOf(out);
  out.line(`${cell}.value=${boxed(out, kept(out, 0))};`);
}

export function selectOwn(out: Output): void {
  if (!out.node.step.cell) return produce(out, owned(out, out.argument(0)));
  const cell = cellOf(out);
  produce(out, owned(out, valueOrUnset(out, `${cell}.value`, cell), `${cell}.value=`));
}

export function selectPublish(out: Output): void {
  const cell = out.constant(out.node.scope.body.unit.cell(out.node.step.name));
  const value = out.argument(0);
  if (value.type !== "float") return out.line(`${cell}.value=${boxed(out, value)};`);
  out.line(`${cell}.number=${value.code};${cell}.hasNumber=true;${cell}.value=undefined;`);
}
