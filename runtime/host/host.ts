import type { Files } from "./files.js";
import type { Outside } from "./operations.js";

export type { Files } from "./files.js";

export interface HostOptions {
  /** The contents of a private in-memory file system, to use in place of the disk. */
  files?: ReadonlyMap<string, Uint8Array>;
  args?: readonly string[];
  write?: Host["write"];
  /** All of standard input. Without it, Node's own is used unless `write` or `files` is given. */
  input?: string;
}

/** All that a runtime knows of the world. It checks no permission itself. */
export interface Host {
  readonly files: Files;
  readonly args: readonly string[];
  /** This host's own copy of the variables. Its subprocesses inherit it. */
  readonly environment: Map<string, string>;
  /** The network and other processes. */
  readonly outside: Outside;
  write(stream: "stdout" | "stderr", text: string): void;
  /** Sends on whatever `write` has buffered. */
  flush(): void;
  /** The next bytes of standard input: none at its end, and undefined if `nonBlocking` and not ready. */
  readInput(nonBlocking: boolean): Uint8Array | undefined;
  /** Stops the thread until outside work reports back or the time passes. Absent where a thread cannot stop. */
  block?(milliseconds: number): void;
  /** Flushes, and ends whatever outside work is left. */
  dispose(): void;
}

/** A `readInput` that gives the text once. */
export function fixedInput(text = ""): Host["readInput"] {
  let rest = text;
  return () => {
    const bytes = new TextEncoder().encode(rest);
    rest = "";
    return bytes;
  };
}
