import { usageError } from "../failure.js";
import type { Invocation } from "../flags.js";

/** Each module command takes one operand at most. */
export function operandOf({ operands }: Invocation): string | undefined {
  if (operands.length > 1) usageError(`Unexpected argument '${operands[1]}'`);
  return operands[0];
}
