// What a build writes to the error stream.
import { readFileSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import type { Diagnostic, Progress } from "../../toolchain/index.js";
import { isTerminal, paint, printError } from "../terminal.js";

/** A log gets progress only from a build that has taken this long. */
const SLOW_MS = 1000;
const CLEAR_LINE = "\r\x1b[K";

function lineOf(file: string, line: number): string | undefined {
  try {
    return new TextDecoder().decode(readFileSync(file)).split(/\r\n?|\n/)[line - 1];
  } catch {
    return undefined;
  }
}

/** `file:line:column: severity: message`, as editors read it, and then the line with a caret. */
export function formatDiagnostic(
  { severity, message, file, line, column }: Diagnostic,
  folder: string,
): string {
  const path = file === undefined || isAbsolute(file) ? file : join(folder, file);
  const place = path === undefined ? [] : [[path, line, column].filter(Boolean).join(":")];
  const heading = [...place, paint(severity === "error" ? "red" : "cyan", severity, "stderr"), message].join(
    ": ",
  );
  const text = path && line && lineOf(path, line);
  if (!text || column === undefined) return heading;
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

  show({ stage, loaded, total, file }: Progress): void {
    const isTTY = isTerminal("stderr");
    const percent = isTTY && total > 0 ? ` ${Math.floor((100 * loaded) / total)}%` : "";
    const step = total > 1 ? ` (${loaded + 1} of ${total})` : "";
    const text =
      stage === "load"
        ? `Loading the compiler${percent}`
        : total === 0 && !file
          ? `Linking ${this.name}`
          : `Compiling ${file ?? this.name}${step}`;
    if (text === this.shown || (!isTTY && performance.now() - this.started < SLOW_MS)) return;
    if (isTTY)
      process.stderr.write(`${CLEAR_LINE}${text.slice(0, (process.stderr.columns || Infinity) - 1)}`);
    else printError(text);
    this.shown = text;
  }

  clear(): void {
    if (isTerminal("stderr")) process.stderr.write(CLEAR_LINE);
  }
}
