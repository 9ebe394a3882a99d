import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { createLogger, defineConfig } from "vite";

const root = fileURLToPath(new URL(".", import.meta.url));
const cache = join(root, "../node_modules/.cache/scruff");

/** Stores clang's files gzipped, for src/tools/worker.ts to inflate. Their names hold a hash of their contents. */
const gzipClang = {
  name: "gzip-clang",
  enforce: "post",
  generateBundle(_, bundle) {
    mkdirSync(cache, { recursive: true });
    for (const [name, { source }] of Object.entries(bundle)) {
      if (!basename(name).startsWith("llvm")) continue;
      const cached = join(cache, `${basename(name)}.gzip`);
      if (!existsSync(cached)) writeFileSync(cached, gzipSync(source));
      delete bundle[name];
      // Some hosts serve `.gz` with a Content-Encoding, and others without.
      this.emitFile({ type: "asset", fileName: `${name}.gzip`, source: readFileSync(cached) });
    }
  },
};

// The compilers import Node's modules on paths that a browser never takes, and are slow to bundle.
const logger = createLogger("warn");
const { warn } = logger;
logger.warn = (message, options) =>
  /externalized for browser|PLUGIN_TIMINGS/.test(message) || warn(message, options);

// The runtime falls back on its own copy. The package's is only for an application that shares a MemFS.
const external = ["@wasmer/wasi"];

export default defineConfig(({ command }) => ({
  root,
  base: "./",
  plugins: [gzipClang],
  customLogger: command === "build" ? logger : undefined,
  worker: { format: "es", rolldownOptions: { external } },
  // These find their binaries beside their own files.
  optimizeDeps: {
    exclude: ["@yowasp/clang", "@sqlite.org/sqlite-wasm"],
    entries: ["index.html", "manual.html", "src/tools/worker.ts"],
  },
  build: {
    rolldownOptions: { external, input: [join(root, "index.html"), join(root, "manual.html")] },
    assetsInlineLimit: 0,
    reportCompressedSize: false,
    chunkSizeWarningLimit: Infinity,
  },
}));
