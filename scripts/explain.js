// Runs a script, and shows what the engine makes of it: `node scripts/explain.js STAGE FILE [FUNCTION]`.
import { readFileSync } from "node:fs";
import { build } from "esbuild";

const STAGES = {
  plan: "each function's steps, as they are lowered",
  ownership: "the same, with what moves and what is shared",
  region: "each hot region, with its callees inlined",
  types: "the same, with how each variable is held",
  select: "its lines and jumps, and its constants",
  js: "its JavaScript",
};

const [stage, file, only] = process.argv.slice(2);
if (!Object.hasOwn(STAGES, stage) || !file) {
  console.error("usage: node scripts/explain.js STAGE FILE [FUNCTION]");
  for (const [name, text] of Object.entries(STAGES)) console.error(`  ${name.padEnd(10)} ${text}`);
  process.exit(2);
}

// The passes are no part of the built package, so they are bundled from their source.
const outfile = "node_modules/.cache/scruff/explain.mjs";
await build({
  entryPoints: ["scripts/explain/stages.js"],
  alias: { "#platform": "./runtime/host/node/platform.ts" },
  ...{ outfile, bundle: true, platform: "node", format: "esm", packages: "external", logLevel: "warning" },
});
const { explain } = await import(`../${outfile}`);
await explain(stage, file, readFileSync(file), (name) => only === undefined || only === (name ?? "top"));
