// A new module in C or C++, and what lets an editor understand it.
import { mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Plan } from "../../../toolchain/c/plan.js";
import { SDK_HEADERS } from "../../../toolchain/c/sdk.js";
import type { Files } from "../languages/language.js";

const CLANGD = `# Each build writes bin/compile_commands.json, with the libraries' include folders and the defines.
CompileFlags:
  CompilationDatabase: bin
  Add: [-Iinclude]
---
If:
  PathMatch: '[^/]*\\.(cpp|cc|cxx)|.*\\.hpp'
CompileFlags:
  Add: [-std=c++20]
`;

// The headers are copied for editors. A build always uses those of the Scruff that runs it.
export const cScaffold = (name: string): Files => ({
  ".clangd": CLANGD,
  "include/scruff.h": SDK_HEADERS["scruff.h"],
  [`${name}.c`]: `#include <scruff.h>

static ScruffValue add(ScruffVM *vm, int argc, const ScruffValue *args) {
  return scruff_int(args[0].as_int + args[1].as_int);
}

SCRUFF_MODULE(${name}, module) {
  scruff_function(module, "add", "(a: int, b: int) -> int", add, "Adds two ints.");
  return 0;
}
`,
});

export const cppScaffold = (name: string): Files => ({
  ".clangd": CLANGD,
  "include/scruff.h": SDK_HEADERS["scruff.h"],
  "include/scruff.hpp": SDK_HEADERS["scruff.hpp"],
  [`${name}.cpp`]: `#include <scruff.hpp>

static int64_t add(int64_t a, int64_t b) { return a + b; }

SCRUFF_MODULE(${name}, module) {
  module.function("add(a, b)", add, "Adds two ints.");
  return 0;
}
`,
});

/** The target is left out, since an editor has only its own machine's standard headers. */
export function writeCompileCommands(folder: string, { sources, flags, finder }: Plan): void {
  const commands = sources.map((file) => ({
    directory: resolve(folder),
    file,
    arguments: ["clang", ...flags.forMeaning(file, finder.searchFor(file)), "-c", file],
  }));
  try {
    mkdirSync(join(folder, "bin"), { recursive: true });
    writeFileSync(join(folder, "bin", "compile_commands.json"), `${JSON.stringify(commands, null, 2)}\n`);
  } catch {
    // A read-only folder can still be built, with --out.
  }
}
