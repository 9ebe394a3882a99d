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
const { outputFiles } = await build({
  entryPoints: [join(root, "runtime/toolchain/index.ts")],
  absWorkingDir: root,
  bundle: true,
  format: "esm",
  packages: "external",
  write: false,
});
const compilers = ["assemblyscript", "@yowasp/clang"].map((name) =>
  join(root, "node_modules", name, "package.json"),
);
const toolchain = digest([outputFiles[0].contents, ...compilers.map((file) => readFileSync(file))]);

/** The module's bytes. `files` is as for `buildModule`, and `onCompile` is called unless they were cached. */
export async function compileCached(name, files, onCompile) {
  const cached = join(cache, `${name}-${digest([toolchain, ...Object.entries(files).flat()])}.wasm`);
  if (!existsSync(cached)) {
    onCompile?.();
    const bundle = join(cache, `toolchain-${toolchain}.mjs`);
    store(bundle, outputFiles[0].contents);
    const { buildModule } = await import(pathToFileURL(bundle));
    const { wasm, diagnostics } = await buildModule({ name, files });
    const report = diagnostics.map(
      ({ file = name, line = 1, severity, message }) => `${file}:${line}: ${severity}: ${message}`,
    );
    if (!wasm) throw new Error(`The module '${name}' does not compile:\n${report.join("\n")}`);
    report.forEach((line) => console.warn(line));
    store(cached, wasm);
  }
  return new Uint8Array(readFileSync(cached));
}
