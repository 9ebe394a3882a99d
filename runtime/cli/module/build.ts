import { mkdirSync, renameSync, statSync, watch, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { CompiledModule } from "../../native/compiled-module.js";
import { buildModule } from "../../toolchain/index.js";
import { onDisk, Status, type Command, type Invocation } from "./command.js";
import { importFrom } from "./find-compiler.js";
import { isBuildInput, readProject } from "./project.js";
import { formatDiagnostic, ProgressLine, reportFailure } from "./report.js";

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

async function build({ subject = ".", given }: Invocation): Promise<number> {
  const project = readProject(subject, given.get("include") ?? []);
  const out = given.get("out")?.at(-1);
  const isFolder = out !== undefined && statSync(out, { throwIfNoEntry: false })?.isDirectory();
  const output = isFolder ? join(out, `${project.name}.wasm`) : (out ?? project.output);
  const progress = new ProgressLine(project.name);
  const { wasm, diagnostics } = await buildModule({
    name: project.name,
    files: project.files,
    onProgress: (event) => progress.show(event),
    findCompiler: (specifier) => importFrom([project.folder, "."], specifier),
  }).finally(() => progress.clear());

  const json = given.has("json");
  if (!json) for (const diagnostic of diagnostics) console.error(formatDiagnostic(diagnostic, project));
  // This checks the exports and imports, and runs none of the module's code.
  if (wasm) writeModule(output, new CompiledModule(wasm, output).bytes);
  if (json) console.log(JSON.stringify({ output: wasm ? output : null, diagnostics }));
  else if (wasm)
    console.log(`Built ${output} (${Math.ceil(wasm.length / 1024)} KB) in ${progress.seconds.toFixed(1)} s`);
  else console.error(`${project.name} was not built.`);
  return wasm ? Status.OK : Status.BUILD_FAILED;
}

async function buildOnEachChange(invocation: Invocation): Promise<never> {
  const { subject = "." } = invocation;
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
    console.error(`Watching ${folder} for changes. Ctrl-C stops.`);
    await changed;
    await new Promise((resolve) => setTimeout(resolve, SETTLE_MS));
  }
}

export const buildCommand: Command = {
  help: `Usage: scruff module build [DIR | FILE] [options]

Compiles the folder NAME (by default the current one) to NAME/bin/NAME.wasm,
or one .ts, .c or .cpp file to a .wasm beside it.

Options:
  -I, --include DIR   Also look for C headers in DIR; may be repeated
  -o, --out FILE      Write the module here
  -w, --watch         Build again whenever a source file changes
      --json          Print the output's path and the diagnostics as JSON`,
  options: {
    include: { type: "string", short: "I" },
    out: { type: "string", short: "o" },
    watch: { type: "boolean", short: "w" },
    json: { type: "boolean" },
  },
  run: (invocation) => (invocation.given.has("watch") ? buildOnEachChange(invocation) : build(invocation)),
};
