import type { Mutability } from "../syntax/tree.js";
import type { Value } from "../values/value.js";

/** The home of a global, or of a variable that several functions use. Undefined means not yet assigned. */
export class Cell {
  value: Value | undefined = undefined;
}

export interface Global {
  readonly cell: Cell;
  mutability: Mutability;
}

/** What a running function holds, laid out where the memory census can see it. */
export type Roots = (Value | Cell | Roots | undefined)[];
