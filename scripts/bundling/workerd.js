// workerd compiles only the .wasm files that a worker imports, so its bundle has each binary as such a file.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { NOT_IN_WORKERD } from "./on-demand.js";
import { binaries, bundledModules, sourceOf, stemOf } from "./parts.js";

const FOLDER = "dist/workerd/wasm";

/** The text of runtime/host/carried/helpers.ts. */
export const HELPERS = `import adapter from "./wasm/adapter.wasm";
  import trap from "./wasm/trap.wasm";
  export const helpers = { adapter, trap };`;

async function importAssemblers() {
  const outfile = `${FOLDER}/assemblers.js`;
  const contents = `export { meterAhead } from "./metering/ahead.js";
    export { adapterBinary } from "./metering/metered-code.js";
    export { trapBinary } from "./binary/trap.js";`;
  await build({
    stdin: { contents, resolveDir: "runtime/native" },
    outfile,
    bundle: true,
    format: "esm",
    packages: "external",
    external: ["*/sha256.js"],
    logLevel: "warning",
  });
  return import(pathToFileURL(outfile)).finally(() => rmSync(outfile));
}

export async function writeWorkerdBinaries() {
  mkdirSync(FOLDER, { recursive: true });
  const { meterAhead, adapterBinary, trapBinary } = await importAssemblers();
  writeFileSync(`${FOLDER}/adapter.wasm`, adapterBinary());
  writeFileSync(`${FOLDER}/trap.wasm`, trapBinary());
  const write = (name, bytes, exportsOf) => {
    const file = basename(name);
    writeFileSync(`${FOLDER}/${file}`, bytes);
    writeFileSync(`${FOLDER}/${file}.js`, exportsOf(`./${file}`));
  };
  for (const name of binaries.filter((name) => !NOT_IN_WORKERD.test(name)))
    write(name, readFileSync(sourceOf(name)), (file) => `export { default } from "${file}";\n`);
  for (const name of bundledModules) {
    const original = `export { default } from "../../browser/parts/${stemOf(name)}.js";\n`;
    const metered = await meterAhead(readFileSync(sourceOf(name)), name);
    write(name, metered, (file) => `${original}export { default as metered } from "${file}";\n`);
  }
}
