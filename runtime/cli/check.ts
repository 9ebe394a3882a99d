import { fs, paths } from "../host/node/builtins.js";
import { toScriptError } from "../syntax/errors.js";
import { diagnose } from "../tools/checks/index.js";
import type { Snapshot } from "../tools/program/workspace.js";
import { diagnosticOf, Status, statusOf } from "./failure.js";
import type { Command, Invocation } from "./flags.js";
import { MODULE_PATH_FLAG } from "./session-flags.js";
import { print } from "./terminal.js";
import {
  errorFor,
  forEachScript,
  loadScript,
  namedSource,
  scriptsNamedBy,
  showDiagnostic,
  workspaceFor,
} from "./tooling.js";

function printJson(file: string, statements: number | null, status: number, diagnostics: object[]): void {
  const outcome = { status: status === Status.OK ? "ok" : "error", diagnostics };
  print(JSON.stringify({ version: 1, command: "check", file, statement_count: statements, ...outcome }));
}

/** `covered` holds the files that are reported elsewhere, and gains the modules that this one imports. */
async function checkScript(
  snapshot: Snapshot,
  operand: string,
  covered: Set<string>,
  flags: Invocation["flags"],
): Promise<number> {
  const { name, unit: main } = await loadScript(snapshot, operand);
  const found = Array.from(main.program.values()).flatMap((unit) => {
    const { path } = unit.file;
    if (unit !== main && (covered.has(path) || unit.file.isBundled)) return [];
    covered.add(path);
    const shown = snapshot.files.isInside(path, process.cwd()) ? paths.relative(process.cwd(), path) : path;
    const source = namedSource(unit === main ? name : shown, unit.file);
    return diagnose(unit).map((diagnostic) => ({ source, diagnostic }));
  });
  const hasErrors = found.some(({ diagnostic }) => diagnostic.severity === "error");
  const status = hasErrors
    ? Status.SYNTAX
    : flags.has("strict") && found.length > 0
      ? Status.FAILED
      : Status.OK;
  const statements = main.file.errors.length > 0 ? null : main.file.tree.body.length;

  if (flags.has("json")) {
    const diagnostics = found.map(({ source, diagnostic }) => {
      const { severity, code, end } = diagnostic;
      const { line, column } = source.locate(end);
      return {
        ...diagnosticOf(errorFor(source, diagnostic)),
        severity,
        code,
        end_line: line,
        end_column: column,
      };
    });
    printJson(operand, statements, status, diagnostics);
    return status;
  }
  const showsWarnings = flags.has("strict") || !flags.has("quiet");
  for (const { source, diagnostic } of found)
    if (showsWarnings || diagnostic.severity === "error") showDiagnostic(source, diagnostic);
  if (status === Status.OK && !flags.has("quiet"))
    print(`check passed: ${operand}${flags.has("verbose") ? ` (statements=${statements})` : ""}`);
  return status;
}

export const command: Command = {
  usage: ["check [FLAGS] PATH..."],
  description:
    "Looks for mistakes in files, in folders, or in standard input (-), and in the modules that they import.\nIt runs no script.",
  flags: {
    Options: [
      { name: "strict", help: "Fail on warnings too" },
      { name: "json", help: "Print one line of JSON for each file" },
      { name: "quiet", short: "q", help: "Print only what makes it fail" },
      { name: "verbose", short: "v", help: "Count each file's statements" },
      MODULE_PATH_FLAG,
    ],
  },
  run({ flags, operands }) {
    const scripts = scriptsNamedBy(operands);
    const snapshot = workspaceFor(flags).snapshot();
    const covered = new Set(scripts.filter(fs.existsSync).map((script) => snapshot.files.realPath(script)));
    return forEachScript(scripts, (script) =>
      checkScript(snapshot, script, covered, flags).catch((thrown: unknown) => {
        if (!flags.has("json")) throw thrown;
        const failure = toScriptError(thrown);
        printJson(script, null, statusOf(failure), [diagnosticOf(failure)]);
        return statusOf(failure);
      }),
    );
  },
};
