// RSA keys as PEM text: SubjectPublicKeyInfo for a public key, and PKCS #8 for a private one.
import { fail } from "../../syntax/errors.js";
import { decodeBase64, encodeBase64 } from "../support/base64.js";
import { hex } from "./hashes.js";

const INTEGER = 0x02;
const BIT_STRING = 0x03;
const OCTET_STRING = 0x04;
const SEQUENCE = 0x30;
/** The contents of the AlgorithmIdentifier for rsaEncryption. */
const RSA_ALGORITHM = [0x06, 0x09, 0x2a, 0x86, 0x48, 0x86, 0xf7, 0x0d, 0x01, 0x01, 0x01, 0x05, 0x00];
/** These bound the time that one operation takes. */
const MIN_BITS = 512n;
const MAX_BITS = 4096n;
const MAX_PEM_LENGTH = 16_384;

type Kind = "public" | "private";

function bigEndian(value: bigint): number[] {
  return value < 256n ? [Number(value)] : [...bigEndian(value >> 8n), Number(value & 255n)];
}

function element(tag: number, ...parts: number[][]): number[] {
  const contents = parts.flat();
  const length = bigEndian(BigInt(contents.length));
  return [tag, ...(contents.length < 128 ? [] : [0x80 + length.length]), ...length, ...contents];
}

function integer(value: bigint): number[] {
  const bytes = bigEndian(value);
  return element(INTEGER, bytes[0] < 128 ? [] : [0], bytes);
}

function armor(kind: Kind, der: number[]): string {
  const label = `${kind.toUpperCase()} KEY`;
  const lines = encodeBase64(new Uint8Array(der)).replace(/.{1,64}/g, "$&\n");
  return `-----BEGIN ${label}-----\n${lines}-----END ${label}-----\n`;
}

export function writePublicKey(n: bigint, e: bigint): string {
  const key = element(BIT_STRING, [0], element(SEQUENCE, integer(n), integer(e)));
  return armor("public", element(SEQUENCE, element(SEQUENCE, RSA_ALGORITHM), key));
}

/** `numbers` are those of PKCS #1, from the modulus to the coefficient. */
export function writePrivateKey(numbers: bigint[]): string {
  const key = element(OCTET_STRING, element(SEQUENCE, integer(0n), ...numbers.map(integer)));
  return armor("private", element(SEQUENCE, integer(0n), element(SEQUENCE, RSA_ALGORITHM), key));
}

function invalid(kind: Kind, problem: string): never {
  fail("INVALID_DATA", `Invalid RSA ${kind} key: ${problem}`);
}

class DerReader {
  constructor(
    private rest: Uint8Array,
    private readonly kind: Kind,
  ) {}

  /** Passes an element, and gives a reader of its contents. */
  enter(tag: number, skipped = 0): DerReader {
    const [found, first] = this.rest;
    const start = first < 128 ? 2 : first - 126;
    const length =
      first < 128 ? first : this.rest.subarray(2, start).reduce((sum, byte) => sum * 256 + byte, 0);
    if (found !== tag || !(start + length <= this.rest.length))
      invalid(this.kind, "its contents are damaged");
    const contents = this.rest.subarray(start + skipped, start + length);
    this.rest = this.rest.subarray(start + length);
    return new DerReader(contents, this.kind);
  }

  integer(): bigint {
    return BigInt(`0x0${hex(this.enter(INTEGER).rest)}`);
  }

  algorithm(): void {
    if (this.enter(SEQUENCE).rest.join() !== RSA_ALGORITHM.join())
      invalid(this.kind, "it is for another algorithm");
  }

  modulusAndExponent(): { n: bigint; e: bigint } {
    const [n, e] = [this.integer(), this.integer()];
    if (n >> (MIN_BITS - 1n) === 0n || n >> MAX_BITS > 0n)
      invalid(this.kind, `it must have ${MIN_BITS} to ${MAX_BITS} bits`);
    return e < 3n || e >> 33n > 0n ? invalid(this.kind, "its exponent is out of range") : { n, e };
  }
}

function unarmor(kind: Kind, pem: string): DerReader {
  const label = `${kind.toUpperCase()} KEY`;
  const pattern = new RegExp(`-----BEGIN ${label}-----([^-]*)-----END ${label}-----`);
  const body =
    pattern.exec(pem.slice(0, MAX_PEM_LENGTH))?.[1] ??
    invalid(kind, `expected PEM text that starts with -----BEGIN ${label}-----`);
  return new DerReader(decodeBase64(body.replace(/\s/g, ""), `Invalid RSA ${kind} key`), kind).enter(
    SEQUENCE,
  );
}

export function readPublicKey(pem: string): { n: bigint; e: bigint } {
  const info = unarmor("public", pem);
  info.algorithm();
  return info.enter(BIT_STRING, 1).enter(SEQUENCE).modulusAndExponent();
}

export function readPrivateKey(pem: string): { n: bigint; d: bigint } {
  const info = unarmor("private", pem);
  info.enter(INTEGER);
  info.algorithm();
  const key = info.enter(OCTET_STRING).enter(SEQUENCE);
  key.enter(INTEGER);
  const { n } = key.modulusAndExponent();
  const d = key.integer();
  return d > 0n && d < n ? { n, d } : invalid("private", "its exponent is out of range");
}
