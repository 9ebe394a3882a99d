// Drives the compiler itself and not `asc`, which ends the process on a crash and keeps libraries between runs.
import type * as AS from "assemblyscript";
import { Source } from "../../syntax/source.js";
import { loadAssemblyScript } from "../compilers.js";
import { failed } from "../sources.js";
import type { BuildResult, Diagnostic } from "../types.js";
import type { Compiler } from "./api.js";
import { Classes } from "./classes.js";
import { markAsDebugBuild } from "../custom-sections.js";
import { ModuleExports } from "./exports.js";
import { generateClassCodec, generateDefines, generateEntry } from "./generate.js";
import { Imports, LIBRARY, type Found } from "./imports.js";
import { withLineTable } from "./line-table.js";
import { Names } from "./names.js";
import { TransformError, type AssemblyScriptOptions } from "./options.js";
import { SDK_FILES } from "./sdk.js";

const INCREMENTAL_RUNTIME = 2;
const STACK_BYTES = 128 * 1024;
/** With the default of 1 KB, a small heap is collected in full every few calls. */
const BYTES_BETWEEN_COLLECTIONS = 32 * 1024;
const OPTIMIZE_LEVEL = 3;
/** Nothing lies below this, so that the runtime can tell a null pointer in a debug build. */
const FIRST_ADDRESS = 1024;
/** In characters of source. A longer function gains little by being inlined, and would lose its frame. */
const LONGEST_INLINED = 200;

function newProgram(
  as: Compiler,
  { debug = false, stackSize = STACK_BYTES }: AssemblyScriptOptions,
): AS.Program {
  const options = as.newOptions();
  as.setRuntime(options, INCREMENTAL_RUNTIME);
  as.setStackSize(options, stackSize);
  as.setMemoryBase(options, FIRST_ADDRESS);
  as.setExportStart(options, "_initialize");
  as.setFeature(options, as.FEATURE_SIMD, true);
  as.setOptimizeLevelHints(options, debug ? 0 : OPTIMIZE_LEVEL, 0);
  as.setSourceMap(options, debug);
  for (const name of ["abort", "trace", "seed"])
    as.addGlobalAlias(options, name, `${LIBRARY}scruff/builtins/${name}`);
  as.addGlobalAlias(options, "ASC_GC_GRANULARITY", `${BYTES_BETWEEN_COLLECTIONS}`);
  return as.newProgram(options);
}

class Compilation {
  readonly diagnostics: Diagnostic[] = [];
  private readonly program: AS.Program;
  private readonly imports: Imports;

  constructor(
    private readonly as: Compiler,
    private readonly library: Record<string, string>,
    private readonly options: AssemblyScriptOptions,
  ) {
    this.program = newProgram(as, options);
    this.imports = new Imports(library, options);
  }

  async run(): Promise<Uint8Array | undefined> {
    const { as, program, options } = this;
    const entry = this.imports.findEntry();
    if (!entry) {
      const message = `There are several .ts files, so name the entry '${options.name}.ts' or 'index.ts'`;
      return void this.add("error", message, null);
    }
    const exports = await this.parseAll(entry);
    if (!exports) return undefined;
    as.initializeProgram(program);
    await options.transforms?.afterInitialize(program);
    const module = as.compile(program);
    try {
      if (!this.collect()) return void this.suggestTransforms();
      await options.transforms?.afterCompile(module);
      if (!this.collect()) return undefined;
      if (!as.validate(module)) throw new Error("it made invalid code");
      return options.debug ? this.emitForDebugging(module) : this.emitOptimized(module, exports);
    } finally {
      module.dispose();
    }
  }

  private async parseAll(entry: Found): Promise<ModuleExports | undefined> {
    const { as, program, options } = this;
    const preloaded = Object.keys(this.library).filter((path) => !path.includes("/"));
    for (const path of [...preloaded, "scruff/builtins"])
      this.parse(`${LIBRARY}${path}.ts`, this.library[path]);
    this.parse(`${LIBRARY}scruff-defines.ts`, generateDefines(options.defines ?? {}));
    this.parse(`${LIBRARY}rt/index-incremental.ts`, this.library["rt/index-incremental"], true);
    this.parse(entry.path, entry.text);
    if (!this.parseImports()) return undefined;

    const names = new Names(as, program.sources);
    const classes = new Classes(as, names, program.sources);
    await options.transforms?.afterParse(program);
    if (!this.parseImports()) return undefined;

    const source = program.sources.find(({ normalizedPath }) => normalizedPath === entry.path) as AS.Source;
    const exports = new ModuleExports(as, names, classes, source);
    for (const { message, node } of exports.errors) this.add("error", message, node.range);
    for (const { message, node } of exports.warnings) this.add("warning", message, node.range);
    this.parse(`${LIBRARY}scruff-classes.ts`, generateClassCodec(exports));
    this.parse("~scruff/entry.ts", generateEntry(options.name, source.internalPath, exports), true);
    return this.parseImports() ? exports : undefined;
  }

  private parse(path: string, text: string | undefined, isEntry = false): void {
    this.as.parse(this.program, text ?? null, path, isEntry);
  }

  private parseImports(): boolean {
    const { as, program, imports } = this;
    for (let path; (path = as.nextFile(program));) {
      const found = imports.find(path, as.getDependee(program, path) ?? "");
      this.parse(found?.path ?? `${path}.ts`, found?.text);
    }
    for (const warning of imports.warnings) this.add("warning", warning, null);
    imports.warnings.clear();
    return this.collect();
  }

  /** Without its transform, such a package fails deep in its own files. */
  private suggestTransforms(): void {
    if (this.options.transforms) return;
    for (const [name, folder] of this.imports.packages) {
      if (this.imports.read(`${folder}transform/package.json`) === undefined) continue;
      const setting = `{ "transforms": ["${name}/transform"] }`;
      this.add(
        "note",
        `The package '${name}' has a transform. To use it, put ${setting} in module.json`,
        null,
      );
    }
  }

  private emitForDebugging(module: AS.Module): Uint8Array {
    module.setDebugInfo(true);
    const { output, sourceMap } = module.toBinary("map");
    const pathOf = (source: string): string => this.imports.originOf(source) ?? source;
    return markAsDebugBuild(withLineTable(output, sourceMap as string, pathOf));
  }

  /** The stack of a fault names the function that the script called, and all but the author's short ones. */
  private emitOptimized(module: AS.Module, { entered }: ModuleExports): Uint8Array {
    for (const instance of this.program.instancesByName.values()) {
      if (!(instance instanceof this.as.Function)) continue;
      const { declaration } = instance;
      const { source, start, end } = declaration.range;
      if (source.isLibrary || source.internalPath.startsWith("~")) continue;
      if (!entered.has(declaration) && end - start <= LONGEST_INLINED) continue;
      module.setPassArgument("no-inline", instance.internalName);
      module.runPasses(["no-inline"]);
    }
    module.clearPassArguments();
    this.as.optimize(module, OPTIMIZE_LEVEL, 0, true);
    return module.toBinary().output;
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
    const file = this.imports.originOf(normalizedPath);
    // A transform parses its own text under the name of the author's file.
    if (!this.program.sources.includes(range.source))
      return this.addUnplaced(
        severity,
        `${message} (in code that a transform made for ${file ?? normalizedPath})`,
      );
    const { line, column } = new Source(normalizedPath, text).locate(range.start);
    if (file !== undefined) this.diagnostics.push({ severity, message, file, line, column });
    else this.addUnplaced(severity, `${message} (in ${normalizedPath}:${line})`);
  }

  /** The author can do nothing about a warning in code that is not theirs. */
  private addUnplaced(severity: Diagnostic["severity"], message: string): void {
    if (severity === "error" && !this.diagnostics.some((known) => known.message === message))
      this.diagnostics.push({ severity, message });
  }
}

export async function compileAssemblyScript(options: AssemblyScriptOptions): Promise<BuildResult> {
  options.onProgress?.({ stage: "load", loaded: 0, total: 0 });
  const [compiler, standardLibrary] = await loadAssemblyScript(options);
  options.onProgress?.({ stage: "compile", loaded: 0, total: 1 });
  const compilation = new Compilation(compiler as Compiler, { ...standardLibrary, ...SDK_FILES }, options);
  try {
    return { wasm: await compilation.run(), diagnostics: compilation.diagnostics };
  } catch (crash) {
    if (crash instanceof TransformError) return failed(crash.message);
    return failed(`The AssemblyScript compiler crashed: ${crash instanceof Error ? crash.message : crash}`);
  }
}
