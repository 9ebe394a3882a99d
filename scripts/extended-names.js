// The names of the builtins outside the core, so that a bundle can tell whether a program needs them unloaded.
import { rmSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";

const outfile = "dist/extended-names.js";
await build({
  entryPoints: ["runtime/stdlib/extended.ts"],
  outfile,
  platform: "node",
  alias: { "#platform": "./runtime/host/node/platform.ts" },
  bundle: true,
  format: "esm",
  packages: "external",
  logLevel: "error",
});
const { extendedCategories } = await import(pathToFileURL(outfile));
rmSync(outfile);

const names = Object.values(extendedCategories).flatMap((category) => category.map(({ name }) => name));
/** For esbuild's `define`. */
export const EXTENDED_NAMES = JSON.stringify(names.join(" "));
