// Sets of ASCII characters, with a bit for each.
import { characterTest } from "./sets.js";
import type { Node } from "./tree.js";

export type SetNode = Node & { kind: "set" };

export const ALL_ASCII = 2n ** 128n - 1n;

const known = new WeakMap<SetNode, bigint>();

export function asciiIn(node: SetNode): bigint {
  let bits = known.get(node);
  if (bits !== undefined) return bits;
  const test = characterTest(node.set, node.folding);
  bits = 0n;
  for (let code = 0; code < 128; code++) if (test(code)) bits |= 1n << BigInt(code);
  known.set(node, bits);
  return bits;
}

/** As a class of JavaScript's regular expressions. */
export function classOf(bits: bigint): string {
  const escaped = (code: number): string => `\\x${code.toString(16).padStart(2, "0")}`;
  const runs = Array.from(bits.toString(2).split("").reverse().join("").matchAll(/1+/g));
  return `[${runs.map(({ 0: run, index }) => `${escaped(index)}-${escaped(index + run.length - 1)}`).join("")}]`;
}
