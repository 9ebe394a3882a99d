import { mkdirSync, renameSync, statSync, watch, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { CompiledModule } from "../../native/compiled-module.js";
import { buildModule, MissingCompilerError } from "../../toolchain/index.js";
import { CommandError, reportFailure, Status } from "../failure.js";
import type { Command, Invocation } from "../flags.js";
import { print, printError } from "../terminal.js";
import { onDisk } from "./disk.js";
import { importFrom } from "./find-compiler.js";
import { operandOf } from "./operand.js";
import { isBuildInput, readProject } from "./project.js";
import { formatDiagnostic, ProgressLine } from "./report.js";

const BUILD_FAILED = 1;
/** An editor's save is several events, and this is the wait for the last. */
const SETTLE_MS = 100;

/** A program that starts during a build sees the old module or the new, and never a part. */
function writeModule(file: string, wasm: Uint8Array): void {
  onDisk(`write ${file}`, () => {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(`${file}.partial`, wasm);
    renameSync(`${file}.partial`, file);
  });
}

async function build(invocation: Invocation): Promise<number> {
  const { flags } = invocation;
  const project = readProject(operandOf(invocation) ?? ".", flags.get("include") ?? []);
  const out = flags.get("out")?.at(-1);
  const isFolder =
    out && onDisk(`write ${out}`, () => statSync(out, { throwIfNoEntry: false }))?.isDirectory();
  const output = isFolder ? join(out, `${project.name}.wasm`) : out || project.output;
  const progress = new ProgressLine(project.name);
  const { wasm, diagnostics } = await buildModule({
    name: project.name,
    files: project.files,
    onProgress: (event) => progress.show(event),
    findCompiler: (specifier) => importFrom([project.folder, "."], specifier),
  })
    .finally(() => progress.clear())
    .catch((error: unknown) => {
      throw error instanceof MissingCompilerError ? new CommandError(BUILD_FAILED, error.message) : error;
    });

  const json = flags.has("json");
  if (!json) for (const diagnostic of diagnostics) printError(formatDiagnostic(diagnostic, project));
  // This checks the exports and imports, and runs none of the module's code.
  if (wasm) writeModule(output, new CompiledModule(wasm, output).bytes);
  if (json) print(JSON.stringify({ output: wasm ? output : null, diagnostics }));
  else if (wasm)
    print(`Built ${output} (${Math.ceil(wasm.length / 1024)} KB) in ${progress.seconds.toFixed(1)} s`);
  else printError(`${project.name} was not built.`);
  return wasm ? Status.OK : BUILD_FAILED;
}

async function buildOnEachChange(invocation: Invocation): Promise<never> {
  const subject = operandOf(invocation) ?? ".";
  const { folder } = readProject(subject, []);
  let signalChange = (): void => {};
  const watcher = onDisk(`watch ${folder}`, () =>
    watch(folder, { recursive: folder === subject }, (_event, file) => {
      if (file === null || isBuildInput(file)) signalChange();
    }),
  );
  // A file that vanishes while the watcher looks at it is only one more change.
  watcher.on("error", () => signalChange());
  for (;;) {
    const changed = new Promise<void>((resolve) => (signalChange = resolve));
    await build(invocation).catch(reportFailure);
    printError(`Watching ${folder} for changes. Ctrl-C stops.`);
    await changed;
    await new Promise((resolve) => setTimeout(resolve, SETTLE_MS));
  }
}

export const buildCommand: Command = {
  usage: ["module build [DIR | FILE] [options]"],
  description:
    "Compiles the folder NAME (by default the current one) to NAME/bin/NAME.wasm,\nor one .ts, .c or .cpp file to a .wasm beside it.",
  flags: {
    Options: [
      { name: "include", short: "I", value: "DIR", help: "Also look for C headers in DIR; may be repeated" },
      { name: "out", short: "o", value: "FILE", help: "Write the module here" },
      { name: "watch", short: "w", help: "Build again whenever a source file changes" },
      { name: "json", help: "Print the output's path and the diagnostics as JSON" },
    ],
  },
  run: (invocation) => (invocation.flags.has("watch") ? buildOnEachChange(invocation) : build(invocation)),
};
