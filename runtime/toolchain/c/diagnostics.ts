// Reads the compiler's and the linker's messages.
import type { Diagnostic } from "../types.js";
import type { JobResult } from "./clang.js";
import { isForeign, normalize, type SourceTree } from "./tree.js";

/** The linker continues a message on lines that begin with `>>>`. */
const MESSAGE = /^(?:(.+?):(\d+):(\d+)|[^:\n]+): (?:fatal )?(error|warning|note): (.*(?:\r?\n>>> .*)*)/gm;

export const isError = ({ severity }: Diagnostic): boolean => severity === "error";

/** Clang counts bytes, and diagnostics count characters. */
function characterColumn(text: string, line: number, byteColumn: number): number {
  const bytes = new TextEncoder().encode(text.split(/\r\n?|\n/)[line - 1] ?? "");
  return Array.from(new TextDecoder().decode(bytes.subarray(0, byteColumn - 1))).length + 1;
}

function parse({ log, outputs }: JobResult, tree: SourceTree): Diagnostic[] {
  const diagnostics = Array.from(
    log.matchAll(MESSAGE),
    ([, path, line, column, level, message]): Diagnostic => {
      const severity = level as Diagnostic["severity"];
      if (!path) return { severity, message };
      const file = normalize(path.replaceAll("\\", "/"));
      if (!tree.has(file)) return { severity, message: `${message} (in ${file.split("/").pop()}:${line})` };
      return {
        severity,
        message,
        file,
        line: +line,
        column: characterColumn(tree.text(file), +line, +column),
      };
    },
  );
  if (outputs || diagnostics.some(isError)) return diagnostics;
  return [...diagnostics, { severity: "error", message: `Clang stopped unexpectedly. ${log}`.trim() }];
}

/** Warnings about a library's headers are left out, with their notes. */
export function compilerDiagnostics(result: JobResult, tree: SourceTree): Diagnostic[] {
  let isShown = true;
  return parse(result, tree).filter(({ severity, file = "" }) => {
    if (severity !== "note") isShown = severity === "error" || !isForeign(file);
    return isShown;
  });
}

/** `sourceOf` gives the source of each object in the scratch folder, by the name that the linker knows. */
export function linkerDiagnostics(
  result: JobResult,
  tree: SourceTree,
  sourceOf: Map<string, string>,
): Diagnostic[] {
  const byPlace = new Map<string, Diagnostic>();
  for (const { severity, message: text } of parse(result, tree)) {
    if (text.startsWith("linker command failed") && byPlace.size > 0) continue;
    const message = text
      .replace(/[^\s(]*[/\\](object-\d+\.o)/g, (path, name: string) => sourceOf.get(name) ?? path)
      .replace(/\r?\n>>> /g, "; ");
    const [, file = "", rest] = /^(.+?): (.*)$/.exec(message) ?? [];
    // The linker repeats itself for each use of a symbol.
    byPlace.set(message, tree.has(file) ? { severity, message: rest, file } : { severity, message });
  }
  return [...byPlace.values()];
}
