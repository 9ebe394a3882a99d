import type { BuildOptions, BuildResult } from "./types.js";

export function sourceText(files: BuildOptions["files"], path: string): string | undefined {
  if (!Object.hasOwn(files, path)) return undefined;
  const contents = files[path];
  return typeof contents === "string" ? contents.replace(/^\uFEFF/, "") : new TextDecoder().decode(contents);
}

export const isC = (path: string): boolean => path.endsWith(".c");
export const isCpp = (path: string): boolean => /\.(cpp|cc|cxx)$/.test(path);
export const isAssemblyScript = (path: string): boolean => path.endsWith(".ts") && !path.endsWith(".d.ts");

export function failed(message: string): BuildResult {
  return { wasm: undefined, diagnostics: [{ severity: "error", message }] };
}
