import { CAPABILITIES, type Grants } from "../host/permissions.js";
import { moduleNameOf } from "../modules/search.js";
import type { ModuleOptions } from "../native/options.js";
import type { Limits } from "../values/meter.js";
import { rethrow } from "./error.js";
import { LocalRuntime } from "./local-runtime.js";
import { membersOf } from "./methods.js";
import { checkedLimits, checkOptionNames, checkSpelling, refuse } from "./options.js";
import type { Pool, Runtime, Sandbox } from "./runtime.js";
import { DEFAULT_LIMITS } from "./session.js";
import type {
  FileContent,
  ModuleResolver,
  ModuleSource,
  NativeOptions,
  OutputHandler,
  PoolOptions,
  SandboxOptions,
  Settings,
} from "./settings.js";
import { loadSetup } from "./setup.js";

const SANDBOX_OPTIONS = ["isolation", "maxHeapMb"];

/** Describes a runtime. It starts with no grants and with default limits, and can build any number of them. */
export class RuntimeBuilder {
  private readonly settings: Settings = {
    natives: [],
    modules: [],
    moduleOptions: new Map(),
    modulePath: [],
    grants: {},
    limits: DEFAULT_LIMITS,
    args: [],
    input: "",
    interpreted: false,
  };

  /** A function or value for `extern "native"`. */
  withNative(name: string, value: unknown, options: NativeOptions = {}): this {
    checkSpelling("withNative", options, ["signature", "doc", "capability"]);
    this.settings.natives.push({ name, value, options });
    return this;
  }

  withNatives(natives: object): this {
    for (const [name, value] of membersOf(natives)) this.withNative(name, value);
    return this;
  }

  /** What `import` finds at a path such as `geo` or `std/console`. `options` are for a .wasm module. */
  withModule(path: string, source: ModuleSource, options?: ModuleOptions): this {
    this.settings.modules.push({ path, source });
    return options ? this.withModuleOptions(path, options) : this;
  }

  withModules<Modules extends Record<keyof Modules, ModuleSource>>(modules: Modules): this {
    for (const [path, source] of Object.entries<ModuleSource>(modules)) this.withModule(path, source);
    return this;
  }

  /** Grants, a SHA-256 pin or a choice of WASI for the .wasm module of that name, wherever it is found. */
  withModuleOptions(name: string, options: ModuleOptions): this {
    checkSpelling(`The module '${name}'`, options, ["grants", "sha256", "wasi", "memfs"]);
    const { memfs, ...copied } = options ?? {};
    this.settings.moduleOptions.set(moduleNameOf(name), { ...structuredClone(copied), memfs });
    return this;
  }

  /** Is asked for each module that is found nowhere else, once in each runtime, before the script starts. */
  withResolver(resolver: ModuleResolver): this {
    if (typeof resolver !== "function") refuse("withResolver takes a function");
    this.settings.resolver = resolver;
    return this;
  }

  /** Folders in which `import` looks. */
  withModulePath(...folders: string[]): this {
    if (folders.some((folder) => typeof folder !== "string"))
      refuse("withModulePath takes paths, as strings");
    this.settings.modulePath.push(...folders);
    return this;
  }

  /** Gives the runtime a private in-memory file system with these files, in place of the disk. */
  withFiles<Files extends Record<keyof Files, FileContent>>(files: Files): this {
    this.settings.files = new Map([...(this.settings.files ?? []), ...Object.entries<FileContent>(files)]);
    return this;
  }

  /** `true` grants all of a capability, and a list narrows it to those folders, hosts or variables. */
  withGrants(grants: Grants): this {
    for (const [name, grant = false] of Object.entries(grants)) {
      if (!(CAPABILITIES as readonly string[]).includes(name))
        refuse(`withGrants: '${name}' is not a capability; they are ${CAPABILITIES.join(", ")}`);
      if (
        typeof grant !== "boolean" &&
        !(Array.isArray(grant) && grant.every((item) => typeof item === "string"))
      )
        refuse(`withGrants: '${name}' must be true, false or a list of strings`);
    }
    this.settings.grants = { ...this.settings.grants, ...structuredClone(grants) };
    return this;
  }

  /** `Infinity` turns a limit off. */
  withLimits(limits: Partial<Limits>): this {
    this.settings.limits = { ...this.settings.limits, ...checkedLimits("withLimits", limits || {}) };
    return this;
  }

  /** Receives what scripts and modules print, in place of the process's streams or the console. */
  withOutput(output: OutputHandler): this {
    this.settings.output = output;
    return this;
  }

  /** All that `input()` can read. */
  withInput(text: string): this {
    this.settings.input = text;
    return this;
  }

  /** What `args()` returns. */
  withArgs(args: readonly string[]): this {
    this.settings.args = [...args];
    return this;
  }

  /** Only interprets, and turns no hot code into JavaScript. Where `eval` is forbidden, that happens by itself. */
  withInterpreter(): this {
    this.settings.interpreted = true;
    return this;
  }

  /** A runtime on the calling thread. */
  async build(): Promise<Runtime> {
    try {
      return new LocalRuntime(await loadSetup(this.snapshot()));
    } catch (thrown) {
      rethrow(thrown);
    }
  }

  /** A runtime in a worker or a process of its own. */
  async buildSandbox(options: SandboxOptions = {}): Promise<Sandbox> {
    checkSpelling("buildSandbox", options, SANDBOX_OPTIONS);
    const checked = this.sandboxOptions("buildSandbox", options);
    const setup = await loadSetup(this.snapshot()).catch(rethrow);
    const { startSandbox } = await import("./sandbox/sandbox.js").catch(rethrow);
    return startSandbox(setup, checked);
  }

  /** Sandboxes that share calls, for many scripts at once. */
  async buildPool(options: PoolOptions = {}): Promise<Pool> {
    checkOptionNames("buildPool", options, ["size", "concurrency", "maxQueue", ...SANDBOX_OPTIONS]);
    const checked = this.sandboxOptions("buildPool", options);
    const { size = 2, concurrency = 1, maxQueue = 256 } = options;
    if (!Number.isInteger(size) || size < 1) refuse("buildPool: 'size' must be a whole number, 1 or more");
    if (!(concurrency >= 1)) refuse("buildPool: 'concurrency' must be a number, 1 or more");
    if (!(maxQueue >= 0)) refuse("buildPool: 'maxQueue' must be a number, zero or more");
    const setup = await loadSetup(this.snapshot()).catch(rethrow);
    const { startPool } = await import("./sandbox/pool.js").catch(rethrow);
    return startPool(setup, { ...checked, size, concurrency, maxQueue });
  }

  private sandboxOptions(method: string, options: SandboxOptions): Required<SandboxOptions> {
    const { maxHeapMb = 3 * this.settings.limits.maxMemoryMb + 64, isolation = "thread" } = options;
    if (!(maxHeapMb >= 16)) refuse(`${method}: 'maxHeapMb' must be a number, 16 or more`);
    if (isolation !== "thread" && isolation !== "process")
      refuse(`${method}: 'isolation' must be "thread" or "process"`);
    for (const [name, { memfs }] of this.settings.moduleOptions)
      if (memfs)
        refuse(`${method}: the 'memfs' of the module '${name}' cannot be shared with another thread`);
    return { maxHeapMb: Number(maxHeapMb), isolation };
  }

  /** Later calls to the builder must not reach a runtime that is built, or being built. */
  private snapshot(): Settings {
    const { natives, modules, modulePath, moduleOptions } = this.settings;
    return {
      ...this.settings,
      natives: [...natives],
      modules: [...modules],
      modulePath: [...modulePath],
      moduleOptions: new Map(moduleOptions),
    };
  }
}
