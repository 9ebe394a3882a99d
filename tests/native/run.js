import { runScript } from "../support/run.js";

export const NO_LIMITS = { timeoutMs: Infinity, fuel: Infinity, maxMemoryMb: Infinity };

/** Runs a script that has `wasm` imported as `m`, and gives `{ stdout, stderr, value, error }`. */
export function withModule(wasm, script, { limits = {}, grants = {}, options } = {}) {
  return runScript(`import m\n${script}`, (builder) =>
    builder.withModule("m", wasm, options).withLimits(limits).withGrants(grants),
  );
}

/** The same, for the script's value alone. Its error is thrown. */
export async function runModule(wasm, script, settings) {
  const { value, error } = await withModule(wasm, script, settings);
  if (error) throw error;
  return value;
}
