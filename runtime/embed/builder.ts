import type { Grants } from "../host/permissions.js";
import { moduleNameOf } from "../modules/search.js";
import type { ModuleOptions } from "../native/compiled-module.js";
import { ScriptError } from "../syntax/errors.js";
import type { Limits } from "../values/meter.js";
import { publicError, ScruffError } from "./error.js";
import { createRuntime, type Runtime } from "./runtime.js";
import { DEFAULT_LIMITS } from "./session.js";
import type { ModuleSource, NativeOptions, OutputHandler, Settings } from "./settings.js";

function rethrow(thrown: unknown): never {
  throw thrown instanceof ScriptError ? publicError(thrown) : thrown;
}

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
    this.settings.natives.push({ name, value, options });
    return this;
  }

  withNatives(natives: Readonly<Record<string, unknown>>): this {
    for (const [name, value] of Object.entries(natives)) this.withNative(name, value);
    return this;
  }

  /** What `import` finds at a path such as `geo` or `std/console`. `options` are for a .wasm module. */
  withModule(path: string, source: ModuleSource, options?: ModuleOptions): this {
    this.settings.modules.push({ path, source });
    return options ? this.withModuleOptions(path, options) : this;
  }

  withModules(modules: Readonly<Record<string, ModuleSource>>): this {
    for (const [path, source] of Object.entries(modules)) this.withModule(path, source);
    return this;
  }

  /** Grants, or a SHA-256 pin, for the .wasm module of that name, wherever it is found. */
  withModuleOptions(name: string, options: ModuleOptions): this {
    this.settings.moduleOptions.set(moduleNameOf(name), options);
    return this;
  }

  /** Folders in which `import` looks. */
  withModulePath(...folders: string[]): this {
    this.settings.modulePath.push(...folders);
    return this;
  }

  /** Gives the runtime a private in-memory file system with these files, in place of the disk. */
  withFiles(files: Readonly<Record<string, string | Uint8Array | ArrayBuffer | URL>>): this {
    this.settings.files = new Map([...(this.settings.files ?? []), ...Object.entries(files)]);
    return this;
  }

  withGrants(grants: Grants): this {
    this.settings.grants = { ...this.settings.grants, ...grants };
    return this;
  }

  /** `Infinity` turns a limit off. */
  withLimits(limits: Partial<Limits>): this {
    const given = Object.entries(limits).filter(([, value]) => value !== undefined);
    for (const [name, value] of given) {
      const problem = !Object.hasOwn(DEFAULT_LIMITS, name)
        ? `is not a limit; they are ${Object.keys(DEFAULT_LIMITS).join(", ")}`
        : typeof value === "number" && value >= 0
          ? undefined
          : "must be a number, zero or more";
      if (problem) throw new ScruffError(`withLimits: '${name}' ${problem}`, { kind: "INVALID_ARGUMENT" });
    }
    this.settings.limits = { ...this.settings.limits, ...Object.fromEntries(given) };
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

  /** Walks programs instead of translating them. Where `eval` is forbidden, that happens by itself. */
  withInterpreter(): this {
    this.settings.interpreted = true;
    return this;
  }

  /** A runtime on the calling thread. */
  build(): Promise<Runtime> {
    return createRuntime(this.snapshot()).catch(rethrow);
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
