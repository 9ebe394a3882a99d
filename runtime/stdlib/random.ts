// A seed gives the same numbers as in Kujo, so each step below follows Rust's `rand` 0.8.
import { fail } from "../syntax/errors.js";
import { native, type BuiltinOptions } from "../values/builtin.js";
import { share } from "../values/container.js";
import { reserve } from "../values/meter.js";
import { int, isInt, toDouble, type Float, type Int } from "../values/numbers.js";
import { TextBuilder } from "../values/text.js";
import type { Vm } from "../values/vm.js";
import { Lazy } from "./lazy.js";
import { truncateToInt } from "./support/numerals.js";
import { METERED } from "./support/options.js";

const chacha = new Lazy(() => import("@noble/ciphers/chacha.js"), "@noble/ciphers/chacha.js");

const RANDOM: BuiltinOptions = { ...METERED, capability: "random" };
const ID_CHARACTERS = "abcdefghijklmnopqrstuvwxyz0123456789";
const POOL_BYTES = 4096;
const BLOCK_BYTES = 64;

/** Stretches 64 bits to a key with the PCG32 generator. */
function keyFrom(seed: bigint): Uint8Array {
  const key = new DataView(new ArrayBuffer(32));
  for (let offset = 0, state = seed; offset < key.byteLength; offset += 4) {
    state = BigInt.asUintN(64, state * 6364136223846793005n + 11634580027462260723n);
    const word = Number(BigInt.asUintN(32, ((state >> 18n) ^ state) >> 27n));
    const turn = Number(state >> 59n);
    key.setUint32(offset, (word >>> turn) | (word << (32 - turn)), true);
  }
  return new Uint8Array(key.buffer);
}

/** The system's secure randomness, or after `seed` the ChaCha12 stream. */
class Generator {
  private readonly bytes = new Uint8Array(POOL_BYTES);
  private readonly pool = new DataView(this.bytes.buffer);
  private used = POOL_BYTES;
  private key: Uint8Array | undefined;
  private block = 0;

  seed(key: Uint8Array | undefined): void {
    this.key = key;
    this.block = 0;
    this.used = POOL_BYTES;
  }

  fraction(): number {
    const at = this.draw();
    return (this.pool.getUint32(at + 4, true) * 2 ** 21 + (this.pool.getUint32(at, true) >>> 11)) / 2 ** 53;
  }

  /** From 0 up to `count`, which is at most 2^64, with every value as likely. */
  below(count: bigint): bigint {
    const fair = count << BigInt(Math.max(0, 64 - count.toString(2).length));
    for (;;) {
      const product = this.pool.getBigUint64(this.draw(), true) * count;
      if (BigInt.asUintN(64, product) < fair) return product >> 64n;
    }
  }

  /** The offset of eight fresh bytes. */
  private draw(): number {
    if (this.used === POOL_BYTES) {
      if (this.key)
        chacha.exports.chacha12(this.key, new Uint8Array(12), this.bytes.fill(0), this.bytes, this.block);
      else crypto.getRandomValues(this.bytes);
      this.block += POOL_BYTES / BLOCK_BYTES;
      this.used = 0;
    }
    return (this.used += 8) - 8;
  }
}

const createGenerator = (): Generator => new Generator();

function pick<T>(choices: { length: number; at(index: number): T | undefined }, vm: Vm): T {
  return choices.at(Number(vm.state(createGenerator).below(BigInt(choices.length)))) as T;
}

function exactly(value: Int | Float): bigint {
  return BigInt(isInt(value) ? (value as Int) : truncateToInt(toDouble(value)));
}

function randomInt(min: Int | Float, max: Int | Float, vm: Vm): Int {
  if (!Number.isFinite(toDouble(min)) || !Number.isFinite(toDouble(max))) {
    fail("INVALID_ARGUMENT", "random_int requires finite number arguments");
  }
  const low = exactly(min);
  const count = exactly(max) - low + 1n;
  if (count <= 0n) fail("INVALID_ARGUMENT", "random_int min must be less than or equal to max");
  return int(low + vm.state(createGenerator).below(count));
}

function randomId(length: number, vm: Vm): string {
  if (length < 0) fail("INVALID_ARGUMENT", "random_id length must be >= 0");
  reserve(length);
  const out = new TextBuilder();
  for (let i = 0; i < length; i++) out.add(pick(ID_CHARACTERS, vm));
  return out.finish();
}

/** `crypto.randomUUID` is missing from pages that are not served securely. */
function uuid(): string {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  bytes[6] = 0x40 | (bytes[6] & 0x0f);
  bytes[8] = 0x80 | (bytes[8] & 0x3f);
  const digits = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  return digits.replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

export const random = [
  native(
    "random() -> float",
    "A float from 0 up to 1.",
    (vm) => vm.state(createGenerator).fraction(),
    RANDOM,
  ),
  native(
    "random_int(min: number, max: number) -> int",
    "An int from `min` to `max`, both included.",
    randomInt,
    RANDOM,
  ),
  native(
    "random_choice(items: array) -> any",
    "One of the items, or 0 if there are none.",
    (list, vm) => (list.length > 0 ? share(pick(list, vm)) : 0),
    RANDOM,
  ),
  native("random_id(length: int) -> string", "Random lower-case letters and digits.", randomId, RANDOM),
  native("uuid_v4() -> string", "A random UUID. The seed does not affect it.", uuid, RANDOM),
  native(
    "set_random_seed(seed: number) -> null",
    "Makes the numbers that follow repeatable.",
    (seed, vm) => vm.state(createGenerator).seed(keyFrom(exactly(seed))),
    { ...RANDOM, needs: [chacha] },
  ),
  native(
    "clear_random_seed() -> null",
    "Goes back to the system's secure randomness.",
    (vm) => vm.state(createGenerator).seed(undefined),
    RANDOM,
  ),
];
