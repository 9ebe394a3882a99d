// AES-256-GCM under the SHA-256 of the key. A message is Base64 of the nonce, the ciphertext and the tag.
import { fail } from "../../syntax/errors.js";
import { native } from "../../values/builtin.js";
import type { Vm } from "../../values/vm.js";
import { Lazy } from "../lazy.js";
import { aliased } from "../support/alias.js";
import { decodeBase64, encodeBase64 } from "../support/base64.js";
import { foresee } from "../support/foresee.js";
import { decodeUtf8, toBytes } from "../support/utf8.js";
import { sha2, sha256 } from "./hashes.js";

export const aesPackage = new Lazy(() => import("@noble/ciphers/aes.js"), "@noble/ciphers/aes.js");

const OPTIONS = { needs: [aesPackage, sha2] };
const NONCE_BYTES = 12;
const BYTES_PER_MS = 100_000;

function encrypt(plaintext: string, key: string, vm: Vm): string {
  foresee(plaintext.length / BYTES_PER_MS, vm);
  const nonce = crypto.getRandomValues(new Uint8Array(NONCE_BYTES));
  // The nonce is whole groups of three bytes, so the two parts can be encoded apart.
  return (
    encodeBase64(nonce) + encodeBase64(aesPackage.exports.gcm(sha256(key), nonce).encrypt(toBytes(plaintext)))
  );
}

function decrypt(message: string, key: string, vm: Vm): Uint8Array {
  const bytes = decodeBase64(message, "Invalid base64 ciphertext");
  if (bytes.length < NONCE_BYTES) fail("INVALID_DATA", "Invalid ciphertext: too short");
  foresee(bytes.length / BYTES_PER_MS, vm);
  const cipher = aesPackage.exports.gcm(sha256(key), bytes.slice(0, NONCE_BYTES));
  try {
    return cipher.decrypt(bytes.subarray(NONCE_BYTES));
  } catch {
    fail("INVALID_DATA", "AES decryption failed: the key is wrong or the message was changed");
  }
}

export function decryptedText(bytes: Uint8Array): string {
  return decodeUtf8(bytes) ?? fail("INVALID_DATA", "Decrypted data is not valid UTF-8");
}

export const aes = [
  ...aliased(
    native(
      "aes_encrypt(plaintext: string, key: string) -> string",
      "Encrypts with AES-256-GCM under the key's SHA-256, and gives Base64.",
      encrypt,
      OPTIONS,
    ),
    "aes_encrypt_bytes",
  ),
  native(
    "aes_decrypt(message: string, key: string) -> string",
    "The text that `aes_encrypt` was given. A wrong key or a changed message is an error.",
    (message, key, vm) => decryptedText(decrypt(message, key, vm)),
    OPTIONS,
  ),
  native(
    "aes_decrypt_bytes(message: string, key: string) -> string",
    "Like `aes_decrypt`, but data that is not UTF-8 is given as Base64.",
    (message, key, vm) => {
      const bytes = decrypt(message, key, vm);
      return decodeUtf8(bytes) ?? encodeBase64(bytes);
    },
    OPTIONS,
  ),
];
