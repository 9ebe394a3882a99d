import { fail } from "../syntax/errors.js";

function missing(): never {
  fail("MODULE_NOT_FOUND", "A bundled module could not be loaded", "In a checkout, run `npm run build`.");
}

// Each is a chunk of its own. With the `catch`, esbuild also bundles the runtime before they are built.
const CHUNKS = {
  hash: () => import("../../dist/modules/hash.base64.js").catch(missing),
  lanczos: () => import("../../dist/modules/lanczos.base64.js").catch(missing),
  text: () => import("../../dist/modules/text.base64.js").catch(missing),
  trie: () => import("../../dist/modules/trie.base64.js").catch(missing),
  vec: () => import("../../dist/modules/vec.base64.js").catch(missing),
};

/** The bytes of a module in modules-as/ or modules-c/. */
export async function loadBundled(name: keyof typeof CHUNKS): Promise<Uint8Array> {
  const text = atob((await CHUNKS[name]()).default);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** Those that scripts may import. The rest serve the standard library. */
export const bundledModules: ReadonlyMap<string, () => Promise<Uint8Array>> = new Map(
  (["hash", "text", "trie", "vec"] as const).map((name) => [name, () => loadBundled(name)]),
);
