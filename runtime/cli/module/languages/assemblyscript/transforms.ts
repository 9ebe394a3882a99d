// Loads a module's transforms, and runs them as `asc` would.
import { existsSync, readFileSync } from "node:fs";
import { mkdir, readdir, readFile, writeFile } from "node:fs/promises";
import nodeModule, { createRequire } from "node:module";
import { dirname, join, relative, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { TransformError, type Transforms } from "../../../../toolchain/assemblyscript/options.js";
import { isAssemblyScript } from "../../../../toolchain/sources.js";
import { usageError } from "../../../failure.js";
import { findExport, importFrom } from "../../find-compiler.js";
import type { BuildRequest } from "../language.js";

export const ASC_SETTINGS = "asconfig.json";

type Transform = Partial<Record<keyof Transforms, (subject: unknown) => unknown>>;
type Binaryen = { wrapModule(reference: number): unknown };
type AscOptions = { transform?: string | string[] };

/** Those of module.json, or else those that the project gives `asc`. */
export function transformsOf({ project, settings, debug }: BuildRequest): string[] {
  const listed = settings.list("transforms");
  const file = join(project.folder, ASC_SETTINGS);
  if (listed || !existsSync(file)) return listed ?? [];
  try {
    const { options, targets } = JSON.parse(new TextDecoder().decode(readFileSync(file))) as {
      options?: AscOptions;
      targets?: Record<string, AscOptions | undefined>;
    };
    const target = targets?.[debug ? "debug" : "release"];
    return [...new Set([options?.transform ?? [], target?.transform ?? []].flat().map(String))];
  } catch (error) {
    usageError(`${file}: ${(error as Error).message}`);
  }
}

let sharesCompiler = false;

/**
 * A transform imports the compiler's classes. Left alone, it would find no compiler when Scruff's is installed
 * elsewhere, or a second one, whose nodes the first does not know.
 */
function shareCompiler(compiler: string): void {
  if (sharesCompiler) return;
  sharesCompiler = true;
  const parentURL = pathToFileURL(join(compiler, "package.json")).href;
  const hooks = `export const resolve = (specifier, context, next) =>
    next(specifier, specifier.split("/")[0] === "assemblyscript" ? { ...context, parentURL: ${JSON.stringify(parentURL)} } : context);`;
  // Node has this from 20.6.
  nodeModule.register?.(`data:text/javascript,${encodeURIComponent(hooks)}`);
}

function locate(specifier: string, folder: string): string {
  try {
    return createRequire(resolve(folder, "index.js")).resolve(specifier);
  } catch {
    const exported = findExport([folder], specifier);
    if (exported) return exported;
    throw new Error(`it was not found from ${folder}; install it there, or write a file's path with './'`);
  }
}

/** What `asc` gives every transform. Output goes to the error stream, which leaves `--json` its own. */
function toolsFor(folder: string): object {
  return {
    baseDir: relative(".", folder) || ".",
    stdout: process.stderr,
    stderr: process.stderr,
    log: console.error,
    readFile: (name: string, base = folder) => readFile(resolve(base, name), "utf8").catch(() => null),
    listFiles: (name: string, base = folder) =>
      readdir(resolve(base, name)).then(
        (names) => names.filter(isAssemblyScript),
        () => null,
      ),
    async writeFile(name: string, contents: string | Uint8Array, base = folder) {
      await mkdir(dirname(resolve(base, name)), { recursive: true });
      await writeFile(resolve(base, name), contents);
      return true;
    },
  };
}

async function instantiate(file: string, tools: object): Promise<Transform> {
  const loaded = (await import(pathToFileURL(file).href)) as { default?: unknown };
  const exported = loaded.default ?? loaded;
  if (typeof exported !== "function") return exported as Transform;
  Object.assign(exported.prototype, tools);
  return new (exported as new () => Transform)();
}

export function loadTransforms(specifiers: string[], folder: string, compiler: string): Transforms {
  const loaded = new Map<string, Transform>();
  let binaryen: Binaryen;
  const forEach = async (step: (specifier: string) => unknown): Promise<void> => {
    for (const specifier of specifiers) {
      try {
        await step(specifier);
      } catch (error) {
        const reason = error instanceof Error ? error.message : String(error);
        throw new TransformError(`The transform '${specifier}' failed: ${reason}`);
      }
    }
  };
  const apply = (hook: keyof Transforms, subject: unknown): Promise<void> =>
    forEach((specifier) => loaded.get(specifier)?.[hook]?.(subject));
  return {
    async afterParse(program) {
      shareCompiler(compiler);
      ({ default: binaryen } = (await importFrom([compiler], "assemblyscript/binaryen")) as {
        default: Binaryen;
      });
      const tools = { ...toolsFor(folder), program, binaryen };
      await forEach(async (specifier) =>
        loaded.set(specifier, await instantiate(locate(specifier, folder), tools)),
      );
      await apply("afterParse", program.parser);
    },
    afterInitialize: (program) => apply("afterInitialize", program),
    afterCompile: (module) => apply("afterCompile", binaryen.wrapModule(module.ref)),
  };
}
