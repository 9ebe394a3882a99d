// What the profile is told besides the kinds of values.
import type { Step } from "../../analysis/plan.js";
import { Dict, INT_KEYS } from "../../values/dict.js";
import { List, NO_FLOATS } from "../../values/list.js";
import { isFloat, isNumber } from "../../values/numbers.js";
import { Slotted } from "../../values/slots.js";
import type { Value } from "../../values/value.js";
import { Closure, type Frame } from "../functions.js";
import { Note } from "../profile.js";

function notesOnAccess(holder: Value, key: Value, isKeyConstant: boolean, holdsFloat: boolean): number {
  if (holder instanceof List) {
    const isDirect = holder.elsewhere === null && typeof key === "number" && key < holder.length;
    const negative = typeof key === "number" && key < 0 ? Note.NEGATIVE_INDEX : 0;
    return (
      negative |
      (isDirect ? 0 : Note.ROUNDABOUT) |
      (holdsFloat && holder.floats === NO_FLOATS ? Note.BOXED_FLOAT : 0)
    );
  }
  if (holder instanceof Dict && holder.table) {
    const isDirect = (holder.shape === INT_KEYS) === (typeof key === "number");
    return (
      (isDirect && holder.has(key as string) ? 0 : Note.ROUNDABOUT) | (holdsFloat ? Note.BOXED_FLOAT : 0)
    );
  }
  const slot = holder instanceof Slotted && isKeyConstant ? holder.shape.slotOf(key as string) : undefined;
  if (slot === undefined) return Note.ROUNDABOUT | Note.BOXED_FLOAT;
  return !holdsFloat ? 0 : (holder as Slotted).isBare(slot) ? Note.BARE_FLOAT : Note.BOXED_FLOAT;
}

export function noteAccess(
  { body, pc }: Frame,
  { args }: Step,
  holder: Value,
  key: Value,
  value: Value,
): void {
  body.profile.outcomes[pc] |= notesOnAccess(holder, key, args[1].id < 0, isFloat(value));
}

/** A global that always has the same value can be compiled as that, if remembering it keeps little alive. */
export function noteGlobal({ body: { profile }, pc }: Frame, { cell }: Step, value: Value): void {
  const isLight =
    value instanceof Closure ? value.cells.length === 0 : cell?.mutability !== "mut" && isNumber(value);
  if (!isLight || (profile.targets[pc] ??= value) !== value) profile.outcomes[pc] |= Note.VARIES;
}
