import { createRequire } from "node:module";

export type { Stats } from "node:fs";

/** Importing a node: module runs all of its lazy getters, which costs milliseconds at start-up. This does not. */
export const load = createRequire(import.meta.url);

export const fs = load("node:fs") as typeof import("node:fs");
export const paths = load("node:path") as typeof import("node:path");

/** The code of one of Node's errors, such as ENOENT. */
export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | undefined)?.code;
  return typeof code === "string" ? code : undefined;
}

const neverNotified = new Int32Array(new SharedArrayBuffer(4));

export function pause(milliseconds: number): void {
  Atomics.wait(neverNotified, 0, 0, milliseconds);
}
