// Ints past 53 bits, as generated code holds them: in two 32-bit words, with no BigInt until one is stored.
import { isSmallInt, type Int } from "../../values/numbers.js";

export const WORD = 2 ** 32;

const whole = new BigInt64Array(1);
const words = new Int32Array(whole.buffer);
whole[0] = 1n;
const [LOW, HIGH] = words[0] === 1 ? [0, 1] : [1, 0];

export function boxLong(high: number, low: number): Int {
  const rounded = high * WORD + (low >>> 0);
  if (isSmallInt(rounded)) return rounded;
  words[LOW] = low;
  words[HIGH] = high;
  return whole[0];
}

export function lowWord(value: bigint): number {
  whole[0] = value;
  return words[LOW];
}

/** That of the value last given to `lowWord`. */
export function highWord(): number {
  return words[HIGH];
}

/**
 * The remainder of a natural number, given as a double near it and its exact low word. The doubles find all but the
 * last few bits of the answer, and the low words find those. The divisor must be positive, and below 2^51.
 */
export function remainderOfLong(near: number, low: number, divisor: number): number {
  const quotient = Math.floor(near / divisor);
  const rough = near - quotient * divisor;
  const exact = rough + ((low - Math.imul(quotient, divisor) - (rough | 0)) | 0);
  return exact >= 0 && exact < divisor ? exact : exact - Math.floor(exact / divisor) * divisor;
}
