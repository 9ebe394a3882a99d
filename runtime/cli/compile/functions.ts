import { createHost } from "#platform";
import { bundledSources } from "../../modules/bundled/index.js";
import { precompile } from "../../modules/precompile.js";
import { Script } from "../../modules/script.js";
import type { Gathered } from "./gather.js";

/** For each file, the JavaScript of its generated functions. A binary has none. */
export async function functionsOf(files: Gathered["files"]): Promise<string[]> {
  const scripts = files.map((file) => ("source" in file ? new Script(file.name, file.source) : undefined));
  const bundled = new Map<string, Script>();
  for (const [name, load] of bundledSources) bundled.set(name, new Script(name, (await load()).source));
  return Promise.all(
    files.map((file, index) => {
      if (!("source" in file)) return "null";
      const linked = new Map(file.imports.map(([module, target]) => [module, scripts[target]]));
      const exportsOf = (module: string): readonly string[] =>
        (linked.has(module) ? linked : bundled).get(module)?.exports ?? [];
      return precompile(scripts[index] as Script, exportsOf, createHost({ files: new Map(), write() {} }));
    }),
  );
}
