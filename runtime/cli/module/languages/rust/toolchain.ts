// Finds the user's Cargo, and the WebAssembly target that its compiler has.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";

/** WASI's target has had two names. The last has no printing, clock, files or random numbers. */
const TARGETS = ["wasm32-wasip1", "wasm32-wasi", "wasm32-unknown-unknown"];
const SUFFIX = process.platform === "win32" ? ".exe" : "";
const ADD_TARGET = `rustup target add ${TARGETS[0]}`;

export interface Toolchain {
  cargo: string;
  rustc: string;
  target: string;
  /** What the user might not expect of the choice. */
  notes: string[];
}

/** It asks in the module's folder, where a rust-toolchain.toml may choose the compiler. */
function installedTarget(rustc: string, cwd: string): string | undefined {
  const { status, stdout } = spawnSync(rustc, ["--print", "sysroot"], { cwd, encoding: "utf8" });
  if (status !== 0) return undefined;
  return TARGETS.find((target) => existsSync(join(stdout.trim(), "lib", "rustlib", target, "lib")));
}

/** The first Cargo on the PATH that can make WebAssembly, or else what the user must do. */
export function findToolchain(folder: string): Toolchain | string {
  const { PATH = "", RUSTC, CARGO_BUILD_TARGET: chosen } = process.env;
  const places = PATH.split(delimiter).filter(
    (place) => isAbsolute(place) && existsSync(join(place, `cargo${SUFFIX}`)),
  );
  if (places.length === 0)
    return `Cargo is not installed. Install Rust from https://rustup.rs, then run: ${ADD_TARGET}`;
  for (const place of new Set(places)) {
    const [cargo, beside] = ["cargo", "rustc"].map((program) => join(place, program + SUFFIX));
    const rustc = RUSTC ?? (existsSync(beside) ? beside : "rustc");
    if (chosen?.startsWith("wasm32-")) return { cargo, rustc, target: chosen, notes: [] };
    const target = installedTarget(rustc, folder);
    if (!target) continue;
    const notes = [];
    if (place !== places[0])
      notes.push(`Using ${cargo}, since the Rust in ${places[0]} has no WebAssembly target (${ADD_TARGET})`);
    if (!target.includes("wasi"))
      notes.push(`Using ${target}, where a module cannot print or tell the time (${ADD_TARGET})`);
    return { cargo, rustc, target, notes };
  }
  return `Rust has no WebAssembly target installed. Install it with: ${ADD_TARGET}`;
}
