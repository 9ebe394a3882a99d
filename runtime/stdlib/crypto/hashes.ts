import { native } from "../../values/builtin.js";
import { spend } from "../../values/meter.js";
import { Lazy } from "../lazy.js";
import { toBytes } from "../support/utf8.js";

export const sha2 = new Lazy(() => import("@noble/hashes/sha2.js"), "@noble/hashes/sha2.js");
export const hmac = new Lazy(() => import("@noble/hashes/hmac.js"), "@noble/hashes/hmac.js");
export const legacy = new Lazy(() => import("@noble/hashes/legacy.js"), "@noble/hashes/legacy.js");

const CHUNK = 65_536;
const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));

export interface Hasher {
  update(bytes: Uint8Array): unknown;
  digest(): Uint8Array;
}

/** Hashes a piece at a time, so that the limits can stop it. */
function digest(hasher: Hasher, data: string | Uint8Array): Uint8Array {
  const bytes = toBytes(data);
  for (let start = 0; start < bytes.length; start += CHUNK) {
    const chunk = bytes.subarray(start, start + CHUNK);
    spend(64 + chunk.length);
    hasher.update(chunk);
  }
  return hasher.digest();
}

export function hex(bytes: Uint8Array): string {
  return bytes.reduce((digits, byte) => digits + HEX[byte], "");
}

export function sha256(data: string | Uint8Array): Uint8Array {
  return digest(sha2.exports.sha256.create(), data);
}

export function hmacSha256(key: string | Uint8Array, message: string | Uint8Array): Uint8Array {
  const { sha256: hash } = sha2.exports;
  const keyBytes = toBytes(key);
  // HMAC begins by hashing a long key. Doing that here lets the limits stop it.
  return digest(
    hmac.exports.hmac.create(hash, keyBytes.length > hash.blockLen ? sha256(keyBytes) : keyBytes),
    message,
  );
}

export const hashes = [
  native(
    "sha256(data: string | bytes) -> string",
    "The SHA-256 digest in hexadecimal.",
    (data) => hex(sha256(data)),
    { needs: [sha2] },
  ),
  native(
    "md5(data: string | bytes) -> string",
    "The MD5 digest in hexadecimal. It is for checksums, not for security.",
    (data) => hex(digest(legacy.exports.md5.create(), data)),
    { needs: [legacy] },
  ),
  native(
    "hmac_sha256(key: string | bytes, message: string | bytes) -> string",
    "The HMAC-SHA-256 tag in hexadecimal.",
    (key, message) => hex(hmacSha256(key, message)),
    { needs: [sha2, hmac] },
  ),
];
