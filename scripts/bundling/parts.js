// The packages and binaries that load on demand, each as a JavaScript module that imports and fetches nothing.
// That is the one kind of file which every host and bundler can follow.
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { deflateRawSync } from "node:zlib";
import { build } from "esbuild";
import { writeLicences } from "./licences.js";

/** Node's and workerd's bundles use them from there too. */
export const PARTS = "dist/browser/parts";

/** An `import()` that is not a type. */
export const DYNAMIC_IMPORT = /(?<!typeof )\bimport\("([^"]+)"\)(?!\.[A-Z])/g;

/** Vite makes a smaller file into a data: URL, from which a strict policy lets no script load. */
const INLINE_LIMIT = 4096;

const sources = ["runtime/stdlib", "runtime/native"].flatMap((folder) =>
  readdirSync(folder, { recursive: true })
    .filter((path) => path.endsWith(".ts"))
    .map((path) => readFileSync(join(folder, path), "utf8")),
);

function namedInSource(pattern) {
  const names = sources.flatMap((text) => Array.from(text.matchAll(pattern), ([, name]) => name));
  return [...new Set(names)].sort();
}

export const packages = namedInSource(DYNAMIC_IMPORT).filter((name) => !name.startsWith("."));
export const binaries = namedInSource(/\bpackage(?:Module|Bytes)\("([^"]+)"\)/g);
export const bundledModules = readdirSync("dist/modules").filter((name) => name.endsWith(".wasm"));

/** Where a binary, a package's or a bundled module, is before it is packed. */
export function sourceOf(binary) {
  return bundledModules.includes(binary)
    ? join("dist/modules", binary)
    : createRequire(import.meta.url).resolve(binary);
}

/** The start of the names of a part's files. */
export function stemOf(name) {
  if (name.endsWith(".wasm")) return `${basename(name, ".wasm")}.base64`;
  return name.replace(/^@|\.js$/g, "").replace(/\W+/g, "-");
}

export function writeText(file, text) {
  writeFileSync(file, `export default ${JSON.stringify(text)};\n`);
}

async function writePackages() {
  const { outputFiles, metafile } = await build({
    entryPoints: Object.fromEntries(packages.map((name) => [stemOf(name), name])),
    outdir: PARTS,
    bundle: true,
    minify: true,
    lineLimit: 500,
    format: "iife",
    globalName: "part",
    target: "es2022",
    // They are given their binaries and start no workers, so no bundler should look for those files.
    define: { "import.meta.url": "partUrl", Worker: "partWorker" },
    banner: { js: `var partUrl = "file:///scruff/", partWorker;` },
    legalComments: "none",
    metafile: true,
    write: false,
    logLevel: "warning",
  });
  for (const { path, text } of outputFiles) {
    writeFileSync(path, `${text}export default part;\n`.padEnd(INLINE_LIMIT + 1));
    writeText(path.replace(/\.js$/, ".text.js"), text);
  }
  writeLicences(join(PARTS, "LICENSES.txt"), Object.keys(metafile.inputs));
}

export async function writeParts() {
  mkdirSync(PARTS, { recursive: true });
  const fileOf = (name) => join(PARTS, `${stemOf(name)}.js`);
  for (const name of bundledModules) copyFileSync(`dist/modules/${stemOf(name)}.js`, fileOf(name));
  for (const name of binaries)
    writeText(fileOf(name), deflateRawSync(readFileSync(sourceOf(name))).toString("base64"));
  await writePackages();
}
