// Compiles a module from the toolchain's source, and keeps the result under a hash of all that went into it.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const cache = join(root, "node_modules/.cache/scruff");

function digest(parts) {
  return parts.reduce((hash, part) => hash.update(part).update("\0"), createHash("sha256")).digest("hex");
}

/** Test workers share the cache, so a file appears whole or not at all. */
function store(file, contents) {
  mkdirSync(cache, { recursive: true });
  writeFileSync(`${file}.${process.pid}`, contents);
  renameSync(`${file}.${process.pid}`, file);
}

// dist/ holds the compiled modules, so the toolchain that makes them cannot come from there.
const { outputFiles, metafile } = await build({
  entryPoints: [join(root, "runtime/toolchain/index.ts")],
  absWorkingDir: root,
  bundle: true,
  format: "esm",
  packages: "external",
  metafile: true,
  write: false,
});

/** A hash of one compiler's version and of the toolchain, less the files that only the other compiler uses. */
function fingerprint(compiler, otherSide) {
  const inputs = Object.keys(metafile.inputs).filter((path) => !otherSide.test(path));
  const paths = [`node_modules/${compiler}/package.json`, ...inputs.map((path) => path.split("?")[0])];
  return digest(paths.map((path) => readFileSync(join(root, path))));
}
const forAssemblyScript = fingerprint("assemblyscript", /\/c\//);
const forC = fingerprint("@yowasp/clang", /assemblyscript/);

/** The module's bytes. `files` may have a module.json, and `onCompile` is called unless they were cached. */
export async function compileCached(name, files, onCompile) {
  const toolchain = Object.keys(files).some((path) => path.endsWith(".ts")) ? forAssemblyScript : forC;
  const cached = join(cache, `${name}-${digest([toolchain, ...Object.entries(files).flat()])}.wasm`);
  if (!existsSync(cached)) {
    onCompile?.();
    const bundle = join(cache, `toolchain-${digest([forAssemblyScript, forC])}.mjs`);
    store(bundle, outputFiles[0].contents);
    const { buildModule } = await import(pathToFileURL(bundle));
    const { wasm, diagnostics } = await buildModule({
      ...JSON.parse(files["module.json"] ?? "{}"),
      name,
      files,
    });
    const report = diagnostics.map(
      ({ file = name, line = 1, severity, message }) => `${file}:${line}: ${severity}: ${message}`,
    );
    if (!wasm) throw new Error(`The module '${name}' does not compile:\n${report.join("\n")}`);
    report.forEach((line) => console.warn(line));
    store(cached, wasm);
  }
  return new Uint8Array(readFileSync(cached));
}
