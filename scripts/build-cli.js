// Bundles the command line as one script, and keeps V8's compiled form of it for runtime/cli/launcher.ts.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { relative, resolve } from "node:path";
import { build } from "esbuild";
import { LAZY_NAMES } from "./lazy-names.js";

const OUTPUT = "dist/node";
const common = { platform: "node", format: "cjs", target: "es2022", bundle: true, logLevel: "warning" };

const lazyPackagesStayOutside = {
  name: "lazy-packages-stay-outside",
  setup: ({ onResolve }) =>
    onResolve({ filter: /^[^.#]/ }, ({ kind }) =>
      kind === "dynamic-import" ? { external: true } : undefined,
    ),
};

/** Most runs need none of the SDKs' sources and bundled modules, which would be half of the bundle. */
const largeTextsStayOutside = {
  name: "large-texts-stay-outside",
  setup: ({ onLoad }) =>
    onLoad({ filter: /./ }, ({ path, with: { type } }) => {
      const isModule = path.endsWith(".base64.js");
      if (!isModule && type !== "text") return undefined;
      const content = readFileSync(path, "utf8");
      const file = `cli-texts/${relative(".", path).replaceAll(/\W/g, "-")}.json`;
      writeFileSync(`${OUTPUT}/${file}`, isModule ? /"[^"]*"/.exec(content)[0] : JSON.stringify(content));
      return { contents: `export default requireNow("./${file}");` };
    }),
};

mkdirSync(`${OUTPUT}/cli-texts`, { recursive: true });
for (const name of readdirSync(OUTPUT)) if (name.endsWith(".cache")) rmSync(`${OUTPUT}/${name}`);
await build({ ...common, entryPoints: ["runtime/cli/launcher.ts"], outfile: `${OUTPUT}/cli.cjs` });
await build({
  ...common,
  entryPoints: ["runtime/cli/lookout-thread.ts"],
  outfile: `${OUTPUT}/cli-lookout.cjs`,
  define: { "import.meta.url": "undefined" },
});
await build({
  ...common,
  entryPoints: ["runtime/cli/main.ts"],
  outfile: `${OUTPUT}/cli-bundle.cjs`,
  alias: {
    "#platform": "./runtime/host/node/platform.ts",
    "#threads": "./runtime/host/node/worker-threads.ts",
  },
  plugins: [lazyPackagesStayOutside, largeTextsStayOutside],
  supported: { "dynamic-import": false },
  minify: true,
  lineLimit: 200,
  // The first use of `performance` loads a dozen of Node's modules, and this is the same clock.
  define: { "import.meta.url": "bundleUrl", "performance.now": "runningTime", LAZY_NAMES },
  banner: {
    js: `(function (require, bundleUrl, requireNow) { "use strict"; const runningTime = () => process.uptime() * 1000;`,
  },
  footer: { js: "})" },
});
// Other characters are left only in patterns, and would double the size of the text in memory.
const bundled = readFileSync(`${OUTPUT}/cli-bundle.cjs`, "utf8");
const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
writeFileSync(`${OUTPUT}/cli-bundle.cjs`, bundled.replace(/[^\0-\x7f]/g, escaped));
writeFileSync(`${OUTPUT}/cli.js`, `import "./cli.cjs";\n`);

// The cache holds what V8 compiled for this script.
const saver = resolve(OUTPUT, "save-cache.cjs");
writeFileSync(
  saver,
  `const { script, cacheFile } = require("./cli.cjs");
  process.on("exit", () => require("node:fs").writeFileSync(cacheFile, script.createCachedData()));`,
);
execFileSync(process.execPath, [saver, "run", "typical.ruff"], { cwd: "scripts/warm-up" });
rmSync(saver);
