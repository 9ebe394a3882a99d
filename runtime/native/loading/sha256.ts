import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";

/** Not `crypto.subtle`, which pages without HTTPS lack and which a synchronous load could not wait for. */
export function hexDigest(bytes: Uint8Array): string {
  return bytesToHex(sha256(bytes));
}
