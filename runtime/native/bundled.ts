import { unpackBinary } from "./loading/metered-ahead.js";

// Each is a file of its own.
const CHUNKS = {
  hash: () => import("../../dist/modules/hash.base64.js"),
  lanczos: () => import("../../dist/modules/lanczos.base64.js"),
  text: () => import("../../dist/modules/text.base64.js"),
  trie: () => import("../../dist/modules/trie.base64.js"),
  vec: () => import("../../dist/modules/vec.base64.js"),
};

/** The bytes of a module in modules-as/ or modules-c/. */
export async function loadBundled(name: keyof typeof CHUNKS): Promise<Uint8Array> {
  const { default: base64, metered } = await CHUNKS[name]();
  return unpackBinary(base64, metered);
}

/** Those that scripts may import. The rest serve the standard library. */
export const bundledModules: ReadonlyMap<string, () => Promise<Uint8Array>> = new Map(
  (["hash", "text", "trie", "vec"] as const).map((name) => [name, () => loadBundled(name)]),
);
