import { RuntimeBuilder } from "./builder.js";
import type { Runtime } from "./runtime.js";

export interface TestRuntime extends Runtime {
  /** All that it has printed, on either stream. */
  readonly output: string;
}

/**
 * A runtime that can import the module in `folder`, which is either the module's own folder or one that holds
 * its .wasm. `configure` may add natives, grants and limits.
 */
export async function createTestRuntime(
  folder: string | URL = ".",
  configure?: (builder: RuntimeBuilder) => void,
): Promise<TestRuntime> {
  const path = folder instanceof URL ? decodeURIComponent(folder.pathname).replace(/^\/(?=\w:)/, "") : folder;
  let output = "";
  const builder = new RuntimeBuilder()
    .withModulePath(path, `${path}/bin`)
    .withOutput((text) => (output += text));
  configure?.(builder);
  return Object.defineProperty(await builder.build(), "output", { get: () => output }) as TestRuntime;
}
