import { ScriptError, toScriptError } from "../syntax/errors.js";
import { report } from "../syntax/report.js";
import { paint, printError } from "./terminal.js";

export const Status = {
  OK: 0,
  /** A test or a build, or a check under `--strict`. */
  FAILED: 1,
  USAGE: 2,
  SYNTAX: 3,
  RUNTIME: 4,
  IO: 5,
  INTERNAL: 6,
} as const;

/** A failure of the command itself, before or around the script. */
export class CommandError extends ScriptError {
  constructor(
    readonly status: number,
    message: string,
    hint?: string,
  ) {
    super(status === Status.IO ? "IO" : "INVALID_ARGUMENT", message, { hint });
  }
}

export function usageError(message: string, hint?: string): never {
  throw new CommandError(Status.USAGE, message, hint);
}

export function statusOf(error: ScriptError | undefined): number {
  if (!error) return Status.OK;
  if (error instanceof CommandError) return error.status;
  if (error.kind === "EXIT") return error.code ?? Status.OK;
  return error.kind === "SYNTAX"
    ? Status.SYNTAX
    : error.kind === "INTERNAL"
      ? Status.INTERNAL
      : Status.RUNTIME;
}

/** What standard error gets for the error, without colour. `exit()` has nothing to say. */
export function describeFailure(error: ScriptError): string {
  if (error.kind === "EXIT") return "";
  if (error.kind !== "INTERNAL") return report(error);
  const { cause } = error;
  const detail = process.env.SCRUFF_DEBUG
    ? String(cause instanceof Error ? cause.stack : cause)
    : "  help: Set SCRUFF_DEBUG=1 to see the cause.";
  return `${report(error)}\n${detail}`;
}

/** Prints whatever was thrown, and gives the exit status for it. */
export function reportFailure(thrown: unknown): number {
  const error = toScriptError(thrown);
  const text = describeFailure(error)
    .replace(
      /^(.*?)((?:syntax )?error:)/,
      (_, place: string, label: string) => place + paint("red", label, "stderr"),
    )
    .replace(/(?<=^ +\| \s*)\^$/m, (caret) => paint("red", caret, "stderr"))
    .replace(/(?<=^ {2})help:/m, (label) => paint("cyan", label, "stderr"));
  if (text) printError(text);
  return statusOf(error);
}

/** An error as the JSON outputs give it. */
export function diagnosticOf({ kind, message, hint, frames }: ScriptError): object {
  const frame = frames.at(0);
  const { line = null, column = null } = frame?.source.locate(frame.offset) ?? {};
  return {
    severity: "error",
    code: kind,
    message,
    help: hint ?? null,
    file: frame?.source.name ?? null,
    line,
    column,
  };
}
