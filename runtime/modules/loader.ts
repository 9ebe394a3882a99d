import { routinesIn, type Plan, type Routine, type Surroundings } from "../analysis/plan.js";
import { WaitingRoutines } from "../analysis/waiting.js";
import { GlobalCell } from "../engine/cell.js";
import { Engine, type EngineOptions } from "../engine/engine.js";
import type { Machine } from "../engine/machine.js";
import { bundledModules } from "../native/bundled.js";
import { CompiledModule, readyForAnyModule } from "../native/compiled-module.js";
import type { ModuleOptions } from "../native/options.js";
import { decodeSource } from "../syntax/decode.js";
import { fail, toScriptError } from "../syntax/errors.js";
import type { Source } from "../syntax/source.js";
import { suggest } from "../syntax/suggest.js";
import type { Tree } from "../syntax/tree.js";
import type { Builtin } from "../values/builtin.js";
import type { Steps } from "../values/callable.js";
import { Namespace } from "../values/namespace.js";
import type { Value } from "../values/value.js";
import { Binaries } from "./binaries.js";
import { BUILT_IN_MODULES, bundledSources } from "./bundled/index.js";
import { dependenciesOf, findBuiltin } from "./library.js";
import { ffiModule, loadLib } from "./load-lib.js";
import { Script } from "./script.js";
import { SearchPath, type Origin } from "./search.js";
import { SourceFile, type ImportChain, type Target } from "./source-file.js";

/** Is told what a program is about to need, and can hold up its linking. */
export interface Overseer {
  beforeLinking(tree: Tree): Promise<void> | undefined;
  /** For a native module that is not Scruff's own. */
  beforeBinary(): Promise<void>;
}

export interface LoaderOptions extends EngineOptions {
  readonly overseer?: Overseer;
  /** In place of the plain parser, for files that are imported. */
  readonly parse?: (source: Source) => Tree;
  /** Whether nothing will read the main program's globals once it has failed, so that they need not stay whole. */
  readonly runsOnce?: boolean;
  /** Is asked for the precompiled functions of a script that came without them. */
  readonly findFunctions?: (script: Script) => Promise<Script["functions"]>;
  readonly modulePath: readonly string[];
  /** Code that the host registered under a module's name. */
  readonly modules: ReadonlyMap<string, Script | CompiledModule>;
  readonly moduleOptions: ReadonlyMap<string, ModuleOptions>;
}

/** The host's last word on a module that is found nowhere else. */
export type Resolver = (
  module: string,
  importer: string,
) => Promise<Script | CompiledModule | Namespace | undefined>;

/** One program's linking. */
interface Linking {
  readonly seen: Set<SourceFile>;
  readonly resolver: Resolver | undefined;
  /** The source files that imports have led to, by the name and the folders in which it was looked for. */
  readonly found: Map<string, SourceFile>;
}

/** Finds, compiles and links all that a program imports before it starts, since running code cannot wait for that. */
export class Loader {
  /** The host's values for every file, and those for one module. */
  readonly natives = new Map<string, Value>();
  readonly hostModules = new Map<string, Namespace>();
  readonly search: SearchPath;
  private readonly binaries: Binaries;
  private readonly files = new Map<string | Script, SourceFile>();
  private readonly chain: ImportChain = [];
  private readonly resolved = new Map<string, Script | CompiledModule | Namespace>();
  readonly engine: Engine;
  readonly waiting = new WaitingRoutines(
    (name) => (findBuiltin(name) as Builtin | undefined)?.waits === true,
  );
  private lastPlan: Plan | undefined;
  private hasBinaries = false;
  private hasMeteredDependency = false;

  constructor(
    private readonly vm: Machine,
    private readonly options: LoaderOptions,
  ) {
    this.engine = new Engine(vm, options);
    this.search = new SearchPath(vm.host.files, options.modulePath);
    this.binaries = new Binaries(vm, options.moduleOptions);
  }

  /** Whether any may have been instantiated, with or without metering as the runtime then needed. */
  get hasWebAssembly(): boolean {
    return this.hasBinaries || this.hasMeteredDependency;
  }

  async prepare(
    script: Script,
    path: string | undefined,
    tests: boolean,
    resolver?: Resolver,
  ): Promise<SourceFile> {
    if (path) this.search.startAt(path);
    const main = this.open(script.tree.source.name.replace(/^.*[\\/]|\.\w+$/g, ""), script, { path });
    this.mentionGlobalsOfLastRun();
    const globals = new Map(
      Array.from(this.vm.globals, ([name, { cell, mutability }]) => [
        name,
        cell.read() === undefined ? undefined : mutability,
      ]),
    );
    await this.link(main, { seen: new Set(), resolver, found: new Map() }, { globals, tests });
    this.lastPlan = main.plan;
    return main;
  }

  /** The steps that import a module for the host, and give its namespace. */
  async prepareImport(module: string, resolver?: Resolver): Promise<Steps> {
    const importer = this.open("", new Script("", ""), {});
    await this.linkImport(importer, module, { seen: new Set([importer]), resolver, found: new Map() });
    return importer.import({ module });
  }

  /** A run has to know of every global that earlier functions may use, even those that have not been called yet. */
  private mentionGlobalsOfLastRun(): void {
    const { lastPlan, vm } = this;
    if (!lastPlan) return;
    routinesIn(lastPlan.top);
    for (const name of lastPlan.globals.keys())
      if (!vm.globals.has(name)) vm.globals.set(name, { cell: new GlobalCell(), mutability: "mut" });
  }

  private open(name: string, script: Script, origin: Origin): SourceFile {
    const { vm, chain, natives, engine } = this;
    const mayWait = (routine: Routine): boolean => this.waiting.has(routine);
    return new SourceFile(name, script, origin, { vm, chain, natives, engine, mayWait });
  }

  private async link(
    file: SourceFile,
    linking: Linking,
    given: Pick<Surroundings, "globals" | "tests">,
  ): Promise<void> {
    const isMain = linking.seen.size === 0;
    linking.seen.add(file);
    for (const { module } of file.script.tree.imports)
      if (!file.targets.has(module) || !file.namespace) await this.linkImport(file, module, linking);
    if (file.namespace) return;
    if (this.options.overseer) await this.options.overseer.beforeLinking(file.script.tree);
    file.checkExterns();
    const exportsOf = (module: string): readonly string[] => {
      const target = file.targets.get(module);
      return target instanceof SourceFile ? target.script.exports : [];
    };
    const { names } = file.script.tree;
    const loadsLibraries = names.has("load_lib") && !this.natives.has("load_lib");
    // A module's globals are read as its exports, and a native module can be granted the main program's.
    const showsGlobals = !this.options.runsOnce || !isMain || this.hasBinaries || loadsLibraries;
    file.plan = await file.script.plan({ ...given, exportsOf, showsGlobals });
    this.waiting.add(file.plan);
    if (file.script.tree.mayRepeat) await this.expectHotCode(file.script);
    for (const dependency of dependenciesOf(names)) {
      if (dependency.isMeteredAtLoad) this.hasMeteredDependency = true;
      await dependency.load(this.vm);
    }
    if (!loadsLibraries) return;
    file.natives.set(
      "load_lib",
      loadLib({ binaries: this.binaries, search: this.search, origin: file.origin }),
    );
    await this.expectBinaries();
  }

  private async expectHotCode(script: Script): Promise<void> {
    const { findFunctions, interpreted } = this.options;
    if (findFunctions && !interpreted) script.functions ??= await findFunctions(script);
    return this.engine.expectHotCode(script.functions);
  }

  private async linkImport(file: SourceFile, module: string, linking: Linking): Promise<void> {
    const target = await this.resolve(module, file, linking).catch(toScriptError);
    file.targets.set(module, target);
    if (target instanceof SourceFile && !linking.seen.has(target))
      await this.link(target, linking, { globals: new Map(), tests: false });
  }

  private async expectBinaries(): Promise<void> {
    await this.options.overseer?.beforeBinary();
    this.hasBinaries = true;
    await readyForAnyModule(this.vm, this.options.moduleOptions.values());
  }

  private async resolve(module: string, importer: SourceFile, linking: Linking): Promise<Target> {
    const registered = this.options.modules.get(module) ?? importer.script.linked.get(module);
    if (registered) return this.given(module, registered);

    const { files } = this.vm.host;
    const hostModule = this.hostModules.get(module);
    const search = [module, ...this.search.folders(importer.origin)].join("\0");
    // A file never finds itself, and so may find what others do not.
    const known = linking.found.get(search);
    if (known && known !== importer) return known;
    const found = this.search.find(module, importer.origin);
    if (found && !found.path.endsWith(".wasm")) {
      const label = this.label(found.path);
      const { text } = decodeSource(label, files.read(found.path));
      // A file that changed since an earlier run is run again.
      if (this.files.get(found.path)?.script.tree.source.text !== text) this.files.delete(found.path);
      const file = this.source(module, found.path, found, () => new Script(label, text, this.options.parse));
      if (!found.passedImporter) linking.found.set(search, file);
      return file;
    }
    if (hostModule) return () => hostModule;
    if (found) await this.options.overseer?.beforeBinary();
    if (found)
      return this.binary(
        module,
        this.binaries.compile(found.path, this.label(found.path), () => files.read(found.path)),
      );

    if (module === "FFI") {
      await this.expectBinaries();
      const ffi = ffiModule({ binaries: this.binaries, search: this.search, origin: importer.origin });
      return () => ffi;
    }
    const { source } = (await bundledSources.get(module)?.()) ?? {};
    if (source) return this.source(module, `<${module}>`, {}, () => new Script(`<${module}>`, source));
    const bundled = await bundledModules.get(module)?.();
    if (bundled)
      return this.binary(
        module,
        this.binaries.compile(module, `${module}.wasm`, () => bundled),
      );
    const answer = this.resolved.get(module) ?? (await linking.resolver?.(module, importer.name));
    if (!answer) return module === importer.name ? importer : this.notFound(module, importer.origin);
    // Runs that overlap may each have asked, and must share one answer.
    const first = this.resolved.get(module) ?? answer;
    this.resolved.set(module, first);
    return first instanceof Namespace ? () => first : this.given(module, first);
  }

  private given(module: string, code: Script | CompiledModule): Target | Promise<Target> {
    return code instanceof CompiledModule
      ? this.binary(module, code)
      : this.source(module, code, {}, () => code);
  }

  private source(module: string, key: string | Script, origin: Origin, parse: () => Script): SourceFile {
    const file = this.files.get(key) ?? this.open(module, parse(), origin);
    this.files.set(key, file);
    for (const [name, value] of this.hostModules.get(module)?.exports ?? []) file.natives.set(name, value);
    return file;
  }

  private async binary(module: string, compiled: CompiledModule): Promise<Target> {
    const options = this.binaries.optionsFor(module);
    this.hasBinaries = true;
    await compiled.ready(this.vm, options);
    return () => this.binaries.instantiate(compiled, options);
  }

  /** A path as messages show it: from the current folder, if it is inside that. */
  private label(path: string): string {
    const { currentFolder, separator } = this.vm.host.files;
    const prefix = currentFolder.endsWith(separator) ? currentFolder : currentFolder + separator;
    return path.startsWith(prefix) ? path.slice(prefix.length) : path;
  }

  private notFound(module: string, importer: Origin): never {
    const { modules } = this.options;
    const places = [...this.search.folders(importer), "the bundled modules"];
    const hint = suggest(module, [...modules.keys(), ...this.hostModules.keys(), ...BUILT_IN_MODULES]);
    fail(
      "MODULE_NOT_FOUND",
      `Module not found: ${module} (looked for ${module.replaceAll(".", "/")}.ruff, .kujo and .wasm in ${places.join(", ")})`,
      hint,
    );
  }
}
