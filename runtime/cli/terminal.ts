import { fs, load } from "../host/node/builtins.js";
import { output } from "../host/node/standard-streams.js";
import { ScriptError } from "../syntax/errors.js";

type Stream = "stdout" | "stderr";

const STYLES = { bold: 1, dim: 2, red: 31, green: 32, cyan: 36 };

export function isTerminal(stream: Stream | "stdin"): boolean {
  const descriptor = ["stdin", "stdout", "stderr"].indexOf(stream);
  // Loading node:tty takes milliseconds, which a pipe or a file is spared.
  return (
    fs.fstatSync(descriptor).isCharacterDevice() &&
    (load("node:tty") as typeof import("node:tty")).isatty(descriptor)
  );
}

export function paint(style: keyof typeof STYLES, text: string, stream: Stream = "stdout"): string {
  const plain = process.env.NO_COLOR || process.env.TERM === "dumb" || !isTerminal(stream);
  return plain ? text : `\x1b[${STYLES[style]}m${text}\x1b[0m`;
}

/** A module's text is a stranger's, and must not drive the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, " ");
}

/** A reader that has gone away must not change the command's status, so that failure is not one. */
function writeLine(stream: Stream, text: string): void {
  try {
    output.write(stream, `${text}\n`);
    output.flush();
  } catch (error) {
    if (!(error instanceof ScriptError) || (stream === "stdout" && error.kind !== "EXIT")) throw error;
  }
}

export function print(text: string): void {
  writeLine("stdout", text);
}

export function printError(text: string): void {
  writeLine("stderr", text);
}
