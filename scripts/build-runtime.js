// Bundles the runtime once per platform. Packages stay outside, and dynamic imports become their own files.
import { rmSync } from "node:fs";
import { build } from "esbuild";
import { EXTENDED_NAMES } from "./extended-names.js";

const portable = {
  index: "runtime/embed/index.ts",
  toolchain: "runtime/toolchain/index.ts",
  "sandbox-worker": "runtime/embed/sandbox/worker.ts",
};
const entryPoints = {
  node: {
    ...portable,
    testing: "runtime/embed/testing.ts",
    "io-worker": "runtime/host/node/io-worker.ts",
  },
  browser: portable,
};

for (const [platform, entries] of Object.entries(entryPoints)) {
  const outdir = `dist/${platform}`;
  rmSync(outdir, { recursive: true, force: true });
  await build({
    entryPoints: entries,
    outdir,
    platform,
    alias: {
      "#platform": `./runtime/host/${platform}/platform.ts`,
      "#threads": `./runtime/host/${platform}/worker-threads.ts`,
    },
    define: { EXTENDED_NAMES },
    bundle: true,
    splitting: true,
    // This inlines top-level constants, which would otherwise be `var`s that V8 must load.
    minifySyntax: true,
    format: "esm",
    target: "es2022",
    packages: "external",
    logLevel: "warning",
  });
}
await import("./build-cli.js");
