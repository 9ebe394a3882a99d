import type { Capability, Grants } from "../host/permissions.js";
import type { ModuleOptions } from "../native/options.js";
import type { Limits } from "../values/meter.js";
import type { NativeModule, Program } from "./compiled.js";

export interface NativeOptions {
  /** Such as `(a: int, b?: string) -> float`. Arguments are then checked before the function is called. */
  readonly signature?: string;
  readonly doc?: string;
  /** A grant that the script must have to call it. */
  readonly capability?: Capability;
}

/** Ruff source, a .wasm or Ruff file as bytes or a URL, something compiled, or the host's own values by name. */
export type ModuleSource = string | Uint8Array | ArrayBuffer | URL | Program | NativeModule | object;

/** Finds a module that nothing else provides, by its name as `import` has it, such as `shop.prices`. */
export type ModuleResolver = (
  name: string,
  importer: string,
) => ModuleSource | null | undefined | Promise<ModuleSource | null | undefined>;

export type FileContent = string | Uint8Array | ArrayBuffer | URL;

export type OutputHandler = (text: string, stream: "stdout" | "stderr") => void;

/** All that a builder has been told. */
export interface Settings {
  natives: { name: string; value: unknown; options: NativeOptions }[];
  modules: { path: string; source: ModuleSource }[];
  moduleOptions: Map<string, ModuleOptions>;
  modulePath: string[];
  files?: Map<string, FileContent>;
  grants: Grants;
  limits: Limits;
  args: readonly string[];
  input: string;
  output?: OutputHandler;
  resolver?: ModuleResolver;
  interpreted: boolean;
}

export interface SandboxOptions {
  /** In Node, the worker is killed when its live JavaScript heap passes this. By default it is three times `maxMemoryMb`, plus 64. */
  readonly maxHeapMb?: number;
  /** In a child process, `maxHeapMb` is hard, and an abort of the engine leaves the host alive. */
  readonly isolation?: "thread" | "process";
}

export interface PoolOptions extends SandboxOptions {
  /** How many sandboxes: by default 2. */
  readonly size?: number;
  /** How many calls each takes at a time: by default 1, so that one that is killed takes no other call with it. */
  readonly concurrency?: number;
  /** How many calls may wait for a sandbox, before more are refused as `OVERLOADED`: by default 256. */
  readonly maxQueue?: number;
}
