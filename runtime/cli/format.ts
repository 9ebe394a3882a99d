import { format, FORMAT_DEFAULTS, MAX_INDENT } from "../tools/format/index.js";
import type { FormatOptions } from "../tools/types.js";
import { Status, usageError } from "./failure.js";
import type { Command, Invocation } from "./flags.js";
import { MODULE_PATH_FLAG } from "./session-flags.js";
import { print } from "./terminal.js";
import {
  forEachScript,
  loadScript,
  namedSource,
  rewriteScript,
  scriptsNamedBy,
  showDiagnostic,
  workspaceFor,
  type LoadedScript,
} from "./tooling.js";

type Flags = Invocation["flags"];

function numberFrom(flags: Flags, name: string, max: number): number | undefined {
  const text = flags.get(name)?.at(-1);
  if (text !== undefined && !(/^\d+$/.test(text) && Number(text) <= max))
    usageError(`--${name} takes a whole number${max < Infinity ? ` up to ${max}` : ""}, not '${text}'`);
  return text === undefined ? undefined : Number(text);
}

function formatScript(
  script: LoadedScript,
  options: Required<FormatOptions>,
  flags: Flags,
  isAlone: boolean,
): number {
  const { name, unit } = script;
  const formatted = format(unit, options);
  if (formatted === undefined) {
    const source = namedSource(name, unit.file);
    for (const error of unit.file.errors) showDiagnostic(source, error);
    return Status.SYNTAX;
  }
  const [check, write] = [flags.has("check"), flags.has("write")];
  const changed = formatted !== unit.file.source.text;
  if (write && (changed || !script.path)) rewriteScript(script, formatted);
  const verdict = changed ? "needs formatting" : "already formatted";
  if (flags.has("json")) {
    const { indent, lineLength, sortImports } = options;
    const outcome = {
      changed,
      command: "format",
      file: name,
      formatted_source: write ? null : formatted,
      options: { check, indent, line_length: lineLength, sort_imports: sortImports, write },
      status: write ? "written" : check ? verdict.replace(" ", "_") : "preview",
    };
    print(JSON.stringify(outcome, null, isAlone ? 2 : undefined));
  } else if (check) {
    print(isAlone ? verdict : `${verdict}: ${name}`);
  } else if (write || formatted !== "") {
    print(write ? `formatted ${name}` : formatted.replace(/\n$/, ""));
  }
  return check && changed ? Status.RUNTIME : Status.OK;
}

export const command: Command = {
  usage: ["format [FLAGS] PATH..."],
  description: "Lays out a script's spaces, indentation and long lines, and prints it. - is standard input.",
  flags: {
    Options: [
      { name: "write", help: "Replace the file instead" },
      { name: "check", help: "Say whether it would change, and fail if so" },
      { name: "json", help: "Print the outcome as JSON" },
      { name: "indent", value: "N", help: `Spaces for each level (${FORMAT_DEFAULTS.indent})` },
      { name: "line-length", value: "N", help: `Wrap longer lines (${FORMAT_DEFAULTS.lineLength})` },
      { name: "no-sort-imports", help: "Leave the imports in their order" },
      MODULE_PATH_FLAG,
    ],
  },
  run({ flags, operands }) {
    const options = {
      indent: numberFrom(flags, "indent", MAX_INDENT) ?? FORMAT_DEFAULTS.indent,
      lineLength: numberFrom(flags, "line-length", Infinity) ?? FORMAT_DEFAULTS.lineLength,
      sortImports: !flags.has("no-sort-imports"),
    };
    const scripts = scriptsNamedBy(operands);
    if (scripts.length > 1 && !["write", "check", "json"].some((name) => flags.has(name)))
      usageError("With several files, give --write or --check");
    const snapshot = workspaceFor(flags).snapshot();
    return forEachScript(scripts, async (script) =>
      formatScript(await loadScript(snapshot, script), options, flags, scripts.length === 1),
    );
  },
};
