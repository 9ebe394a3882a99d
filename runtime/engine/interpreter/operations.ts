// The steps that run no other script code, in their general form.
import { keeps } from "../../analysis/ownership/effects.js";
import {
  Op,
  type CellName,
  type Intrinsic,
  type RecordLiteral,
  type Routine,
  type Step,
  type Variable,
} from "../../analysis/plan.js";
import type { ArithmeticOperator, ComparisonOperator } from "../../syntax/tree.js";
import type { Builtin, BuiltinBody } from "../../values/builtin.js";
import { Container, isExclusive, own } from "../../values/container.js";
import { Dict } from "../../values/dict.js";
import { display } from "../../values/display.js";
import { createRecord, floatsAmong } from "../../values/layout.js";
import { List } from "../../values/list.js";
import { isFloat } from "../../values/numbers.js";
import { arithmetic, compare, negate } from "../../values/operators.js";
import { Slotted } from "../../values/slots.js";
import { isTruthy } from "../../values/types.js";
import type { Value } from "../../values/value.js";
import { Variant, type Case } from "../../values/variant.js";
import { bytesMadeBy } from "../allocation.js";
import { Cell } from "../cell.js";
import { Body, Closure, NO_CELLS, type Frame } from "../functions.js";
import { intrinsics } from "../intrinsics.js";
import { iterable, rangeSource } from "../iteration.js";
import { getters, isOfSort, matchesTag, reacherFor, setterFor } from "../parts.js";
import { Note } from "../profile.js";
import { found, isMoved, kept } from "./handover.js";

export function valueOf({ slots }: Frame, { slot, value }: Variable): Value {
  return (slot < 0 ? value : slots[slot]) as Value;
}

/** The values of all the step's arguments, those that it keeps made ready for that. */
export function argumentsOf(frame: Frame, step: Step, from = 0): Value[] {
  const values: Value[] = [];
  for (let i = from; i < step.args.length; i++) {
    const value = valueOf(frame, step.args[i]);
    values.push(typeof value === "object" && keeps(step, i) ? kept(frame, step, i, value) : value);
  }
  return values;
}

function cellOf({ body, pc, slots }: Frame, { name, local, isGlobal }: CellName): Cell {
  const { profile, unit } = body;
  const own = local && (slots[local.slot] as Cell);
  if (!isGlobal) return own as Cell;
  const global = (profile.targets[pc] ??= unit.cell(name)) as Cell;
  const usesGlobal = !own || (own.value === undefined && global.read() !== undefined);
  profile.outcomes[pc] |= usesGlobal ? Note.GLOBAL_CELL : Note.LOCAL_CELL;
  return usesGlobal ? global : own;
}

function load(frame: Frame, step: Step, cell: Cell): Value {
  return cell.value === undefined ? frame.body.unit.unset(step.name, cell) : cell.value;
}

function noteAccess({ body, pc }: Frame, holder: Value, key: Value, value: Value): void {
  if (typeof key === "number" && key < 0) body.profile.outcomes[pc] |= Note.NEGATIVE_INDEX;
  if (typeof key !== "string" || !isFloat(value) || !(holder instanceof Slotted)) return;
  if (holder.layout?.isBare(holder.shape.slotOf(key) ?? Infinity))
    body.profile.outcomes[pc] |= Note.BARE_FLOAT;
}

function callBuiltin(frame: Frame, step: Step, first: Value): Value {
  const builtin = step.detail as Builtin;
  const { ownership, consuming } = builtin.options;
  const { vm } = frame.body.unit;
  const args = argumentsOf(frame, step, Math.min(1, step.args.length));
  if (step.args.length === 0) return builtin.invokeHanded(vm, args);
  const isOwn = (ownership === "updates" || consuming) && isMoved(frame, step, 0);
  args.unshift(ownership === "updates" && !isOwn && first instanceof Container ? first.copy() : first);
  const body =
    isOwn && consuming && first instanceof List && isExclusive(first)
      ? (consuming as BuiltinBody)
      : builtin.body;
  const result = builtin.invokeHanded(vm, args, body);
  return ownership === "lends" ? found(frame, result) : result;
}

export function makeRecord(shape: RecordLiteral["shape"], values: Value[]): Value {
  return values.length === 0 && !shape.type ? new Dict() : createRecord(shape, values, floatsAmong(values));
}

/** `a` and `b` are the step's first arguments. A step that has no result gives null. */
export function perform(frame: Frame, step: Step, a: Value, b: Value): Value | Cell {
  const { body } = frame;
  const { unit } = body;
  switch (step.op) {
    case Op.Move:
      return kept(frame, step, 0, a);
    case Op.Check:
      return found(frame, a === undefined ? unit.unset(step.name) : a);
    case Op.IsSet:
      return (step.cell ? cellOf(frame, step.cell).read() : a) !== undefined;
    case Op.NewCell:
      return new Cell();
    case Op.Capture:
      return frame.closure.cells[step.index];
    case Op.Load:
      return found(frame, load(frame, step, cellOf(frame, step.cell as CellName)));
    case Op.Save:
      cellOf(frame, step.cell as CellName).value = kept(frame, step, 0, a);
      return null;
    case Op.Publish:
      ((body.profile.targets[frame.pc] ??= unit.cell(step.name)) as Cell).value = a;
      return null;
    case Op.Arithmetic:
      return arithmetic(a, step.name as ArithmeticOperator, b);
    case Op.Compare:
      return compare(a, step.name as ComparisonOperator, b);
    case Op.Negate:
      return negate(a);
    case Op.Not:
      return !isTruthy(a);
    case Op.Display:
      return display(a);
    case Op.Get: {
      const value = getters[step.access](a, b);
      noteAccess(frame, a, b, value);
      return found(frame, value);
    }
    case Op.Own: {
      if (!step.cell) return own(a);
      const cell = cellOf(frame, step.cell);
      return (cell.value = own(load(frame, step, cell)));
    }
    case Op.Reach:
      noteAccess(frame, a, b, null);
      return reacherFor(step.access)(a, b);
    case Op.Put: {
      const value = kept(frame, step, 2, valueOf(frame, step.args[2]));
      unit.vm.meter.allocate(bytesMadeBy(step));
      setterFor(step.access)(a, b, value);
      noteAccess(frame, a, b, value);
      return null;
    }
    case Op.Builtin:
      return callBuiltin(frame, step, a);
    case Op.Intrinsic:
      unit.vm.depth = frame.depth;
      return intrinsics[step.name as Intrinsic](argumentsOf(frame, step), unit);
    case Op.Is:
      return step.cell ? cellOf(frame, step.cell) === unit.cell(step.cell.name) : isOfSort(step.name, a);
    case Op.Matches:
      return matchesTag(a, step.name, step.index);
    case Op.Iterate:
      return found(frame, iterable(a));
    case Op.Range:
      return rangeSource(unit.vm, step.detail as Builtin, argumentsOf(frame, step));
  }
  unit.vm.meter.allocate(bytesMadeBy(step));
  const values = argumentsOf(frame, step);
  if (step.op === Op.Array) return List.packing(values);
  if (step.op === Op.Variant) return Variant.of(step.detail as Case, values);
  const inner = (body.profile.targets[frame.pc] ??= new Body(
    step.detail as Routine,
    unit,
    body.runner,
  )) as Body;
  return new Closure(inner, values.length === 0 ? NO_CELLS : (values as unknown[] as Cell[]));
}
