// The engine says "out of bounds" of a full stack and a wild pointer alike. The module's globals tell them apart.
import { engineReason, Fault } from "../errors.js";
import { STACK_POINTER_EXPORT } from "../loading/host-exports.js";

/** In a debug build, an access below this address is through a null pointer. */
export const NULL_BYTES = 1024;
/** A global that holds that address after the trap, and -1 before. */
export const NULL_ACCESS_EXPORT = "scruff.nullAccess";
/** A function that calls no other may use this much below the stack pointer without moving it. */
const RED_ZONE_BYTES = 128;

const FULL_STACK =
  "Look for endless recursion or a large local array, or build the module with a larger stack.";

function isBadAddress(thrown: unknown): thrown is Error {
  if (!(thrown instanceof WebAssembly.RuntimeError)) return false;
  const reason = thrown.message.toLowerCase();
  return reason.includes("out of bounds") && !reason.includes("table");
}

/** A truer account of what stopped a module, or else what was thrown. */
export function diagnose(thrown: unknown, exports: WebAssembly.Exports): unknown {
  const read = (name: string): number | undefined => (exports[name] as WebAssembly.Global | undefined)?.value;
  const nullAddress = read(NULL_ACCESS_EXPORT) ?? -1;
  const stackPointer = read(STACK_POINTER_EXPORT);
  // The stack grows down, to address 0 and then round to the negative ones.
  const isFull = stackPointer !== undefined && stackPointer < NULL_BYTES + RED_ZONE_BYTES;
  if (isFull && (nullAddress >= 0 || isBadAddress(thrown)))
    return new Fault("trapped: stack overflow", undefined, FULL_STACK);
  if (nullAddress >= 0) return new Fault(`trapped: null pointer, at address ${nullAddress}`);
  if (stackPointer === undefined || !isBadAddress(thrown)) return thrown;
  return new Fault(
    `trapped: ${engineReason(thrown)}`,
    undefined,
    "Its stack had room, so look for a wild pointer or index.",
  );
}
