import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { findToolchain } from "../../runtime/cli/module/languages/rust/toolchain.js";
import { ROOT, runCli } from "../support/run.js";

const CACHE = join(ROOT, "node_modules/.cache/scruff/rust");
const toolchain = findToolchain(ROOT);

/** Without Rust for WebAssembly its tests are skipped loudly, and under CI they fail. */
export const lacksRust = typeof toolchain === "string" && process.env.CI !== "true";
if (lacksRust) console.warn(`Skipping the tests of the Rust SDK. ${toolchain}`);

/** All the crates share one build of the SDK, and one that has not changed is not built again. */
export async function buildCrate(name, source, ...flags) {
  const folder = join(CACHE, name);
  const manifest = `[package]\nname = "${name}"\nversion = "0.1.0"\nedition = "2021"
    [lib]\ncrate-type = ["cdylib"]\npath = "lib.rs"
    [dependencies]\nscruff = { path = ${JSON.stringify(join(ROOT, "wasm-abi/rust"))} }
    [profile.release]\nopt-level = 1\nstrip = "debuginfo"
    [workspace]`;
  mkdirSync(folder, { recursive: true });
  for (const [path, text] of Object.entries({ "Cargo.toml": manifest, "lib.rs": source })) {
    const file = join(folder, path);
    if (!existsSync(file) || readFileSync(file, "utf8") !== text) writeFileSync(file, text);
  }
  const env = { CARGO_TARGET_DIR: join(CACHE, "target") };
  const { stdout, stderr } = await runCli(["module", "build", folder, "--json", ...flags], {
    env,
    timeout: 300_000,
  });
  if (!stdout) throw new Error(stderr);
  const { output, diagnostics } = JSON.parse(stdout);
  return {
    wasm: output ? new Uint8Array(readFileSync(output)) : undefined,
    diagnostics: diagnostics.filter(({ severity }) => severity !== "note"),
  };
}

/** A file of tests/sdk/modules, which must build without a warning. */
export async function compileRust(name, ...flags) {
  const source = readFileSync(join(ROOT, `tests/sdk/modules/${name}.rs`), "utf8");
  const { wasm, diagnostics } = await buildCrate(name, source, ...flags);
  if (diagnostics.length > 0) throw new Error(JSON.stringify(diagnostics, null, 2));
  return wasm;
}
