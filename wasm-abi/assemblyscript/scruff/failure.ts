// AssemblyScript has no exceptions. A failure is noted here instead, the function runs on with zeros and
// without calling the script again, and the failure takes the place of its result.
import { Cell, Tag } from "./cell";
import { Value } from "./value";

export let failure: Value | null = null;

export function noteFailure(error: Value): void {
  if (!failure) failure = error;
}

export function noteMisfit(message: string): void {
  noteFailure(Value.error(message));
}

const TYPE_NAMES =
  "null bool int float string bytes array dict struct variant error object handle array array";

export function noteWrongType(expected: string, cell: Cell): void {
  noteMisfit(`expected ${expected}, got ${TYPE_NAMES.split(" ")[cell.tag]}`);
}

export function raiseFailure(ret: Cell): void {
  failure!.encode(ret);
  failure = null;
}

/** `place` names the function and the parameter. */
export function rejectArgument(ret: Cell, place: string): void {
  ret.setText(Tag.ERROR, `${place}: ${failure!.name}`);
  failure = null;
}
