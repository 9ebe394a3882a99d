import { SDK_HEADERS } from "../../../toolchain/headers.js";
import { buildModule } from "../../../toolchain/index.js";
import { isC, isCpp } from "../../../toolchain/sources.js";
import { importFrom } from "../find-compiler.js";
import { readFiles } from "../project.js";
import type { Files, Language } from "./language.js";

// The headers are copied for editors. A build always uses those of the Scruff that runs it.
const cScaffold = (name: string): Files => ({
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

const cppScaffold = (name: string): Files => ({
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

const isHeader = (path: string): boolean => /\.(h|hh|hpp|hxx|inc|inl|def)$/.test(path);
const isSource = (path: string): boolean => isC(path) || isCpp(path);
const isInput = (path: string): boolean => isSource(path) || isHeader(path) || path.endsWith(".a");

export const c: Language = {
  title: "C and C++",
  settingNames: ["include"],
  scaffolds: { c: cScaffold, cpp: cppScaffold },
  isSource,
  isInput,
  build({ project: { name, folder, file }, settings, onProgress }) {
    const files = readFiles(folder, !file, file ? (path) => path === file || isHeader(path) : isInput);
    for (const include of settings.folders("include")) {
      for (const [path, bytes] of Object.entries(readFiles(include, true, isHeader)))
        files[`lib/${path}`] ??= bytes;
    }
    const findCompiler = (specifier: string): Promise<unknown> => importFrom([folder, "."], specifier);
    return buildModule({ name, files, onProgress, findCompiler });
  },
};
