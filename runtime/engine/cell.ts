import type { Mutability } from "../syntax/tree.js";
import type { Value } from "../values/value.js";
import { join, type Kind } from "./split.js";

/** The home of a global, or of a variable that several functions use. Undefined means not yet assigned. */
export class Cell {
  value: Value | undefined = undefined;

  read(): Value | undefined {
    return this.value;
  }
}

export class GlobalCell extends Cell {
  /** A top level that computes the global keeps it here in its split form, which needs no allocation. */
  number = 0.5;
  kind: Kind | undefined = undefined;

  /** Moves a split value to `value`, where code that shares the global looks for it. */
  override read(): Value | undefined {
    if (this.kind !== undefined) this.value = join(this.number, this.kind);
    this.kind = undefined;
    return this.value;
  }
}

export interface Global {
  readonly cell: GlobalCell;
  mutability: Mutability;
}

/** What a running function holds, laid out where the memory census can see it. */
export type Roots = (Value | Cell | Roots | undefined)[];
