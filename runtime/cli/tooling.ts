// What `check`, `lint`, `format` and `lsp` share: the workspace on disk, their operands, and how they show a diagnostic.
import { FileError } from "../host/files.js";
import { DiskFiles } from "../host/node/disk-files.js";
import { ScriptError } from "../syntax/errors.js";
import { report } from "../syntax/report.js";
import { Source } from "../syntax/source.js";
import type { Unit } from "../tools/program/unit.js";
import { Workspace, type Snapshot } from "../tools/program/workspace.js";
import { ParsedFile } from "../tools/text/parsed-file.js";
import type { Diagnostic } from "../tools/types.js";
import { CommandError, reportFailure, Status, usageError } from "./failure.js";
import type { Invocation } from "./flags.js";
import { settingsFrom } from "./settings.js";
import { isFolder, readProgram, scriptsIn, type ProgramText } from "./sources.js";
import { paint, printable, printError } from "./terminal.js";

export interface LoadedScript extends ProgramText {
  readonly unit: Unit;
}

export function workspaceFor(flags: Invocation["flags"]): Workspace {
  return new Workspace(new DiskFiles(), settingsFrom(flags).modulePath);
}

export function scriptsNamedBy(operands: readonly string[]): string[] {
  const files = operands.flatMap((path) => (isFolder(path) ? scriptsIn(path) : [path]));
  if (files.length === 0)
    usageError(operands.length > 0 ? `No scripts found in ${operands.join(", ")}` : "No file was given");
  return files;
}

/** Standard input and pipes import from the current folder. */
export async function loadScript(snapshot: Snapshot, operand: string): Promise<LoadedScript> {
  const program = readProgram(operand);
  const path = program.path ? snapshot.files.realPath(program.path) : snapshot.files.resolve("<stdin>");
  return { ...program, unit: await snapshot.load(new ParsedFile(path, program.content)) };
}

/** Does the work for each, past any failure, and gives the worst status. */
export async function forEachScript(
  scripts: readonly string[],
  work: (script: string) => Promise<number>,
): Promise<number> {
  let status: number = Status.OK;
  for (const script of scripts) status = Math.max(status, await work(script).catch(reportFailure));
  return status;
}

/** A source for each name that a file goes by, since each keeps its own table of lines. */
export function namedSource(name: string, { source }: ParsedFile): Source {
  return new Source(name, source.text);
}

export function errorFor(source: Source, { message, help, start }: Diagnostic): ScriptError {
  return new ScriptError("SYNTAX", printable(message), { hint: help && printable(help) }).at(source, start);
}

export function showDiagnostic(source: Source, diagnostic: Diagnostic): void {
  if (diagnostic.severity === "error") return void reportFailure(errorFor(source, diagnostic));
  const text = report(
    errorFor(source, { ...diagnostic, message: `${diagnostic.message} [${diagnostic.code}]` }),
  );
  printError(
    source.name +
      text.slice(source.name.length).replace("syntax error:", paint("bold", "warning:", "stderr")),
  );
}

/** The new text as the old one was saved: in the same encoding, and with a byte-order mark if it had one. */
function encodedLike(saved: Uint8Array, oldText: string, text: string): Uint8Array {
  const encoders = [
    (plain: string) => Buffer.from(plain),
    (plain: string) => Buffer.from(plain, "utf16le"),
    (plain: string) => Buffer.from(plain, "utf16le").swap16(),
  ];
  for (const encode of encoders) {
    for (const mark of ["", "\ufeff"]) if (encode(mark + oldText).equals(saved)) return encode(mark + text);
  }
  return Buffer.from(text);
}

function replaceFile(path: string, bytes: Uint8Array): void {
  const files = new DiskFiles();
  const target = files.realPath(path);
  // To open a file for appending asks whether it may be written, and changes nothing.
  const probe = files.open(target, "append");
  const like = probe.info();
  probe.close();
  const write = (destination: string, mode: "create" | "write"): void => {
    const file = files.open(destination, mode, { like });
    try {
      for (let done = 0; done < bytes.length;) done += file.write(bytes.subarray(done)) ?? 0;
      file.sync();
    } finally {
      file.close();
    }
  };
  const draft = files.resolve(files.parent(target), `.scruff-${process.pid}.tmp`);
  /** False if the file would lose its other names or its owners, or is mounted where it is. */
  const movedIntoPlace = (): boolean => {
    const written = files.info(draft);
    if (like.links > 1 || like.user !== written?.user || like.group !== written.group) return false;
    try {
      files.rename(draft, target);
      return true;
    } catch (error) {
      if (error instanceof FileError) return false;
      throw error;
    }
  };
  try {
    // The draft comes first even where it cannot be moved: a full disk then shows in time.
    write(draft, "create");
    if (!movedIntoPlace()) write(target, "write");
  } finally {
    if (files.info(draft)) files.removeFile(draft);
  }
}

export function rewriteScript({ name, path, content, unit }: LoadedScript, text: string): void {
  if (!path) usageError(`Cannot write to ${name}, which is not a file`);
  try {
    replaceFile(path, encodedLike(content as Uint8Array, unit.file.source.text, text));
  } catch (thrown) {
    throw thrown instanceof FileError
      ? new CommandError(Status.IO, `Cannot write '${name}': ${thrown.reason}`)
      : thrown;
  }
}
