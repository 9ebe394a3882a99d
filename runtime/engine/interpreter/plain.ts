// The steps that run no other script code, in their general form.
import { Op, type CellName, type Intrinsic, type Routine, type Step } from "../../analysis/plan.js";
import type { Builtin, BuiltinBody } from "../../values/builtin.js";
import { Container, isExclusive, own } from "../../values/container.js";
import { display } from "../../values/display.js";
import { List } from "../../values/list.js";
import type { Value } from "../../values/value.js";
import { Variant, type Case } from "../../values/variant.js";
import { bytesMadeBy } from "../allocation.js";
import { Cell } from "../cell.js";
import { bodyOf, Closure, NO_CELLS, type Body, type Frame } from "../functions.js";
import { putField } from "../growth.js";
import { intrinsics } from "../intrinsics.js";
import { getters, isOfSort, matchesTag, reacherFor, setterFor } from "../parts.js";
import { Note } from "../profile.js";
import { found, isMoved, kept } from "./handover.js";
import { noteAccess, noteGlobal } from "./notes.js";
import { afterSafePoint, argumentsOf, valueOf, type Operations } from "./operation.js";

function cellOf({ body, pc, slots }: Frame, step: Step): Cell {
  const { name, local, isGlobal } = step.cell as CellName;
  const own = local && (slots[local.slot] as Cell);
  if (!isGlobal) return own as Cell;
  const global = body.unit.cell(name);
  const usesGlobal = !own || (own.value === undefined && global.read() !== undefined);
  body.profile.outcomes[pc] |= usesGlobal ? Note.GLOBAL_CELL : Note.LOCAL_CELL;
  return usesGlobal ? global : own;
}

function load(frame: Frame, step: Step, cell: Cell): Value {
  if (cell.value !== undefined) return cell.value;
  frame.body.profile.outcomes[frame.pc] |= Note.ROUNDABOUT;
  return frame.body.unit.unset(step.name, cell);
}

/** The arguments of a step that makes a value of them. */
function contentsOf(frame: Frame, step: Step): Value[] {
  frame.body.unit.vm.meter.allocate(bytesMadeBy(step));
  return argumentsOf(frame, step);
}

function callBuiltin(frame: Frame, step: Step, first: Value): Value {
  const builtin = step.detail as Builtin;
  const { ownership, consuming } = builtin.options;
  const { vm } = frame.body.unit;
  const args = argumentsOf(frame, step, 0, 1);
  if (args.length === 0) return builtin.invokeHanded(vm, args);
  const isOwn = (ownership === "updates" || consuming) && isMoved(frame, step, 0);
  if (ownership === "updates" && !isOwn && first instanceof Container) args[0] = first.copy();
  const body =
    isOwn && consuming && first instanceof List && isExclusive(first)
      ? (consuming as BuiltinBody)
      : builtin.body;
  const result = builtin.invokeHanded(vm, args, body);
  return ownership === "lends" ? found(frame, result) : result;
}

export const PLAIN: Operations = {
  [Op.Move]: (frame, step, a) => kept(frame, step, 0, a),
  [Op.Check]: (frame, step, a) => found(frame, a === undefined ? frame.body.unit.unset(step.name) : a),
  [Op.IsSet]: (frame, step, a) => (step.cell ? cellOf(frame, step).read() : a) !== undefined,
  [Op.NewCell]: () => new Cell(),
  [Op.Capture]: ({ closure }, { index }) => closure.cells[index],
  [Op.Save]: (frame, step, a) => (cellOf(frame, step).value = kept(frame, step, 0, a)),
  [Op.Publish]: ({ body }, { name }, a) => (body.unit.cell(name).value = a),
  [Op.Display]: (_frame, _step, a) => display(a),
  [Op.Matches]: (_frame, { name, index }, a) => matchesTag(a, name, index),
  [Op.Is]: (frame, step, a) =>
    step.cell ? cellOf(frame, step) === frame.body.unit.cell(step.cell.name) : isOfSort(step.name, a),
  [Op.Builtin]: afterSafePoint(callBuiltin),
  [Op.Array]: (frame, step) => List.packing(contentsOf(frame, step)),
  [Op.Variant]: (frame, step) => Variant.of(step.detail as Case, contentsOf(frame, step)),

  [Op.Load](frame, step) {
    const value = load(frame, step, cellOf(frame, step));
    if (!step.cell?.local) noteGlobal(frame, step, value);
    return found(frame, value);
  },

  [Op.Get](frame, step, a, b) {
    const value = getters[step.access](a, b);
    noteAccess(frame, step, a, b, value);
    return found(frame, value);
  },

  [Op.Own](frame, step, a) {
    if (!step.cell) return own(a);
    const cell = cellOf(frame, step);
    return (cell.value = own(load(frame, step, cell)));
  },

  [Op.Reach](frame, step, a, b) {
    noteAccess(frame, step, a, b, null);
    return reacherFor(step.access)(a, b);
  },

  [Op.Put](frame, step, a, b) {
    const value = kept(frame, step, 2, valueOf(frame, step.args[2]));
    const { body, pc } = frame;
    body.unit.vm.meter.allocate(bytesMadeBy(step));
    if (typeof step.args[1].value === "string") putField(body, pc, a, b as string, value);
    else setterFor(step.access)(a, b, value);
    if (body.profile.growths[pc]) body.profile.outcomes[pc] |= Note.GROWS;
    noteAccess(frame, step, a, b, value);
    return null;
  },

  [Op.Intrinsic]: afterSafePoint((frame, step) => {
    frame.body.unit.vm.depth = frame.depth;
    return intrinsics[step.name as Intrinsic](argumentsOf(frame, step), frame.body.unit);
  }),

  [Op.Closure](frame, step) {
    const { profile } = frame.body;
    const cells = contentsOf(frame, step) as unknown[] as Cell[];
    const body = (profile.targets[frame.pc] ??= bodyOf(step.detail as Routine, frame.body)) as Body;
    return new Closure(body, cells.length === 0 ? NO_CELLS : cells);
  },
};
