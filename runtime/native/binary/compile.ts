import { forbidsWasm, WASM_REMEDY } from "../../host/parts.js";
import { engineReason, Refusal } from "../errors.js";

export function compile(
  bytes: Uint8Array<ArrayBuffer>,
  problem = "the engine will not compile it",
): WebAssembly.Module {
  try {
    return new WebAssembly.Module(bytes);
  } catch (thrown) {
    if (forbidsWasm())
      throw new Refusal(`this host forbids compiling it. ${WASM_REMEDY}`, "See docs/hosts.md.");
    throw new Refusal(`${problem}: ${engineReason(thrown as Error)}`);
  }
}
