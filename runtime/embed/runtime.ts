/// <reference lib="esnext.disposable" preserve="true" />
import type { Limits, Usage } from "../values/budget.js";
import type { Program } from "./compiled.js";

export type { Usage };

export interface CallOptions {
  readonly signal?: AbortSignal;
  /** In place of the builder's, one by one. */
  readonly limits?: Partial<Limits>;
  /** What `currentCall()` tells host functions. The script never sees it. */
  readonly context?: unknown;
  /** Is told what the call used, just before it settles either way. */
  readonly onUsage?: (usage: Usage) => void;
}

export interface RunOptions extends CallOptions {
  /** What errors call the script. */
  readonly name?: string;
}

/** Each run and call has a budget of its own, and sees the globals that earlier ones left. Failures are ScruffErrors. */
export interface Runtime extends AsyncDisposable {
  /** Gives the value of the script's top-level `return`, or null. */
  run<Result = unknown>(source: string | Uint8Array | Program, options?: RunOptions): Promise<Result>;
  /** The script may import what is in its folder. */
  runFile<Result = unknown>(path: string, options?: CallOptions): Promise<Result>;
  /** Calls a global function, and waits for it if it is async. */
  call<Result = unknown>(name: string, args?: readonly unknown[], options?: CallOptions): Promise<Result>;
  /** A global's value, or undefined. */
  get<Result = unknown>(name: string): Promise<Result>;
  /** Makes or changes a global. */
  set(name: string, value: unknown): Promise<void>;
  /** What a script's `import` of that name would get, as an object. */
  import<Exports = Record<string, unknown>>(name: string, options?: CallOptions): Promise<Exports>;
  /** The time and fuel of all runs and calls so far, and the memory that is held now. */
  usage(): Promise<Usage>;
  /** Ends what is running, drops the modules' objects, and closes files and sockets. */
  dispose(): Promise<void>;
}

/** A runtime in a worker or a process. A script's functions reach the host as async functions. */
export interface Sandbox extends Runtime {
  /** How many workers have been killed. The one that replaces each starts with no globals. */
  readonly restarts: number;
}

/** A script that a pool has loaded. Each sandbox runs it when it first serves it, and has its own copy of the globals. */
export interface Tenant extends AsyncDisposable, Pick<Runtime, "call" | "dispose"> {}

/** Warm sandboxes that take calls in turn. Each script gets a runtime of its own in them. */
export interface Pool extends AsyncDisposable, Pick<Sandbox, "run" | "restarts" | "dispose"> {
  /** Runs the script, and keeps it. Its `limits` and `context` hold for its calls too, unless they give their own. */
  load(source: string | Uint8Array | Program, options?: RunOptions): Promise<Tenant>;
  /** Calls the function of that name from the latest `run` that defined one. */
  call: Runtime["call"];
}
