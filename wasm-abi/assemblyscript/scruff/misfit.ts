// The first part of a value that did not fit its type. Reading goes on past it, with empty values.
import { Cell, Tag } from "./cell";
import { noteFailure } from "./failure";
import { Value } from "./value";

@final
export class Misfit {
  /** Each collection that holds the part puts its own step, such as `[2]` or `.name`, in front. */
  path: string = "";

  constructor(
    /** It goes on from the name of the place. */
    readonly predicate: string,
    /** How it is said of a whole value that has no name, if that differs. */
    readonly alone: string | null,
  ) {}
}

export let misfit: Misfit | null = null;

export function noteMisfit(predicate: string, alone: string | null = null): void {
  if (!misfit) misfit = new Misfit(predicate, alone);
}

const TYPE_NAMES =
  "null bool int float string bytes array dict struct variant error object handle array array";

export function noteWrongType(expected: string, cell: Cell): void {
  const got = ", got " + TYPE_NAMES.split(" ")[cell.tag];
  noteMisfit("must be " + expected + got, "expected " + expected + got);
}

export function withinItem(index: i32): void {
  misfit!.path = `[${index}]${misfit!.path}`;
}

export function withinKey(key: string): void {
  misfit!.path = `["${key}"]${misfit!.path}`;
}

export function withinField(name: string): void {
  misfit!.path = "." + name + misfit!.path;
}

export function rejectArgument(ret: Cell, parameter: string): void {
  ret.setText(Tag.REJECTED, `argument '${parameter}${misfit!.path}' ${misfit!.predicate}`);
  misfit = null;
}

/** For a value that the module converted itself: the running function fails. */
export function failOnMisfit(): void {
  const found = misfit;
  if (!found) return;
  misfit = null;
  const alone = found.path.length == 0 ? found.alone : null;
  noteFailure(Value.error(alone ? alone : `'value${found.path}' ${found.predicate}`));
}
