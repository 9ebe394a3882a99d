import nodeModule from "node:module";

export type { Stats } from "node:fs";

/** This code's own file, as a URL or a path. A CommonJS bundle has no `import.meta`. */
const ownFile: string = import.meta.url ?? __filename;

/**
 * Importing a node: module runs all of its lazy getters, which costs milliseconds at start-up. This does not.
 * Bundlers know `createRequire` by sight, and would follow it into an add-on that they cannot bundle.
 */
export const load = (Reflect.get(nodeModule, "createRequire") as typeof nodeModule.createRequire)(ownFile);

function ownUrl(): string {
  const { pathToFileURL } = load("node:url") as typeof import("node:url");
  return paths.isAbsolute(ownFile) ? pathToFileURL(ownFile).href : ownFile;
}

/** A bundler would copy or bundle a file that it saw named beside `import.meta.url`. */
export function besideOwnFile(name: string): URL {
  return new URL(name, ownUrl());
}

/** A worker's text, made to run as if from this file, so that it finds the same add-ons. */
export function fromOwnFile(script: string): string {
  return `const scruffUrl = ${JSON.stringify(ownUrl())};${script}`;
}

export const fs = load("node:fs") as typeof import("node:fs");
export const paths = load("node:path") as typeof import("node:path");

/** A function, since most runs start no thread. */
export function threads(): typeof import("node:worker_threads") {
  return load("node:worker_threads") as typeof import("node:worker_threads");
}

/** The code of one of Node's errors, such as ENOENT. */
export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | undefined)?.code;
  return typeof code === "string" ? code : undefined;
}

/** For work that can be done without: undefined if the system refuses it. */
export function unlessRefused<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (!codeOf(error)) throw error;
    return undefined;
  }
}

const neverNotified = new Int32Array(new SharedArrayBuffer(4));

export function pause(milliseconds: number): void {
  Atomics.wait(neverNotified, 0, 0, milliseconds);
}
