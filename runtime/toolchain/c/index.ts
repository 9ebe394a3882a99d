import type { BuildOptions, BuildResult } from "../types.js";
import { buildC } from "./build.js";
import { loadRunner, packagedClang } from "./packaged.js";
import { Plan } from "./plan.js";
import { SourceTree } from "./tree.js";

/** From memory to memory, on this thread. */
export async function compileC(options: BuildOptions): Promise<BuildResult> {
  const { files, onProgress } = options;
  const tree = new SourceTree(Object.keys(files), (path) => {
    const contents = files[path];
    return typeof contents === "string" ? new TextEncoder().encode(contents) : contents;
  });
  onProgress?.({ stage: "load", loaded: 0, total: 0 });
  return buildC(new Plan(tree, options, packagedClang(tree, await loadRunner(options), 1)), onProgress);
}
