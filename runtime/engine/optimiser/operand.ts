import type { Shape } from "../../values/shape.js";
import type { Value } from "../../values/value.js";
import type { Case } from "../../values/variant.js";
import { Kind } from "../profile.js";

/**
 * An "int" is within 53 bits, and a "long" is any int, as two 32-bit words. A "float" is bare. A "number" is a bare
 * int or float with a flag that says which. Anything else is held as the script has it.
 */
export type Type = "int" | "long" | "float" | "number" | "bool" | "string" | "list" | "any";

/** A value in generated code. Its texts are names or literals, and so safe to repeat. */
export interface Operand {
  readonly type: Type;
  /** For a long, its low word. */
  readonly code: string;
  /** A long's high word, or whether a number is a float. */
  readonly extra?: string;
  readonly constant?: Value;
  /** For an int or a long: its size is below two to this power. */
  readonly bits?: number;
  readonly isNatural?: boolean;
  /** For a string: a variable that remembers that it is plain text. */
  readonly plain?: string;
  readonly mayBeUnset?: boolean;
  readonly made?: Made;
}

/** What a record, a variant or an array was made of, in this region. */
export interface Made {
  readonly form: Shape | Case | undefined;
  readonly parts: readonly Operand[];
}

/** The code of a cell that nothing will fill, and that is made only where it is needed. */
export const EMPTY_CELL = "new Cell()";

const TYPES: [Type, number][] = [
  ["int", Kind.INT],
  ["long", Kind.INT | Kind.BIG],
  ["float", Kind.FLOAT],
  ["number", Kind.INT | Kind.FLOAT],
  ["bool", Kind.BOOL],
  ["string", Kind.STRING],
  ["list", Kind.ARRAY],
];

export function typeFor(kinds: number): Type {
  return TYPES.find(([, covered]) => kinds !== 0 && (kinds & ~covered) === 0)?.[0] ?? "any";
}

export function isNumeric({ type }: Operand): boolean {
  return type === "int" || type === "long" || type === "float" || type === "number";
}

export function mayBeCollection({ type, constant }: Operand): boolean {
  return (type === "any" || type === "list") && constant === undefined;
}
