import { buildModule } from "../../../toolchain/index.js";
import { isAssemblyScript } from "../../../toolchain/sources.js";
import { importFrom } from "../find-compiler.js";
import { readFiles } from "../project.js";
import type { Files, Language } from "./language.js";

const scaffold = (name: string): Files => ({
  [`${name}.ts`]: `/** Adds two ints. */
export function add(a: i64, b: i64): i64 {
  return a + b;
}
`,
});

export const assemblyScript: Language = {
  title: "AssemblyScript",
  settingNames: [],
  scaffolds: { as: scaffold },
  isSource: isAssemblyScript,
  isInput: isAssemblyScript,
  build: ({ project: { name, folder, file }, onProgress }) =>
    buildModule({
      name,
      // One source file may use those that lie beside it.
      files: readFiles(folder, file === undefined, isAssemblyScript),
      onProgress,
      findCompiler: (specifier) => importFrom([folder, "."], specifier),
    }),
};
