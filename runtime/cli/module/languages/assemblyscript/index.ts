import { readFileSync, realpathSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import declarations from "../../../../../wasm-abi/assemblyscript/globals.d.ts?raw" with { type: "text" };
import type { Surroundings } from "../../../../toolchain/assemblyscript/options.js";
import { isAssemblyScript } from "../../../../toolchain/sources.js";
import { findPackage, importFrom } from "../../find-compiler.js";
import { readFiles } from "../../project.js";
import type { Files, Language } from "../language.js";
import { inSdkFolder, refreshSdk, SDK_FOLDER } from "../sdk-folder.js";
import { ASC_SETTINGS, loadTransforms, transformsOf } from "./transforms.js";

const EDITOR_SETTINGS = "tsconfig.json";
const DECLARATIONS = { sdk: "scruff.d.ts", standard: "assemblyscript.d.ts" };

function textOf(file: string): string | undefined {
  try {
    return new TextDecoder().decode(readFileSync(file));
  } catch {
    return undefined;
  }
}

/** The package that builds: the one beside Scruff, or else the project's. */
function findCompiler(folder: string): string | undefined {
  return findPackage([dirname(fileURLToPath(import.meta.url)), folder, "."], "assemblyscript");
}

/** The compiler's own are copied too, since it may be installed where `tsc` would not look. */
function declarationFiles(compiler: string | undefined): Files {
  const standard = compiler && textOf(join(compiler, "std/assembly/index.d.ts"));
  return { [DECLARATIONS.sdk]: declarations, ...(standard ? { [DECLARATIONS.standard]: standard } : {}) };
}

const scaffold = (name: string): Files => ({
  ...inSdkFolder(declarationFiles(findCompiler("."))),
  [EDITOR_SETTINGS]: `{
  "compilerOptions": {
    "target": "esnext",
    "module": "preserve",
    "noLib": true,
    "types": [],
    "strict": true,
    "strictPropertyInitialization": false,
    "experimentalDecorators": true,
    "skipLibCheck": true,
    "noEmit": true,
    "paths": { "*": ["./lib/*"] }
  },
  "files": ["${SDK_FOLDER}/${DECLARATIONS.standard}", "${SDK_FOLDER}/${DECLARATIONS.sdk}"],
  "include": ["**/*.ts"]
}
`,
  [`${name}.ts`]: `/** Adds two ints. */
export function add(a: i64, b: i64): i64 {
  return a + b;
}
`,
});

function surroundingsOf(folder: string): Surroundings {
  const root = realpathSync(folder);
  return {
    read: (path) => textOf(resolve(root, path)),
    findPackage(name, from) {
      const installed = findPackage([resolve(root, from)], name);
      return installed && relative(root, installed).split(sep).join("/");
    },
  };
}

export const assemblyScript: Language = {
  title: "AssemblyScript",
  settingNames: ["transforms", "defines", "stackSize"],
  scaffolds: { as: scaffold },
  isSource: isAssemblyScript,
  isInput: (path) => isAssemblyScript(path) || [ASC_SETTINGS, "package.json"].includes(path),
  async build(request) {
    const { project, settings, debug, onProgress } = request;
    const { name, folder, file } = project;
    const compiler = findCompiler(folder);
    refreshSdk(folder, EDITOR_SETTINGS, declarationFiles(compiler));
    const { compileAssemblyScript } = await import("../../../../toolchain/assemblyscript/compile.js");
    const transforms = transformsOf(request);
    return compileAssemblyScript({
      name,
      // One source file may use those that lie beside it.
      files: readFiles(folder, file === undefined, isAssemblyScript),
      debug,
      defines: settings.defines(),
      stackSize: settings.stackSize(),
      surroundings: surroundingsOf(folder),
      transforms:
        compiler && transforms.length > 0 ? loadTransforms(transforms, folder, compiler) : undefined,
      onProgress,
      findCompiler: (specifier) => importFrom([folder, "."], specifier),
    });
  },
};
