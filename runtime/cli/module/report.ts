// What the module commands write to the error stream.
import { join } from "node:path";
import { ScruffError } from "../../embed/index.js";
import { ScriptError } from "../../syntax/errors.js";
import { MissingCompilerError, type Diagnostic, type Progress } from "../../toolchain/index.js";
import { sourceText } from "../../toolchain/sources.js";
import { CommandError, Status } from "./command.js";
import type { Project } from "./project.js";

/** A log gets progress only from a build that has taken this long. */
const SLOW_MS = 1000;

function statusFor(error: unknown): number {
  if (error instanceof CommandError) return error.status;
  if (error instanceof MissingCompilerError) return Status.BUILD_FAILED;
  if (error instanceof ScriptError || error instanceof ScruffError) return Status.INVALID_MODULE;
  throw error;
}

/** Prints an error that a command expects, and returns the exit status for it. */
export function reportFailure(error: unknown): number {
  const status = statusFor(error);
  console.error(`error: ${(error as Error).message}`);
  return status;
}

/** `file:line:column: severity: message`, as editors read it, and then the line with a caret. */
export function formatDiagnostic(
  { severity, message, file, line, column }: Diagnostic,
  project: Project,
): string {
  const place =
    file === undefined ? [] : [[join(project.folder, file), line, column].filter(Boolean).join(":")];
  const heading = [...place, severity, message].join(": ");
  if (file === undefined || line === undefined || column === undefined) return heading;
  const text = sourceText(project.files, file)?.split(/\r\n?|\n/)[line - 1] ?? "";
  const indent = Array.from(text)
    .slice(0, column - 1)
    .join("")
    .replace(/[^\t]/gu, " ");
  return `${heading}\n  ${text}\n  ${indent}^`;
}

export class ProgressLine {
  private readonly started = performance.now();
  private shown = "";

  constructor(private readonly name: string) {}

  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  show({ stage, loaded, total }: Progress): void {
    const { isTTY } = process.stderr;
    const percent = isTTY && total > 0 ? ` ${Math.floor((100 * loaded) / total)}%` : "";
    const step = total > 1 ? `, step ${loaded + 1} of ${total}` : "";
    const text = stage === "load" ? `Loading the compiler${percent}` : `Compiling ${this.name}${step}`;
    if (text === this.shown || (!isTTY && performance.now() - this.started < SLOW_MS)) return;
    process.stderr.write(isTTY ? `\r\x1b[K${text}` : `${text}\n`);
    this.shown = text;
  }

  clear(): void {
    if (process.stderr.isTTY) process.stderr.write("\r\x1b[K");
  }
}
