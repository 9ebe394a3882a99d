// The steps that make a new value out of their arguments.
import type { Intrinsic, RecordLiteral } from "../../../analysis/plan.js";
import { BARE_SLOTS, layoutOf } from "../../../values/layout.js";
import type { Shape } from "../../../values/shape.js";
import type { Case } from "../../../values/variant.js";
import { keeps } from "../../../analysis/ownership/effects.js";
import { bytesMadeBy } from "../../allocation.js";
import { intrinsics } from "../../intrinsics.js";
import { Note } from "../../profile.js";
import { StructMaker, type StructSite } from "../../records.js";
import { fixedValue } from "../fixed.js";
import type { Operand, Type } from "../operand.js";
import { boxed, produce } from "./convert.js";
import type { Output } from "./output.js";
import { allocate, expose, kept } from "./ownership.js";

function keptArguments(out: Output): Operand[] {
  const { step } = out.node;
  return step.args.map((_, i) => (keeps(step, i) ? kept(out, i) : out.argument(i)));
}

export function boxedArray(out: Output, values: readonly Operand[]): string {
  return `[${values.map((value) => boxed(out, value)).join()}]`;
}

/** V8 has several kinds of array, and undoes its work on meeting a new one. One that has held an object can hold anything. */
function arrayOfAnything(out: Output, [first, ...others]: readonly Operand[]): string {
  const { code } = out.compute("any", `[${["vm", ...others.map((item) => boxed(out, item))].join()}]`);
  out.line(first ? `${code}[0]=${boxed(out, first)};` : `${code}.pop();`);
  return code;
}

function producesFixed(out: Output, type: Type): boolean {
  const value = fixedValue(out.node.scope, out.node.step);
  if (value) produce(out, { type, code: out.constant(value) });
  return !!value;
}

export function selectArray(out: Output): void {
  if (producesFixed(out, "list")) return;
  const items = keptArguments(out);
  allocate(out, bytesMadeBy(out.node.step));
  const areFloats = items.length > 0 && items.every(({ type }) => type === "float");
  const code = areFloats
    ? `List.ofFloats([${items.map((item) => item.code).join()}])`
    : `new List(${arrayOfAnything(out, items)})`;
  produce(out, out.remembering(out.compute("list", code), items));
}

export function selectVariant(out: Output): void {
  const values = keptArguments(out);
  const [first, second = "null"] = values.slice(0, 2).map((value) => boxed(out, value));
  const others = values.length > 2 ? boxedArray(out, values.slice(2)) : "null";
  allocate(out, bytesMadeBy(out.node.step));
  const kind = out.node.step.detail as Case;
  const made = out.compute("any", `new Variant(${out.constant(kind)},${first},${second},${others})`);
  produce(out, out.remembering(made, values, kind));
}

function record(out: Output, shape: Shape, values: readonly Operand[]): Operand {
  const floats = values.reduce(
    (bits, { type }, slot) => (type === "float" && slot < BARE_SLOTS ? bits | (1 << slot) : bits),
    0,
  );
  const layout = layoutOf(shape, floats);
  layout.speedUp();
  const codes = values.map((value, slot) => (layout.isBare(slot) ? value.code : boxed(out, value)));
  const made = out.compute("any", `new ${out.constant(layout.Record)}()`);
  const fields = codes.map((code, slot) => `${made.code}[${out.constant(layout.properties[slot])}]=${code};`);
  out.line(`${made.code}.aliases=0;${made.code}.shape=${out.constant(shape)};${fields.join("")}`);
  return out.remembering(made, values, shape);
}

export function selectRecord(out: Output): void {
  if (producesFixed(out, "any")) return;
  const { step, scope } = out.node;
  const literal = step.detail as RecordLiteral;
  const site = out.has(Note.VARIES) ? undefined : (out.target as StructSite | undefined);
  if (site?.shape) out.guard(`${out.constant(site.type)}.revision===${site.revision}`);
  const values = keptArguments(out);
  allocate(out, bytesMadeBy(step));
  if (literal.struct === undefined)
    return produce(
      out,
      values.length === 0 ? out.compute("any", "new Dict()") : record(out, literal.shape, values),
    );
  if (site?.shape) return produce(out, record(out, site.shape, values));
  expose(out);
  const given = out.compute("any", boxedArray(out, values)).code;
  const maker = out.constant(new StructMaker(scope.body.unit, literal));
  produce(out, out.called(out.placed(`${maker}.make(caller,${out.depth},${given})`)), true);
}

export function selectClosure(out: Output): void {
  const cells = keptArguments(out);
  allocate(out, bytesMadeBy(out.node.step));
  produce(
    out,
    out.compute(
      "any",
      `new Closure(${out.constant(out.target)},${cells.length > 0 ? boxedArray(out, cells) : "NO_CELLS"})`,
    ),
  );
}

export function selectIntrinsic(out: Output): void {
  const { step, scope } = out.node;
  out.line(`if(vm.isSafePointDue)${out.before(true)}`);
  if (step.name === "spawn") out.line(`vm.depth=${out.depth};`);
  const args = boxedArray(out, keptArguments(out));
  const code = `${out.constant(intrinsics[step.name as Intrinsic])}(${args},${out.constant(scope.body.unit)})`;
  produce(out, out.compute("any", out.placed(code)), true);
}
