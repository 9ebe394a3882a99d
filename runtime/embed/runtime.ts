import type { Program } from "./compiled.js";

export interface CallOptions {
  readonly signal?: AbortSignal;
}

export interface RunOptions extends CallOptions {
  /** What errors call the script. */
  readonly name?: string;
}

/** Each run and call gets the limits anew, and sees the globals that earlier ones left. Failures are ScruffErrors. */
export interface Runtime {
  /** Gives the value of the script's top-level `return`, or null. */
  run(source: string | Uint8Array | Program, options?: RunOptions): Promise<unknown>;
  /** The script may import what is in its folder. */
  runFile(path: string, options?: CallOptions): Promise<unknown>;
  /** Calls a global function, and waits for it if it is async. */
  call(name: string, args?: readonly unknown[], options?: CallOptions): Promise<unknown>;
  /** A global's value, or undefined. */
  get(name: string): Promise<unknown>;
  /** Ends what is running, drops the modules' objects, and closes files and sockets. */
  dispose(): Promise<void>;
}

/** A runtime in a worker. A script's functions reach the host as async functions. */
export interface Sandbox extends Runtime {
  /** How many workers have been killed. The one that replaces each starts with no globals. */
  readonly restarts: number;
}
