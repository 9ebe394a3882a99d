import type { Source } from "./source.js";

/** These end the run: `except` does not see them. */
const FATAL_KINDS = [
  "TIME_LIMIT",
  "FUEL_LIMIT",
  "MEMORY_LIMIT",
  "OUTPUT_LIMIT",
  "CANCELLED",
  "EXIT",
] as const;

export type ErrorKind =
  | "BASIC"
  | "SYNTAX"
  | "ARITHMETIC"
  | "ASSERTION"
  | "INDEX_OUT_OF_BOUNDS"
  | "KEY_NOT_FOUND"
  | "LOOKUP_FAILED"
  | "OPERATION_NOT_SUPPORTED"
  | "INVALID_ARGUMENT"
  | "INVALID_DATA"
  | "IO"
  | "PERMISSION_DENIED"
  | "MODULE_NOT_FOUND"
  | "IMPORT_CONFLICT"
  | "IMPORT_CYCLE"
  | "INVALID_MODULE"
  | "MODULE_FAULT"
  | "STACK_OVERFLOW"
  | "CANNOT_WAIT"
  | "OVERLOADED"
  | "INTERNAL"
  | (typeof FATAL_KINDS)[number];

/** One call that an error has left, and where in it the program was. */
export interface Frame {
  /** Absent for the top level of a file. */
  readonly functionName: string | undefined;
  readonly source: Source;
  readonly offset: number;
}

/** What an error from a native module adds. */
export interface ModuleOrigin {
  readonly moduleName?: string;
  readonly functionName?: string;
}

/** An Error without JavaScript's stack, which nobody reads and which takes longer to gather than the rest of a `throw`. */
const StacklessError = function (this: Error, message: string) {
  this.message = message;
} as unknown as ErrorConstructor;
Object.assign(StacklessError, { prototype: Error.prototype });

/** Every failure of a program. Whoever throws it gives the cause; the engine adds the place as it unwinds. */
export class ScriptError extends StacklessError {
  /** Innermost first. */
  readonly frames: Frame[] = [];
  /** The calls inside a native module that it came from, innermost first, as `at name (place)`. */
  moduleStack: readonly string[] | undefined;
  /** A module's error code, or the status given to `exit`. */
  code: number | undefined;
  /** Advice shown under the message, and kept out of the `message` that programs compare. */
  hint: string | undefined;

  /** `cause` is another ScriptError or a script's value. */
  constructor(
    readonly kind: ErrorKind,
    message: string,
    details: { cause?: unknown; code?: number; hint?: string } = {},
  ) {
    super(message);
    this.cause = details.cause;
    this.code = details.code;
    this.hint = details.hint;
  }

  get fatal(): boolean {
    return (FATAL_KINDS as readonly string[]).includes(this.kind);
  }

  /** The same failure, to be thrown again and gather frames of its own after these. */
  again(frames: readonly Frame[] = this.frames): ScriptError {
    return Object.assign(new ScriptError(this.kind, this.message), this, { frames: frames.slice() });
  }

  at(source: Source, offset: number, functionName?: string): this {
    this.frames.push({ functionName, source, offset });
    return this;
  }
}

export function fail(kind: ErrorKind, message: string, hint?: string): never {
  throw new ScriptError(kind, message, { hint });
}

export function stackOverflow(): ScriptError {
  return new ScriptError("STACK_OVERFLOW", "Maximum call stack depth exceeded");
}

export function isStackOverflow(thrown: unknown): boolean {
  // V8 and JavaScriptCore say "call stack"; SpiderMonkey says "too much recursion".
  // No regex here: V8 aborts the process if it compiles one with the stack nearly full.
  return (
    thrown instanceof Error &&
    ["call stack size", "too much recursion"].some((text) => thrown.message.includes(text))
  );
}

/** Words whatever JavaScript threw for a script's author, who should never see the engine's own message. */
export function toScriptError(thrown: unknown): ScriptError {
  if (thrown instanceof ScriptError) return thrown;
  if (isStackOverflow(thrown)) return stackOverflow();
  if (
    thrown instanceof RangeError &&
    ["length", "llocation", "maximum size", "memory"].some((text) => thrown.message.includes(text))
  ) {
    return new ScriptError("MEMORY_LIMIT", "A value grew past the engine's memory limit");
  }
  // Chromium and Firefox say the first, Safari the second.
  if (
    thrown instanceof TypeError &&
    ["dynamically imported", "module script"].some((text) => thrown.message.includes(text))
  ) {
    return new ScriptError(
      "IO",
      "Part of Scruff could not be downloaded; check the connection and try again",
    );
  }
  return new ScriptError("INTERNAL", "Internal error in Scruff; please report the program that caused it", {
    cause: thrown,
  });
}
