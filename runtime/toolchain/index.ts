// `scruff/toolchain`: source files in memory to a module's bytes, in Node and in a page.
import { failed, isAssemblyScript, isC, isCpp } from "./sources.js";
import type { BuildOptions, BuildResult } from "./types.js";

export { MissingCompilerError } from "./compilers.js";
export type { BuildOptions, BuildResult, Diagnostic, Progress } from "./types.js";

/**
 * Compiles AssemblyScript, C or C++, as the files' extensions say, with the SDK at hand. A fault in the
 * source is a diagnostic; the promise is rejected only if the compiler cannot be loaded.
 */
export async function buildModule(options: BuildOptions): Promise<BuildResult> {
  const paths = Object.keys(options.files);
  const stray = paths.find((path) => path.split("/").some((part) => ["", ".", ".."].includes(part)));
  if (stray !== undefined) return failed(`'${stray}' is not a plain relative path, such as 'lib/util.c'`);
  if (paths.some((path) => isC(path) || isCpp(path))) return (await import("./c/index.js")).compileC(options);
  if (!paths.some(isAssemblyScript)) return failed("There is no .ts, .c or .cpp file to compile");
  return (await import("./assemblyscript/compile.js")).compileAssemblyScript(options);
}
