import { bundledModules } from "../../native/bundled.js";

/** The bundled modules that are written in Ruff. Each is a chunk of its own, and a string, so that no bundler needs a loader for it. */
export const bundledSources: ReadonlyMap<string, () => Promise<{ source: string }>> = new Map([
  ["cli", () => import("./cli.js")],
]);

/** The names that can be imported with no file. */
export const BUILT_IN_MODULES = [...bundledModules.keys(), ...bundledSources.keys(), "FFI"];
