// Drives the compiler itself and not `asc`, which ends the process on a crash and keeps libraries between runs.
import type * as AS from "assemblyscript";
import { Source } from "../../syntax/source.js";
import { loadAssemblyScript } from "../compilers.js";
import { failed, isAssemblyScript, sourceText } from "../sources.js";
import type { BuildOptions, BuildResult, Diagnostic } from "../types.js";
import type { Compiler } from "./api.js";
import { ModuleExports } from "./exports.js";
import { generateClassCodec, generateEntry } from "./generate.js";
import { SDK_FILES } from "./sdk.js";

const LIBRARY = "~lib/";
const INCREMENTAL_RUNTIME = 2;
const STACK_BYTES = 128 * 1024;
/** With the default of 1 KB, a small heap is collected in full every few calls. */
const BYTES_BETWEEN_COLLECTIONS = 32 * 1024;
const OPTIMIZE_LEVEL = 3;

function findEntry({ name, files }: BuildOptions): string | undefined {
  const sources = Object.keys(files).filter(isAssemblyScript);
  const named = [`${name}.ts`, "index.ts"].find((path) => sources.includes(path));
  return named ?? (sources.length === 1 ? sources[0] : undefined);
}

function newProgram(as: Compiler): AS.Program {
  const options = as.newOptions();
  as.setRuntime(options, INCREMENTAL_RUNTIME);
  as.setStackSize(options, STACK_BYTES);
  as.setExportStart(options, "_initialize");
  as.setFeature(options, as.FEATURE_SIMD, true);
  as.setOptimizeLevelHints(options, OPTIMIZE_LEVEL, 0);
  for (const name of ["abort", "trace", "seed"])
    as.addGlobalAlias(options, name, `${LIBRARY}scruff/builtins/${name}`);
  as.addGlobalAlias(options, "ASC_GC_GRANULARITY", `${BYTES_BETWEEN_COLLECTIONS}`);
  return as.newProgram(options);
}

class Compilation {
  readonly diagnostics: Diagnostic[] = [];
  private readonly program: AS.Program;

  constructor(
    private readonly as: Compiler,
    private readonly library: Record<string, string>,
    private readonly options: BuildOptions,
  ) {
    this.program = newProgram(as);
  }

  run(entry: string): Uint8Array | undefined {
    const { as, program } = this;
    const preloaded = Object.keys(this.library).filter((path) => !path.includes("/"));
    for (const path of [...preloaded, "scruff/builtins"])
      this.parse(`${LIBRARY}${path}.ts`, this.library[path]);
    this.parse(`${LIBRARY}rt/index-incremental.ts`, this.library["rt/index-incremental"], true);
    this.parse(entry, sourceText(this.options.files, entry));
    if (!this.parseImports()) return undefined;

    const source = program.sources.find(({ normalizedPath }) => normalizedPath === entry) as AS.Source;
    const exports = new ModuleExports(as, program.sources, source);
    for (const { message, node } of exports.errors) this.add("error", message, node.range);
    this.parse(`${LIBRARY}scruff-classes.ts`, generateClassCodec(exports));
    this.parse("~scruff/entry.ts", generateEntry(this.options.name, source.internalPath, exports), true);
    if (!this.parseImports()) return undefined;

    as.initializeProgram(program);
    const module = as.compile(program);
    try {
      if (!this.collect()) return undefined;
      if (!as.validate(module)) throw new Error("it made invalid code");
      as.optimize(module, OPTIMIZE_LEVEL, 0);
      return module.toBinary().output;
    } finally {
      module.dispose();
    }
  }

  private parse(path: string, text: string | undefined, isEntry = false): void {
    this.as.parse(this.program, text ?? null, path, isEntry);
  }

  private parseImports(): boolean {
    for (let path; (path = this.as.nextFile(this.program));) {
      const found = [`${path}.ts`, `${path}/index.ts`].find(
        (candidate) => this.read(candidate) !== undefined,
      );
      this.parse(found ?? `${path}.ts`, found && this.read(found));
    }
    return this.collect();
  }

  /** An import without `./` is looked for in the standard library, and then in the module's `lib/`. */
  private read(path: string): string | undefined {
    const name = path.slice(LIBRARY.length, -".ts".length);
    if (path.startsWith(LIBRARY) && Object.hasOwn(this.library, name)) return this.library[name];
    return sourceText(this.options.files, path.replace(LIBRARY, "lib/"));
  }

  /** Takes the compiler's diagnostics, and tells whether all is well so far. */
  private collect(): boolean {
    const { as } = this;
    for (let next; (next = as.nextDiagnostic(this.program));) {
      this.add(
        as.isError(next) ? "error" : as.isWarning(next) ? "warning" : "note",
        next.message,
        next.range,
      );
    }
    return !this.diagnostics.some(({ severity }) => severity === "error");
  }

  private add(severity: Diagnostic["severity"], message: string, range: AS.Range | null): void {
    if (!range) return void this.diagnostics.push({ severity, message });
    const { normalizedPath, text } = range.source;
    const file = normalizedPath.replace(LIBRARY, "lib/");
    const { line, column } = new Source(file, text).locate(range.start);
    if (Object.hasOwn(this.options.files, file))
      this.diagnostics.push({ severity, message, file, line, column });
    else if (severity === "error")
      this.diagnostics.push({ severity, message: `${message} (in ${normalizedPath}:${line})` });
  }
}

export async function compileAssemblyScript(options: BuildOptions): Promise<BuildResult> {
  const entry = findEntry(options);
  if (!entry)
    return failed(`There are several .ts files, so name the entry '${options.name}.ts' or 'index.ts'`);
  options.onProgress?.({ stage: "load", loaded: 0, total: 0 });
  const [compiler, standardLibrary] = await loadAssemblyScript(options);
  options.onProgress?.({ stage: "compile", loaded: 0, total: 1 });
  const compilation = new Compilation(compiler as Compiler, { ...standardLibrary, ...SDK_FILES }, options);
  try {
    return { wasm: compilation.run(entry), diagnostics: compilation.diagnostics };
  } catch (crash) {
    return failed(`The AssemblyScript compiler crashed: ${crash instanceof Error ? crash.message : crash}`);
  }
}
