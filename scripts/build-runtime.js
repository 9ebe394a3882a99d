// Bundles the runtime for Node, browsers and workerd. docs/hosts.md says what shape that has, and why.
import { rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { binariesFor, ioWorker, sandboxWorker } from "./bundling/carried.js";
import { onDemand } from "./bundling/on-demand.js";
import { PARTS, writeParts, writeText } from "./bundling/parts.js";
import { HELPERS, writeWorkerdBinaries } from "./bundling/workerd.js";
import { LAZY_NAMES } from "./lazy-names.js";

const index = "runtime/embed/index.ts";
const portable = { index, toolchain: "runtime/toolchain/index.ts", tools: "runtime/tools/index.ts" };
const SANDBOX_WORKER = "runtime/embed/sandbox/worker.ts";
const IO_WORKER = "runtime/host/node/io-worker.ts";

function bundle(target, carried, options) {
  const platform = target.platform === "node" ? "node" : "browser";
  return build({
    platform,
    alias: {
      "#platform": `./runtime/host/${platform}/platform.ts`,
      "#threads": `./runtime/host/${target.platform}/worker-threads.ts`,
    },
    plugins: [onDemand(target, { binaries: binariesFor(target), ...carried })],
    bundle: true,
    // This inlines top-level constants, which would otherwise be `var`s that V8 must load.
    minifySyntax: true,
    format: "esm",
    target: "es2022",
    logLevel: "warning",
    ...options,
    define: { LAZY_NAMES, ...options.define },
  });
}

/** Dynamic imports become files of their own. */
function library(platform, entryPoints, carried) {
  return bundle({ platform, splits: true }, carried, {
    entryPoints,
    outdir: `dist/${platform}`,
    splitting: true,
  });
}

/** A worker as one script. */
async function workerText(platform, entry, carried) {
  const { outputFiles } = await bundle({ platform, borrows: true }, carried, {
    entryPoints: [entry],
    minify: true,
    lineLimit: 200,
    write: false,
    // `fromOwnFile` in runtime/host/node/builtins.ts declares the variable.
    ...(platform === "node" && { format: "iife", define: { "import.meta.url": "scruffUrl" } }),
  });
  return platform === "node" ? `(() => { "use strict"; ${outputFiles[0].text} })();` : outputFiles[0].text;
}

async function forNode() {
  const io = { "io-worker": ioWorker(await workerText("node", IO_WORKER)) };
  const worker = sandboxWorker("node", await workerText("node", SANDBOX_WORKER, io));
  const entries = { ...portable, testing: "runtime/embed/testing.ts", "io-worker": IO_WORKER };
  await library("node", entries, { ...io, "sandbox-worker": worker });
}

async function forBrowser() {
  const worker = await workerText("browser", SANDBOX_WORKER);
  writeFileSync(`${PARTS}/scruff-sandbox-worker.js`, worker);
  writeText(`${PARTS}/scruff-sandbox-worker.text.js`, worker);
  await library("browser", portable, { "sandbox-worker": sandboxWorker("browser") });
}

async function forWorkerd() {
  await writeWorkerdBinaries();
  await library("workerd", { index }, { helpers: HELPERS });
}

for (const platform of ["node", "browser", "workerd"])
  rmSync(`dist/${platform}`, { recursive: true, force: true });
await writeParts();
await Promise.all([forNode(), forBrowser(), forWorkerd()]);
await import("./build-cli.js");
