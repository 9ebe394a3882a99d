// Small numeric functions are called in the tightest loops, where the crossing is most of the cost. This is the
// general call of module-function.ts with all that numbers do not need left out, small enough to be inlined whole.
import { CELL_BYTES, Tag } from "../../../wasm-abi/layout.js";
import type { Parameter } from "../../../wasm-abi/signature.js";
import type { Code } from "../../values/callable.js";
import { float, WholeFloat } from "../../values/numbers.js";
import type { Value } from "../../values/value.js";
import type { Target } from "./channel.js";

export const MAX_ARGUMENTS = 3;
export const CELLS_BYTES = (MAX_ARGUMENTS + 1) * CELL_BYTES;

/** `word` is the cell's index in `words`. False for a value that the general call must convert or refuse. */
export function storeNumber(
  words: Int32Array,
  floats: Float64Array,
  word: number,
  isInt: boolean,
  value: Value,
): boolean {
  words[word + 1] = 0;
  if (isInt) {
    if (typeof value !== "number" || (value | 0) !== value) return false;
    words[word] = Tag.INT;
    words[word + 2] = value;
    words[word + 3] = value >> 31;
    return true;
  }
  words[word] = Tag.FLOAT;
  if (typeof value === "number") floats[(word >> 1) + 1] = value;
  else if (value instanceof WholeFloat) floats[(word >> 1) + 1] = value.value;
  else return false;
  return true;
}

/** For a function with a fixed number of parameters: undefined unless they are a few ints and floats. */
export function numericStub(
  target: Target,
  parameters: readonly Parameter[],
  general: Code,
): Code | undefined {
  const types = parameters.map(({ type }) => type.text);
  const count = types.length;
  if (count > MAX_ARGUMENTS || types.some((type) => type !== "int" && type !== "float")) return undefined;
  const [aIsInt, bIsInt, cIsInt] = types.map((type) => type === "int");
  const { module } = target;
  const { vm } = module;
  return (depth, a, b, c) => {
    const { instance } = module;
    const { scratch, memory } = instance;
    const { words, floats } = memory;
    const ret = scratch.top;
    const word = ret >>> 2;
    const isStored =
      instance.ready &&
      ret + CELLS_BYTES < scratch.end &&
      (count < 1 || storeNumber(words, floats, word + 4, aIsInt, a)) &&
      (count < 2 || storeNumber(words, floats, word + 8, bIsInt, b)) &&
      (count < 3 || storeNumber(words, floats, word + 12, cIsInt, c));
    if (!isStored) return general(depth, a, b, c);
    const lent = instance.loans.length;
    vm.depth = depth;
    scratch.top = ret + CELLS_BYTES;
    floats[word >> 1] = floats[(word >> 1) + 1] = 0;
    let result: Value;
    try {
      instance.run(target.fn, ret + CELL_BYTES, count, ret);
      // A view of a memory that has since grown has no tag at all.
      if (words[word] === Tag.FLOAT && instance.ready) result = float(floats[(word >> 1) + 1]);
      else result = instance.result(ret);
    } catch (thrown) {
      throw instance.leaveWith(thrown, target.ownName, ret, lent);
    }
    if (instance.ready && instance.dialogue === undefined) scratch.top = ret;
    else instance.leave(ret, lent);
    return result;
  };
}
