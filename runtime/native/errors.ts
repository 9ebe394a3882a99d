import { CellError } from "../../wasm-abi/cell-error.js";
import { isStackOverflow, ScriptError, toScriptError, type ErrorKind } from "../syntax/errors.js";
import { READ_THE_ABI } from "./advice.js";

/** A failure in a module, or one that it reported. */
export class ModuleError extends ScriptError {
  constructor(
    kind: ErrorKind,
    message: string,
    readonly moduleName: string,
    /** Absent when the file was refused before any of it ran. */
    readonly functionName: string | undefined,
    details: ConstructorParameters<typeof ScriptError>[2] = {},
  ) {
    super(kind, message, details);
  }
}

// Code that finds a problem rarely knows which module and function it is working for. It throws one of the
// classes below, and whoever made the call words it.

/** The file cannot be loaded. The message goes on from "Cannot load FILE: ". */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly hint = READ_THE_ABI,
  ) {
    super(message);
  }
}

/** The module stopped itself or broke a rule. The message goes on from "the module ". */
export class Fault extends Error {
  constructor(
    message: string,
    readonly code?: number,
    readonly hint?: string,
  ) {
    super(message);
  }
}

/** The script passed a value that cannot be given to the module, or that the module rejected. */
export class Unsendable extends Error {}

/** The module returned an ERROR cell. */
export class Raised {
  constructor(
    readonly message: string,
    readonly code: number,
  ) {}
}

/** What a module did, going on from "the module ". Undefined for a failure that is not the module's. */
export function misdeed(thrown: unknown, trapped: boolean): string | undefined {
  if (thrown instanceof Fault) return thrown.message;
  if (thrown instanceof CellError) return `${trapped ? "passed the host" : "returned"} ${thrown.message}`;
  if (!trapped || thrown instanceof ScriptError) return undefined;
  if (isStackOverflow(thrown)) return "trapped: stack overflow";
  if (thrown instanceof WebAssembly.RuntimeError) return `trapped: ${engineReason(thrown)}`;
  return thrown instanceof Error ? undefined : "threw an exception that it did not catch";
}

/** The engine's account of a trap or an invalid binary, without the name of its JavaScript API. */
export function engineReason({ message }: Error): string {
  // No regex: V8 ends the process if it must compile one near the end of the stack.
  return message.startsWith("WebAssembly.") ? message.slice(message.indexOf(" ") + 1) : message;
}

export function detailsOf(thrown: unknown): { code?: number; hint?: string } {
  if (thrown instanceof Fault) return { code: thrown.code, hint: thrown.hint };
  return thrown instanceof Refusal ? { hint: thrown.hint } : {};
}

export function loadError(label: string, thrown: unknown, step?: string): ScriptError {
  const deed = misdeed(thrown, true);
  const reason = thrown instanceof Refusal ? thrown.message : deed && `in ${step}, the module ${deed}`;
  if (!reason) return toScriptError(thrown);
  const kind = thrown instanceof Refusal ? "INVALID_MODULE" : "MODULE_FAULT";
  return new ModuleError(kind, `Cannot load ${label}: ${reason}`, label, step, detailsOf(thrown));
}
