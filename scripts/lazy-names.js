// The names of the builtins outside the core, so that a bundle can tell which parts a program needs before it loads them.
import { rmSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";

async function namesIn(part) {
  const outfile = `dist/${part}-names.js`;
  await build({
    entryPoints: [`runtime/stdlib/${part}.ts`],
    outfile,
    platform: "node",
    alias: { "#platform": "./runtime/host/node/platform.ts" },
    bundle: true,
    format: "esm",
    packages: "external",
    logLevel: "error",
  });
  const { categories } = await import(pathToFileURL(outfile));
  rmSync(outfile);
  return Object.values(categories)
    .flatMap((category) => category.map(({ name }) => name))
    .join(" ");
}

/** For esbuild's `define`. */
export const LAZY_NAMES = JSON.stringify({
  computing: await namesIn("computing"),
  extended: await namesIn("extended"),
});
