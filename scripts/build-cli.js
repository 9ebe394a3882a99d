// Bundles the command line as one script, and keeps V8's compiled form of it for runtime/cli/launcher.ts.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { relative } from "node:path";
import { build } from "esbuild";
import { EXTENDED_NAMES } from "./extended-names.js";

const OUTPUT = "dist/node";
const common = { platform: "node", format: "cjs", target: "es2022", bundle: true, logLevel: "warning" };

/** What is compiled while this runs is what the cache holds. */
const WARM_UP = `
struct Point { x: int, func twice(self) { return self.x * 2 } }
func total(items) {
  mut sum := 0.5
  for item in items { if item > 1 && sum < 9 { sum += item } else { continue } }
  return sum
}
let table := {"items": [1, 2], "point": Point { x: 1 }}
mut i := 0
while i < len(table) { i = i + 1 }
try { print("\${total(table["items"])}", table.point.twice()) } except error { throw(error) }
`;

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
  define: { "import.meta.url": "bundleUrl", "performance.now": "runningTime", EXTENDED_NAMES },
  banner: {
    js: `(function (require, bundleUrl, requireNow) { "use strict"; const runningTime = () => process.uptime() * 1000;`,
  },
  footer: { js: "})" },
});
writeFileSync(`${OUTPUT}/cli.js`, `import "./cli.cjs";\n`);

// A script's thread runs the process's own file again. It saves what it compiled, then the main thread adds its own.
const warmUp = `${OUTPUT}/warm-up.cjs`;
for (const savesOnMainThread of [false, true]) {
  writeFileSync(
    warmUp,
    `const { script, cacheFile } = require("./cli.cjs");
    if (require("node:worker_threads").isMainThread === ${savesOnMainThread})
      process.on("exit", () => require("node:fs").writeFileSync(cacheFile, script.createCachedData()));`,
  );
  execFileSync(process.execPath, [warmUp, "run", "-"], { input: WARM_UP });
}
rmSync(warmUp);
