import { fail } from "../syntax/errors.js";
import { native, type Builtin } from "../values/builtin.js";
import type { List } from "../values/list.js";
import { int, isSmallInt, type Int } from "../values/numbers.js";
import { decodeBase64, encodeBase64 } from "./support/base64.js";
import { METERED } from "./support/options.js";
import { rewrite } from "./support/rewrite.js";
import { toBytes } from "./support/utf8.js";

const WORD = 2 ** 32;
const POWERS_OF_TWO = Array.from({ length: 64 }, (_, exponent) => 2 ** exponent);

/** Works on the two halves of ints that are held as numbers, since BigInt is many times slower. */
function bitwise(
  name: string,
  doc: string,
  onWords: (a: number, b: number) => number,
  onBigInts: (a: bigint, b: bigint) => bigint,
): Builtin {
  const body = (a: Int, b: Int): Int => {
    if (typeof a === "number" && typeof b === "number") {
      const result = onWords(Math.floor(a / WORD), Math.floor(b / WORD)) * WORD + (onWords(a, b) >>> 0);
      if (isSmallInt(result)) return result;
    }
    return int(onBigInts(BigInt(a), BigInt(b)));
  };
  return native(`${name as "f"}(left: int64, right: int64) -> int`, doc, body, METERED);
}

function shiftFactor(name: string, places: number): number {
  return (
    POWERS_OF_TWO[places] ?? fail("INVALID_ARGUMENT", `${name}() expects a shift amount between 0 and 63`)
  );
}

function shiftLeft(value: Int, places: number): Int {
  const product = Number(value) * shiftFactor("bit_shl", places);
  return isSmallInt(product) ? product : int(BigInt.asIntN(64, BigInt(value) << BigInt(places)));
}

function shiftRight(value: Int, places: number): Int {
  const factor = shiftFactor("bit_shr", places);
  return typeof value === "number" ? Math.floor(value / factor) : int(value >> BigInt(places));
}

function bytes({ items }: List): Uint8Array {
  const misfit = (items as Int[]).find((item) => item < 0 || item > 255);
  if (misfit !== undefined)
    fail("INVALID_ARGUMENT", `bytes() requires integers in range 0-255, got ${misfit}`);
  return new Uint8Array(items as number[]);
}

function percentEncode(text: string): string {
  return rewrite(text, /[^A-Za-z0-9._~-]/gu, ([character]) => {
    const code = character.charCodeAt(0);
    if (code < 0x80) return `%${code.toString(16).toUpperCase().padStart(2, "0")}`;
    return encodeURIComponent(/\p{Surrogate}/u.test(character) ? "\ufffd" : character);
  });
}

export const binary = [
  native("bytes(items: int[]) -> bytes", "Bytes with these values, each from 0 to 255.", bytes),
  bitwise(
    "bit_and",
    "The bits that both ints have.",
    (a, b) => a & b,
    (a, b) => a & b,
  ),
  bitwise(
    "bit_or",
    "The bits that either int has.",
    (a, b) => a | b,
    (a, b) => a | b,
  ),
  bitwise(
    "bit_xor",
    "The bits that just one of the ints has.",
    (a, b) => a ^ b,
    (a, b) => a ^ b,
  ),
  native(
    "bit_not(value: int64) -> int",
    "The int with all 64 bits flipped.",
    (value) => (typeof value === "number" && isSmallInt(-1 - value) ? -1 - value : int(~BigInt(value))),
    METERED,
  ),
  native(
    "bit_shl(value: int64, places: int) -> int",
    "Shifts left by 0 to 63 places. Bits past the 64th are lost.",
    shiftLeft,
    METERED,
  ),
  native(
    "bit_shr(value: int64, places: int) -> int",
    "Shifts right by 0 to 63 places, keeping the sign.",
    shiftRight,
    METERED,
  ),
  native("encode_base64(data: string | bytes) -> string", "Standard Base64, with padding.", (data) =>
    encodeBase64(toBytes(data)),
  ),
  native("decode_base64(text: string) -> bytes", "The bytes of standard, padded Base64.", (text) =>
    decodeBase64(text, "Base64 decode error"),
  ),
  native(
    "encode_uri_component(text: string) -> string",
    "Percent-encodes all but ASCII letters, digits and `-._~`.",
    percentEncode,
  ),
];
