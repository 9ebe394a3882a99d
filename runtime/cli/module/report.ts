// What a build writes to the error stream.
import { join } from "node:path";
import type { Diagnostic, Progress } from "../../toolchain/index.js";
import { sourceText } from "../../toolchain/sources.js";
import { isTerminal, paint, printError } from "../terminal.js";
import type { Project } from "./project.js";

/** A log gets progress only from a build that has taken this long. */
const SLOW_MS = 1000;
const CLEAR_LINE = "\r\x1b[K";

/** `file:line:column: severity: message`, as editors read it, and then the line with a caret. */
export function formatDiagnostic(
  { severity, message, file, line, column }: Diagnostic,
  project: Project,
): string {
  const place =
    file === undefined ? [] : [[join(project.folder, file), line, column].filter(Boolean).join(":")];
  const heading = [...place, paint(severity === "error" ? "red" : "cyan", severity, "stderr"), message].join(
    ": ",
  );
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
    const isTTY = isTerminal("stderr");
    const percent = isTTY && total > 0 ? ` ${Math.floor((100 * loaded) / total)}%` : "";
    const step = total > 1 ? `, step ${loaded + 1} of ${total}` : "";
    const text = stage === "load" ? `Loading the compiler${percent}` : `Compiling ${this.name}${step}`;
    if (text === this.shown || (!isTTY && performance.now() - this.started < SLOW_MS)) return;
    if (isTTY) process.stderr.write(`${CLEAR_LINE}${text}`);
    else printError(text);
    this.shown = text;
  }

  clear(): void {
    if (isTerminal("stderr")) process.stderr.write(CLEAR_LINE);
  }
}
