import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { basename, join, parse } from "node:path";
import { setFlagsFromString } from "node:v8";
import { LATE_OPTIMISING } from "../../runtime/cli/module/late-optimising.ts";
import { compileCached } from "../../scripts/compile-cached.js";
import { expectationsOf } from "../support/cases.js";
import { ROOT, runCli, runScript } from "../support/run.js";

// These tests run the compilers in their own process, as the command line does.
setFlagsFromString(LATE_OPTIMISING);

export const CLANG = "clang-19";

export function compileSource(file, text) {
  return compileCached(parse(file).name, { [file]: text });
}

/** `path` is relative to the project. */
export function compileFile(path) {
  return compileSource(basename(path), readFileSync(join(ROOT, path)));
}

/** All that a script prints, and its error if it has one. `modules` holds the bytes of each by name. */
export async function outputOf(script, modules, configure) {
  const { stdout, stderr, error } = await runScript(script, (builder) => {
    builder.withModules(modules).withLimits({ timeoutMs: 100_000 });
    configure?.(builder);
  });
  return stdout + stderr + (error?.report ?? "");
}

/** A C module whose `f()` gives the int `expression`. */
export function glue(prelude, expression) {
  return `#include <scruff.h>
${prelude}
static ScruffValue f(ScruffVM *vm, int argc, const ScruffValue *args) { return scruff_int(${expression}); }
SCRUFF_MODULE(m, module) { scruff_function(module, "f", "() -> int", f); return 0; }
`;
}

/** Whether a program is installed. CI must have it, so there its tests run and fail. */
export function has(program) {
  const found = spawnSync(program, ["--version"]).status === 0 || process.env.CI === "true";
  if (!found) console.warn(`SKIPPED: the tests that need ${program}`);
  return found;
}

export function expectedOutput(script) {
  return expectationsOf(script)
    .lines.map((line) => `${line}\n`)
    .join("");
}

export function node(cwd, ...args) {
  return spawnSync(process.execPath, args, { cwd, encoding: "utf8", timeout: 100_000 });
}

export function scruff(cwd, ...args) {
  return runCli(args, { cwd });
}
