import type { Callable } from "./callable.js";
import type { Dict } from "./dict.js";
import type { List } from "./list.js";
import type { WholeFloat } from "./numbers.js";
import type { Opaque } from "./opaque.js";
import type { Struct } from "./struct.js";
import type { Variant } from "./variant.js";

/**
 * Anything that a script can hold. A `number` is an int when it is a safe integer and a float otherwise; see
 * numbers.ts. A `Uint8Array` is `bytes`, and is never written to once a script has it.
 */
export type Value =
  | null
  | boolean
  | number
  | bigint
  | WholeFloat
  | string
  | Uint8Array
  | List
  | Dict
  | Struct
  | Variant
  | Callable
  | Opaque;

/** Reports each value that another keeps alive, for the memory limit. */
export type Visit = (value: Value | undefined) => void;
