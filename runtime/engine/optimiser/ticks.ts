// How generated code pays for its calls and turns.
import type { Meter } from "../../values/meter.js";
import { apart } from "../apart.js";
import type { Machine } from "../machine.js";

type Slicer = Pick<Machine, "nextSlice">;

let dueCalls = 0;

/** Leaving from a call undoes more of V8's work than leaving from a loop, so most calls let a safe point wait. */
const nextSlice = apart(
  (vm: Slicer, isCall: boolean): boolean =>
    vm.nextSlice() && (!isCall || (dueCalls = (dueCalls + 1) % 64) === 0),
);

/**
 * Pays for a turn or a call, and tells whether a safe point is due. V8 undoes its work on a function whenever a call in it
 * is first made, so all code has this rare call in common.
 */
export function tick(meter: Meter, vm: Slicer, isCall: boolean): boolean {
  return --meter.ticks < 0 && nextSlice(vm, isCall);
}

/** The same, but it leaves the turn for the loop to pay, unless a safe point is due. */
export function prepay(meter: Meter, vm: Slicer): boolean {
  if (tick(meter, vm, false)) return true;
  meter.ticks++;
  return false;
}
