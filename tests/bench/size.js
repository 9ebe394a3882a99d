// What a page downloads for Scruff, minified and gzipped.
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";

export async function measure() {
  const { outputFiles, metafile } = await build({
    absWorkingDir: fileURLToPath(new URL("../..", import.meta.url)),
    entryPoints: ["dist/browser/index.js"],
    outdir: "bundle",
    bundle: true,
    splitting: true,
    minify: true,
    format: "esm",
    metafile: true,
    write: false,
    logLevel: "error",
  });
  const { outputs } = metafile;
  const chunkOf = (name) =>
    Object.keys(outputs).find((path) => outputs[path].entryPoint?.startsWith(`dist/browser/${name}`));

  /** These chunks, and all that they import at once. */
  function kilobytes(...names) {
    const paths = new Set(names.map(chunkOf));
    for (const path of paths)
      for (const { kind, path: next } of outputs[path].imports)
        if (kind === "import-statement") paths.add(next);
    const contents = Array.from(
      paths,
      (path) => outputFiles.find((file) => file.path.replaceAll("\\", "/").endsWith(path)).contents,
    );
    return contents.reduce((sum, bytes) => sum + gzipSync(bytes).length, 0) / 1000;
  }

  return [
    {
      measure: "Core runtime in a browser, gzipped",
      value: kilobytes("index"),
      unit: "KB",
      target: "at most 100",
    },
    { measure: "With the optimiser", value: kilobytes("index", "region-compiler"), unit: "KB" },
    {
      measure: "With that, and modules under limits and WASI",
      value: kilobytes("index", "region-compiler", "metered-code", "wasi"),
      unit: "KB",
    },
  ];
}
