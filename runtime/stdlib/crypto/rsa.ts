import { fail } from "../../syntax/errors.js";
import { native } from "../../values/builtin.js";
import { Dict } from "../../values/dict.js";
import type { Vm } from "../../values/vm.js";
import { Lazy } from "../lazy.js";
import { decodeBase64, encodeBase64 } from "../support/base64.js";
import { foresee } from "../support/foresee.js";
import { toBytes } from "../support/utf8.js";
import { decryptedText } from "./aes.js";
import { sha2 } from "./hashes.js";
import { readPrivateKey, readPublicKey, writePrivateKey, writePublicKey } from "./pem.js";

const rsaPackage = new Lazy(() => import("micro-rsa-dsa-dh/rsa.js"), "micro-rsa-dsa-dh/rsa.js");
const arithmetic = new Lazy(() => import("micro-rsa-dsa-dh/utils.js"), "micro-rsa-dsa-dh/utils.js");

const OPTIONS = { needs: [rsaPackage, sha2] };
const EXPONENT = 65537n;
/** What OAEP with SHA-256 adds to a message. */
const PADDING_BYTES = 66;
const PUBLIC_MS = 0.1;
const PRIVATE_MS = 5;
const HASHED_BYTES_PER_MS = 300_000;

function generateKeyPair(bits: number, vm: Vm): Dict {
  if (bits !== 2048 && bits !== 4096) fail("INVALID_ARGUMENT", "RSA key size must be 2048 or 4096 bits");
  foresee(10 * PRIVATE_MS, vm);
  // The search for primes takes a random time, and draws bytes for each test: the place to look at the clock.
  const { p, q } = rsaPackage.exports.IFCPrimes(bits, EXPONENT, undefined, undefined, (length) => {
    vm.meter.checkClock();
    return crypto.getRandomValues(new Uint8Array(length));
  });
  const { invert } = arithmetic.exports;
  const d = invert(EXPONENT, (p - 1n) * (q - 1n));
  return Dict.of({
    private: writePrivateKey([p * q, EXPONENT, d, p, q, d % (p - 1n), d % (q - 1n), invert(q, p)]),
    public: writePublicKey(p * q, EXPONENT),
  });
}

function oaep(): ReturnType<typeof rsaPackage.exports.OAEP> {
  const { OAEP, mgf1 } = rsaPackage.exports;
  return OAEP(sha2.exports.sha256, mgf1(sha2.exports.sha256));
}

function encrypt(plaintext: string, pem: string, vm: Vm): string {
  const key = readPublicKey(pem);
  const bytes = toBytes(plaintext);
  const room = Math.ceil(key.n.toString(16).length / 2) - PADDING_BYTES;
  if (bytes.length > room) {
    fail(
      "INVALID_ARGUMENT",
      "RSA encryption failed: message too long",
      `This key encrypts at most ${room} bytes.`,
    );
  }
  foresee(PUBLIC_MS, vm);
  return encodeBase64(oaep().encrypt(key, bytes));
}

function decrypt(message: string, pem: string, vm: Vm): string {
  const key = readPrivateKey(pem);
  const ciphertext = decodeBase64(message, "Invalid base64 ciphertext");
  foresee(PRIVATE_MS, vm);
  let plaintext: Uint8Array;
  try {
    plaintext = oaep().decrypt(key, ciphertext);
  } catch {
    fail("INVALID_DATA", "RSA decryption failed: decryption error");
  }
  return decryptedText(plaintext);
}

function sign(message: string, pem: string, vm: Vm): string {
  foresee(PRIVATE_MS + message.length / HASHED_BYTES_PER_MS, vm);
  return encodeBase64(rsaPackage.exports.PKCS1_SHA256.sign(readPrivateKey(pem), toBytes(message)));
}

function verify(message: string, signature: string, pem: string, vm: Vm): boolean {
  foresee(PUBLIC_MS + message.length / HASHED_BYTES_PER_MS, vm);
  const key = readPublicKey(pem);
  return rsaPackage.exports.PKCS1_SHA256.verify(
    key,
    toBytes(message),
    decodeBase64(signature, "Invalid base64 signature"),
  );
}

export const rsa = [
  native(
    "rsa_generate_keypair(bits: int) -> dict",
    "`{private, public}` as PEM text, for a new key of 2048 or 4096 bits.",
    generateKeyPair,
    { needs: [rsaPackage, arithmetic] },
  ),
  native(
    "rsa_encrypt(plaintext: string, public_key: string) -> string",
    "Encrypts a short text with OAEP and SHA-256, and gives Base64.",
    encrypt,
    OPTIONS,
  ),
  native(
    "rsa_decrypt(message: string, private_key: string) -> string",
    "The text that `rsa_encrypt` was given.",
    decrypt,
    OPTIONS,
  ),
  native(
    "rsa_sign(message: string, private_key: string) -> string",
    "A PKCS #1 v1.5 signature with SHA-256, as Base64.",
    sign,
    OPTIONS,
  ),
  native(
    "rsa_verify(message: string, signature: string, public_key: string) -> bool",
    "Whether the signature is the key's for this message.",
    verify,
    OPTIONS,
  ),
];
