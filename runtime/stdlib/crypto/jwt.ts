import { fail, ScriptError } from "../../syntax/errors.js";
import { native } from "../../values/builtin.js";
import { Dict } from "../../values/dict.js";
import { isNumber, toDouble } from "../../values/numbers.js";
import type { Value } from "../../values/value.js";
import { parseJson } from "../json/parse.js";
import { toJson } from "../json/write.js";
import { decodeBase64, encodeBase64 } from "../support/base64.js";
import { rewrite } from "../support/rewrite.js";
import { decodeUtf8, toBytes } from "../support/utf8.js";
import { hmac, hmacSha256, sha2 } from "./hashes.js";

const OPTIONS = { needs: [sha2, hmac] };
const HEADER = '{"typ":"JWT","alg":"HS256"}';
/** For clocks that disagree. */
const LEEWAY_SECONDS = 60;
const SWAPPED: Record<string, string> = { "+": "-", "/": "_", "=": "", "-": "+", _: "/" };

function invalid(reason: string): never {
  fail("INVALID_DATA", `JWT decoding error: ${reason}`);
}

function encodePart(data: string | Uint8Array): string {
  return rewrite(encodeBase64(toBytes(data)), /[+/=]/g, ([digit]) => SWAPPED[digit]);
}

/** Gives undefined in place of an error about the data. */
function unlessInvalid<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (thrown) {
    if (thrown instanceof ScriptError && thrown.kind === "INVALID_DATA") return undefined;
    throw thrown;
  }
}

function decodePart(part: string): Dict {
  const standard = rewrite(part, /[-_]/g, ([digit]) => SWAPPED[digit]).padEnd(
    Math.ceil(part.length / 4) * 4,
    "=",
  );
  const value = unlessInvalid(() => parseJson(decodeUtf8(decodeBase64(standard, "JWT")) ?? ""));
  return value instanceof Dict ? value : invalid("InvalidToken");
}

/** Takes the same time wherever the two differ. */
function sameSignature(given: string, right: string): boolean {
  let difference = given.length ^ right.length;
  for (let i = 0; i < right.length; i++) difference |= given.charCodeAt(i) ^ right.charCodeAt(i);
  return difference === 0;
}

function encode(claims: Dict, key: string): string {
  const signed = `${encodePart(HEADER)}.${encodePart(toJson(claims))}`;
  return `${signed}.${encodePart(hmacSha256(key, signed))}`;
}

function decode(token: string, key: string): Dict {
  const parts = token.split(".", 4);
  if (parts.length !== 3) invalid("InvalidToken");
  const [header, claims, signature] = parts;
  if (decodePart(header).get("alg") !== "HS256") invalid("InvalidAlgorithm");
  if (!sameSignature(signature, encodePart(hmacSha256(key, `${header}.${claims}`))))
    invalid("InvalidSignature");
  const decoded = decodePart(claims);
  // There is no audience to compare, so a token that names one is not for this program.
  return decoded.has("aud") ? invalid("InvalidAudience") : decoded;
}

function isCurrent(expiry: Value | undefined): boolean {
  return expiry === undefined || (isNumber(expiry) && toDouble(expiry) >= Date.now() / 1000 - LEEWAY_SECONDS);
}

function verify(token: string, key: string): boolean {
  const claims = unlessInvalid(() => decode(token, key));
  return claims !== undefined && isCurrent(claims.get("exp"));
}

export const jwt = [
  native(
    "jwt_encode(claims: dict, key: string) -> string",
    "A JSON Web Token signed with HS256.",
    encode,
    OPTIONS,
  ),
  native(
    "jwt_decode(token: string, key: string) -> dict",
    "The claims of a token with the right signature and no `aud`. It may have expired.",
    decode,
    OPTIONS,
  ),
  native(
    "jwt_verify(token: string, key: string) -> bool",
    "Whether `jwt_decode` takes the token, and its `exp`, if any, is at most a minute past.",
    verify,
    OPTIONS,
  ),
];
