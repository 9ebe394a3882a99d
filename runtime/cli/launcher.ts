#!/usr/bin/env node
// The `scruff` executable. It runs the bundle of main.ts from V8's compiled form, which spares most of the start-up.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";

const bundle = join(__dirname, "cli-bundle.cjs");

/** Compiled code suits one build of Node. Any other compiles the bundle afresh. */
export const cacheFile = join(__dirname, `cli-${process.version}-${process.platform}-${process.arch}.cache`);

// Asked for text, Node reads a file in small pieces, which takes longer. The bundle is all ASCII.
export const script = new Script(readFileSync(bundle).toString("latin1"), {
  filename: bundle,
  cachedData: existsSync(cacheFile) ? readFileSync(cacheFile) : undefined,
});

/** Cached code cannot use `import()`, so the bundle has `require` for it. A thenable makes that an import again. */
function load(specifier: string): unknown {
  if (specifier.startsWith("node:")) return module.require(specifier);
  const then: Promise<unknown>["then"] = (...callbacks) => import(specifier).then(...callbacks);
  return { then };
}

script.runInThisContext()(load, pathToFileURL(bundle).href, module.require.bind(module));
