// Points each `import()` of the library at its part, and makes it name that part if it fails.
import { readFileSync } from "node:fs";
import { basename, dirname, relative, resolve } from "node:path";
import { DYNAMIC_IMPORT, packages, stemOf } from "./parts.js";

const quote = JSON.stringify;
export const NOT_IN_WORKERD = /sqlite|wasmer/;

/**
 * The core's own files that load on demand. esbuild cuts the core wherever two of them use different pieces of it, and small
 * files compress badly and load slowly. So each is made to import all of the core.
 */
const LOADED_BY_CORE =
  /runtime.(embed.sandbox.(sandbox|pool)|engine.*(precompiled|region-compiler)|modules.bundled.cli|native.*(bound-module|metered-code|wasi.was\w+|debug-info|sha256)|stdlib.*(computing|extended|interruptible))\.ts$/;

export function inParts(platform, file) {
  return quote(`${platform === "browser" ? "." : "../browser"}/parts/${file}`);
}

function importPackage(platform, name) {
  const own = `import(${inParts(platform, `${stemOf(name)}.js`)}).then((part) => part.default)`;
  if (name !== "@wasmer/wasi") return own;
  // A MemFS works only with the application's own copy. That copy names a file which it lacks, and stops webpack.
  return `import(/* webpackIgnore: true */ ${quote(name)}).catch(() => ${own})`;
}

/** An expression that loads a package or a binary. */
export function loadPart({ platform, borrows }, name) {
  if (borrows) return `$borrow(${quote(name)})`;
  if (platform === "workerd" && NOT_IN_WORKERD.test(name)) {
    const remedy = "It compiles WebAssembly as it runs, which workerd forbids";
    return `Promise.reject().catch($cannotLoad(${quote(name)}, ${quote(remedy)}))`;
  }
  const loading = !name.endsWith(".wasm")
    ? importPackage(platform, name)
    : platform === "workerd"
      ? `import("./wasm/${basename(name)}.js")`
      : `import(${inParts(platform, `${stemOf(name)}.js`)})`;
  return `${loading}.catch($cannotLoad(${quote(name)}))`;
}

function rewrite(target, file, text) {
  return text.replace(DYNAMIC_IMPORT, (written, specifier) => {
    if (packages.includes(specifier)) return loadPart(target, specifier);
    if (specifier.endsWith(".base64.js"))
      return loadPart(target, basename(specifier).replace("base64.js", "wasm"));
    const name = relative("runtime", resolve(dirname(file), specifier)).replaceAll("\\", "/");
    return `${written}.catch($cannotLoad(${quote(name)}))`;
  });
}

/**
 * `target` has the `platform`, and whether the bundle `splits` into files, or `borrows` its parts as a sandbox's worker does.
 * `carried` is the text to use for files of runtime/host/carried/, by their names.
 */
export function onDemand(target, carried) {
  const from = (file) => quote(resolve("runtime/host", file));
  const prelude =
    `import { cannotLoad as $cannotLoad } from ${from("parts.ts")};` +
    (target.borrows ? `import { borrow as $borrow } from ${from("lending.ts")};` : "");
  return {
    name: "on-demand",
    setup({ onLoad, onResolve }) {
      onLoad({ filter: /runtime.host.carried./ }, ({ path }) => {
        const contents = carried[basename(path, ".ts")];
        return contents && { contents: prelude + contents };
      });
      onLoad({ filter: /runtime.(analysis|embed|engine|modules|native|stdlib|tools).*\.ts$/ }, ({ path }) => {
        const text = readFileSync(path, "utf8");
        const core = target.splits && LOADED_BY_CORE.test(path) ? `import ${from("../embed/index.ts")};` : "";
        const contents = core + rewrite(target, path, text);
        return contents === text ? undefined : { contents: prelude + contents, loader: "ts" };
      });
      onResolve({ filter: /^(\.|\.\.\/browser)\/(parts|wasm)\/|^@wasmer\/wasi$/ }, () => ({
        external: true,
      }));
      // The compilers are optional, and the application's bundler decides what to do about them.
      onResolve({ filter: /^[^.#/]/ }, ({ importer }) =>
        /runtime.(cli|toolchain)/.test(importer) ? { external: true } : undefined,
      );
    },
  };
}
