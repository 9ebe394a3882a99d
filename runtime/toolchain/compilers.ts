import type { BuildOptions } from "./types.js";

type Finder = Pick<BuildOptions, "findCompiler">;

const ASSEMBLYSCRIPT = "assemblyscript@0.28";
export const CLANG = "@yowasp/clang@22.0.0-git20542-10";

/** The compilers are optional, and this one is not installed. */
export class MissingCompilerError extends Error {
  override readonly name = "MissingCompilerError";
  readonly installCommand: string;

  constructor(language: string, npmPackage: string) {
    const installCommand = `npm install --save-dev ${npmPackage}`;
    super(`The ${language} compiler is not installed. Install it with: ${installCommand}`);
    this.installCommand = installCommand;
  }
}

async function load<T>(specifier: string, beside: Promise<T>, options: Finder): Promise<T> {
  try {
    return await beside;
  } catch (error) {
    if ((error as { code?: string }).code !== "ERR_MODULE_NOT_FOUND") throw error;
  }
  const found = await options.findCompiler?.(specifier);
  if (found) return found as T;
  throw CLANG.startsWith(specifier)
    ? new MissingCompilerError("C and C++", CLANG)
    : new MissingCompilerError("AssemblyScript", ASSEMBLYSCRIPT);
}

// The specifiers are spelled out in each import, so that a page's bundler can follow them.

export async function loadAssemblyScript(options: Finder): Promise<[unknown, Record<string, string>]> {
  const compiler = await load("assemblyscript", import("assemblyscript"), options);
  const { libraryFiles } = await load("assemblyscript/asc", import("assemblyscript/asc"), options);
  return [compiler, libraryFiles];
}

export function loadClang(options: Finder): Promise<typeof import("@yowasp/clang")> {
  return load("@yowasp/clang", import("@yowasp/clang"), options);
}
