import type { Mutability } from "../syntax/tree.js";
import { float } from "../values/numbers.js";
import type { Value } from "../values/value.js";

/** The home of a global, or of a variable that several functions use. Undefined means not yet assigned. */
export class Cell {
  value: Value | undefined = undefined;

  read(): Value | undefined {
    return this.value;
  }
}

export class GlobalCell extends Cell {
  /** A top level that computes a float leaves it here, which needs no allocation, and empties `value`. */
  number = 0.5;
  hasNumber = false;

  override read(): Value | undefined {
    if (this.value === undefined && this.hasNumber) this.value = float(this.number);
    return this.value;
  }
}

export interface Global {
  readonly cell: GlobalCell;
  mutability: Mutability;
}
