import { execFileSync } from "node:child_process";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const NAMES = ["lua", "toml", "zstd"];

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const SCRUFF = [process.execPath, join(ROOT, "dist/node/cli.cjs")];

export function run(cwd, program, ...args) {
  return execFileSync(program, args, { cwd, encoding: "utf8", stdio: "pipe" });
}

/** Copies an example to `folder`, less anything that was fetched or built in place, and fetches its library. */
export function prepare(folder, name) {
  cpSync(join(ROOT, "examples/libraries"), folder, {
    recursive: true,
    filter: (path) => !/libraries.\w+.(bin|lib)$/.test(path),
  });
  run(folder, process.execPath, "fetch.mjs", name);
}
