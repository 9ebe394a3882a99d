import { mkdirSync, renameSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { CompiledModule } from "../../native/compiled-module.js";
import { type BuildResult, MissingCompilerError } from "../../toolchain/index.js";
import { failed } from "../../toolchain/sources.js";
import { onDisk } from "../disk.js";
import { CommandError, Status } from "../failure.js";
import type { Command, Invocation } from "../flags.js";
import { print, printError } from "../terminal.js";
import { languageOf, SOURCE_KINDS } from "./languages/index.js";
import { LATE_OPTIMISING } from "./late-optimising.js";
import { operandOf } from "./operand.js";
import { findProject, type Project } from "./project.js";
import { formatDiagnostic, ProgressLine } from "./report.js";
import { Settings } from "./settings.js";
import { buildOnEachChange } from "./watch.js";

/** A program that starts during a build sees the old module or the new, and never a part. */
function writeModule(file: string, wasm: Uint8Array): void {
  onDisk(`write ${file}`, () => {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(`${file}.partial`, wasm);
    renameSync(`${file}.partial`, file);
  });
}

async function compile(
  project: Project,
  flags: Invocation["flags"],
  progress: ProgressLine,
): Promise<BuildResult> {
  const language = languageOf(project);
  if (!language) return failed(`There is no ${SOURCE_KINDS} to compile`);
  try {
    return await language.build({
      project,
      settings: new Settings(project, language, flags),
      debug: flags.has("debug"),
      clang: flags.get("clang")?.at(-1) ?? process.env.SCRUFF_CLANG,
      onProgress: (event) => progress.show(event),
    });
  } catch (error) {
    throw error instanceof MissingCompilerError ? new CommandError(Status.FAILED, error.message) : error;
  } finally {
    progress.clear();
  }
}

async function build(project: Project, flags: Invocation["flags"]): Promise<number> {
  const out = flags.get("out")?.at(-1);
  const isFolder =
    out && onDisk(`write ${out}`, () => statSync(out, { throwIfNoEntry: false }))?.isDirectory();
  const output = isFolder ? join(out, `${project.name}.wasm`) : out || project.output;
  const progress = new ProgressLine(project.name);
  const { wasm, diagnostics } = await compile(project, flags, progress);

  const json = flags.has("json");
  if (!json) for (const diagnostic of diagnostics) printError(formatDiagnostic(diagnostic, project.folder));
  // This checks the exports and imports, and runs none of the module's code.
  if (wasm) writeModule(output, new CompiledModule(wasm, output).bytes);
  if (json) print(JSON.stringify({ output: wasm ? output : null, diagnostics }));
  else if (wasm)
    print(`Built ${output} (${Math.ceil(wasm.length / 1024)} KB) in ${progress.seconds.toFixed(1)} s`);
  else printError(`${project.name} was not built.`);
  return wasm ? Status.OK : Status.FAILED;
}

export const buildCommand: Command = {
  usage: ["module build [DIR | FILE] [options]"],
  description:
    "Compiles the folder NAME (by default the current one) to NAME/bin/NAME.wasm,\nor one .ts, .c or .cpp file to a .wasm beside it.",
  flags: {
    Options: [
      { name: "debug", short: "g", help: "Keep files and lines for the stack of a fault, and optimise less" },
      {
        name: "define",
        short: "D",
        value: "NAME[=VALUE]",
        help: "Define a macro or constant; may be repeated",
      },
      { name: "include", short: "I", value: "DIR", help: "Also look for C headers in DIR; may be repeated" },
      { name: "clang", value: "PATH", help: "Use this installed Clang, or the one of this WASI SDK" },
      { name: "out", short: "o", value: "FILE", help: "Write the module here" },
      { name: "watch", short: "w", help: "Build again whenever a source file changes" },
      { name: "json", help: "Print the output's path and the diagnostics as JSON" },
    ],
  },
  run(invocation) {
    setFlagsFromString(LATE_OPTIMISING);
    const project = findProject(operandOf(invocation) ?? ".");
    const buildOnce = (): Promise<number> => build(project, invocation.flags);
    return invocation.flags.has("watch")
      ? buildOnEachChange(project, invocation.flags, buildOnce)
      : buildOnce();
  },
};
