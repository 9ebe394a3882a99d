export interface SourceFile {
  /** Within the module's folder. */
  path: string;
  text: string;
}

export interface Binary {
  /** What a script imports it as. */
  name: string;
  bytes: Uint8Array;
}

/** All that a draft or a link holds. */
export interface Workspace {
  script: string;
  /** The first file is the entry, `NAME.ts`, `NAME.c` or `NAME.cpp`. */
  module: SourceFile[];
  binaries: Binary[];
  timeLimitSeconds: number;
  /** What `input()` reads. */
  input: string;
  /** What the user has called it, if anything. */
  title: string;
}

export type Language = "ts" | "c" | "cpp";

export const SCRIPT_PATH = "main.ruff";
export const MODULE_NAME = /^[A-Za-z_]\w{0,39}$/;
export const TIME_LIMITS = [2, 10, 60];

export function extensionOf(path: string): string {
  return path.slice(path.lastIndexOf(".") + 1);
}

export function moduleNameOf([entry]: SourceFile[]): string {
  return entry.path.slice(0, entry.path.lastIndexOf("."));
}

export function languageOf([entry]: SourceFile[]): Language {
  return extensionOf(entry.path) as Language;
}

/** Where a tab's file is for a running script. A module's files are in a folder of its name. */
export function runtimePathOf(path: string, module: SourceFile[]): string {
  return path === SCRIPT_PATH ? path : `${moduleNameOf(module)}/${path}`;
}

/** A module with one function, to start from. */
export function starter(name: string, language: Language): SourceFile {
  const text = {
    ts: `// In the script: import ${name}, then ${name}.add(10, 20).

/** Adds two ints. */
export function add(a: i64, b: i64): i64 {
  return a + b;
}
`,
    c: `// In the script: import ${name}, then ${name}.add(10, 20).
#include <scruff.h>

static ScruffValue add(ScruffVM *vm, int argc, const ScruffValue *args) {
  return scruff_int(args[0].as_int + args[1].as_int);
}

SCRUFF_MODULE(${name}, module) {
  scruff_function(module, "add", "(a: int, b: int) -> int", add, "Adds two ints.");
  return 0;
}
`,
    cpp: `// In the script: import ${name}, then ${name}.add(10, 20).
#include <scruff.hpp>

SCRUFF_MODULE(${name}, module) {
  module.function("add(a, b)", [](int64_t a, int64_t b) { return a + b; }, "Adds two ints.");
  return 0;
}
`,
  }[language];
  return { path: `${name}.${language}`, text };
}
