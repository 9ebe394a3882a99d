import { ScriptError, type ErrorKind, type ModuleOrigin } from "../syntax/errors.js";
import { describeStack, report } from "../syntax/report.js";

/** A script can chain errors without end. */
const MAX_CAUSES = 32;

export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

export interface ErrorDetails {
  readonly kind?: ErrorKind;
  readonly place?: Place;
  readonly scriptStack?: readonly string[];
  readonly moduleStack?: readonly string[];
  readonly code?: number;
  readonly module?: string;
  readonly function?: string;
  readonly report?: string;
  readonly cause?: unknown;
}

/** Every failure that a runtime reports. A host function may throw one to choose the `kind` that the script sees. */
export class ScruffError extends Error {
  override readonly name = "ScruffError";
  readonly kind: ErrorKind;
  readonly place: Place | undefined;
  /** The script's calls, innermost first. */
  readonly scriptStack: readonly string[];
  /** The calls inside the native module where it happened, innermost first. */
  readonly moduleStack: readonly string[];
  /** A module's error code, or the status given to `exit`. */
  readonly code: number | undefined;
  /** The native module, and its function, that failed. */
  readonly module: string | undefined;
  readonly function: string | undefined;
  /** The whole account, as the CLI prints it. */
  readonly report: string;

  constructor(message: string, details: ErrorDetails = {}) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.kind = details.kind ?? "BASIC";
    this.place = details.place;
    this.scriptStack = details.scriptStack ?? [];
    this.moduleStack = details.moduleStack ?? [];
    this.code = details.code;
    this.module = details.module;
    this.function = details.function;
    this.report = details.report ?? `error: ${message}`;
  }
}

/**
 * `convertCause` turns a script's value into the host's.
 * @internal
 */
export function publicError(
  error: ScriptError & ModuleOrigin,
  convertCause = (cause: unknown): unknown => cause,
  causesLeft = MAX_CAUSES,
): ScruffError {
  const { kind, code, frames } = error;
  const cause = causesLeft > 0 ? error.cause : undefined;
  const frame = frames.at(0);
  const located = frame?.source.locate(frame.offset);
  return new ScruffError(error.message, {
    kind,
    code,
    place: frame && located && { file: frame.source.name, line: located.line, column: located.column },
    scriptStack: kind === "SYNTAX" ? [] : describeStack(frames),
    moduleStack: error.moduleStack,
    module: error.moduleName,
    function: error.functionName,
    report: report(error),
    cause:
      cause instanceof ScriptError
        ? publicError(cause, convertCause, causesLeft - 1)
        : cause === undefined || kind === "INTERNAL"
          ? cause
          : convertCause(cause),
  });
}

export function messageOf(thrown: unknown): string {
  if (typeof thrown !== "object" || thrown === null) return String(thrown);
  const { message } = thrown as Error;
  return typeof message === "string" ? message : "The host threw an object that has no message";
}

/** Throws a failure from outside any runtime as a ScruffError. */
export function rethrow(thrown: unknown): never {
  throw thrown instanceof ScriptError ? publicError(thrown) : thrown;
}

export function reporting<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (thrown) {
    rethrow(thrown);
  }
}
