// The .wasm files of the packages that builtins are built on. The build finds their specifiers in this folder's source.
import { readPackageFile } from "#platform";
import { binaries } from "../host/carried/binaries.js";
import { cannotLoad, forbidsWasm, partFailure, WASM_REMEDY } from "../host/parts.js";
import { fromBase64 } from "../native/binary/base64.js";

type Bytes = Uint8Array<ArrayBuffer>;

async function load(specifier: string): Promise<Bytes | WebAssembly.Module> {
  const carried = (await binaries[specifier]?.())?.default;
  if (typeof carried === "object") return carried;
  if (forbidsWasm()) throw partFailure(specifier, undefined, WASM_REMEDY);
  if (carried === undefined) return readPackageFile(specifier) as Bytes;
  return (await import("fflate")).inflateSync(fromBase64(carried)) as Bytes;
}

export async function packageModule(specifier: string): Promise<WebAssembly.Module> {
  const binary = await load(specifier).catch(cannotLoad(specifier));
  return binary instanceof WebAssembly.Module ? binary : WebAssembly.compile(binary);
}

/** For a binary that is rewritten before it runs, which workerd's bundle therefore leaves out. */
export async function packageBytes(specifier: string): Promise<Bytes> {
  return (await load(specifier).catch(cannotLoad(specifier))) as Bytes;
}
