import { engineReason, Refusal } from "../errors.js";

export function compile(
  bytes: Uint8Array<ArrayBuffer>,
  problem = "the engine will not compile it",
): WebAssembly.Module {
  try {
    return new WebAssembly.Module(bytes);
  } catch (thrown) {
    throw new Refusal(`${problem}: ${engineReason(thrown as Error)}`);
  }
}
