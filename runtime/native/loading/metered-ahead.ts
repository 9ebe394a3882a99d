// A binary may come with its metered form, made by `scruff compile` or the build. workerd can run no other.
import { fromBase64 } from "../binary/base64.js";

/** Compiled by the platform, or in base64. */
export type MeteredAhead = WebAssembly.Module | string;

const forms = new WeakMap<Uint8Array, MeteredAhead>();

/** The binary's bytes, by which `meteredAhead` then finds that form. */
export function unpackBinary(base64: string, metered?: MeteredAhead): Uint8Array {
  const bytes = fromBase64(base64);
  if (metered) forms.set(bytes, metered);
  return bytes;
}

export function meteredAhead(bytes: Uint8Array): MeteredAhead | undefined {
  return forms.get(bytes);
}
