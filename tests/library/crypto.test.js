// Node's OpenSSL is the other party in each exchange.
import * as crypto from "node:crypto";
import { expect, test } from "vitest";
import { runScript } from "../support/run.js";

const MESSAGE = "héllo 😀";
const OAEP = { oaepHash: "sha256" };

async function evaluate(expression, given = {}) {
  const source = `given := parse_json(input_json())\nprint(to_json(${expression}))`;
  const { stdout, error } = await runScript(source, (builder) =>
    builder.withNative("input_json", () => JSON.stringify({ message: MESSAGE, ...given })),
  );
  if (error) throw error;
  return JSON.parse(stdout);
}

test("AES messages are AES-256-GCM under the key's SHA-256", async () => {
  const key = crypto.createHash("sha256").update("key").digest();
  const ours = Buffer.from(await evaluate('aes_encrypt(given["message"], "key")'), "base64");
  const decipher = crypto
    .createDecipheriv("aes-256-gcm", key, ours.subarray(0, 12))
    .setAuthTag(ours.subarray(-16));
  expect(Buffer.concat([decipher.update(ours.subarray(12, -16)), decipher.final()]).toString()).toBe(MESSAGE);

  const nonce = Buffer.alloc(12);
  const cipher = crypto.createCipheriv("aes-256-gcm", key, nonce);
  const binary = Buffer.concat([
    nonce,
    cipher.update(Buffer.of(255)),
    cipher.final(),
    cipher.getAuthTag(),
  ]).toString("base64");
  expect(await evaluate('aes_decrypt_bytes(given["binary"], "key")', { binary })).toBe("/w==");
  await expect(evaluate('aes_decrypt(given["binary"], "key")', { binary })).rejects.toThrow(
    "not valid UTF-8",
  );
});

test("a generated RSA pair works elsewhere", async () => {
  const pair = await evaluate("rsa_generate_keypair(2048)");
  const key = crypto.createPrivateKey(pair.private);
  expect(key.asymmetricKeyDetails.modulusLength).toBe(2048);
  expect(key.export({ type: "pkcs8", format: "pem" })).toBe(pair.private);
  expect(crypto.createPublicKey(key).export({ type: "spki", format: "pem" })).toBe(pair.public);
  const [secret, signature] = await evaluate(
    '[rsa_encrypt(given["message"], given["public"]), rsa_sign(given["message"], given["private"])]',
    pair,
  );
  expect(crypto.privateDecrypt({ key, ...OAEP }, Buffer.from(secret, "base64")).toString()).toBe(MESSAGE);
  expect(signature).toBe(crypto.sign("sha256", Buffer.from(MESSAGE), key).toString("base64"));
});

test("RSA keys from elsewhere work, with CRLF too, and damaged ones are refused", async () => {
  const { publicKey, privateKey } = crypto.generateKeyPairSync("rsa", {
    modulusLength: 3072,
    publicKeyEncoding: { type: "spki", format: "pem" },
    privateKeyEncoding: { type: "pkcs8", format: "pem" },
  });
  const given = {
    public: publicKey.replaceAll("\n", "\r\n"),
    private: privateKey,
    secret: crypto.publicEncrypt({ key: publicKey, ...OAEP }, Buffer.from(MESSAGE)).toString("base64"),
    signature: crypto.sign("sha256", Buffer.from(MESSAGE), privateKey).toString("base64"),
  };
  const verify = 'rsa_verify(given["message"], given["signature"], given["public"])';
  expect(await evaluate(`[rsa_decrypt(given["secret"], given["private"]), ${verify}]`, given)).toEqual([
    MESSAGE,
    true,
  ]);
  expect(await evaluate(verify, { ...given, signature: "" })).toBe(false);

  const shortened = publicKey.split("\n").toSpliced(3, 1).join("\n");
  await expect(evaluate(verify, { ...given, public: shortened })).rejects.toThrow("its contents are damaged");
  const other = crypto.generateKeyPairSync("ed25519").publicKey.export({ type: "spki", format: "pem" });
  await expect(evaluate(verify, { ...given, public: other })).rejects.toThrow("it is for another algorithm");
});
