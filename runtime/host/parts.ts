// What is said of a part of Scruff that was to load on demand, and did not.
import { ScriptError } from "../syntax/errors.js";

const REDEPLOY =
  "Check the connection, and that all of Scruff's files, or all that the bundler wrote, were deployed";

/** Why a host that refuses every binary does so, and what to do. */
export const WASM_REMEDY =
  "A page's policy must allow 'wasm-unsafe-eval', and workerd takes only the modules that `scruff compile` wrote";

export function forbidsWasm(): boolean {
  try {
    new WebAssembly.Module(new Uint8Array([0, 0x61, 0x73, 0x6d, 1, 0, 0, 0]));
    return false;
  } catch {
    return true;
  }
}

export function partFailure(name: string, thrown?: unknown, remedy = REDEPLOY): ScriptError {
  if (thrown instanceof ScriptError) return thrown;
  const hint = thrown instanceof Error ? thrown.message.split("\n")[0] : undefined;
  // Some parts compile a small module as they load.
  const advice = hint?.includes(WASM_REMEDY) ? WASM_REMEDY : remedy;
  return new ScriptError("IO", `Part of Scruff could not be loaded: ${name}. ${advice}`, { hint });
}

/** The build puts this on every `import()`, since each host and bundler reports a missing file in its own way. */
export function cannotLoad(name: string, remedy?: string): (thrown?: unknown) => never {
  return (thrown) => {
    throw partFailure(name, thrown, remedy);
  };
}
