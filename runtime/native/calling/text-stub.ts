// What numeric-stub.ts is to numbers, for a function of a few strings and numbers: names, keys and words are short,
// so the crossing is most of their cost too. The two are alike, but V8 optimises a closure for all its uses at once, and
// one that served both took a fifth longer for a string and nearly twice as long for an int.
import { CELL_BYTES, Tag } from "../../../wasm-abi/layout.js";
import type { Parameter } from "../../../wasm-abi/signature.js";
import { SHORT_WRITE, writeAsciiWords } from "../../../wasm-abi/utf8.js";
import type { CellMemory } from "../../../wasm-abi/cells.js";
import type { Code } from "../../values/callable.js";
import type { Value } from "../../values/value.js";
import type { Target } from "./channel.js";
import { CELLS_BYTES, MAX_ARGUMENTS, storeNumber } from "./numeric-stub.js";

/** Each argument has a place for its text and a NUL, after the cells. */
const TEXT_BYTES = SHORT_WRITE + CELL_BYTES;
const FRAME_BYTES = CELLS_BYTES + MAX_ARGUMENTS * TEXT_BYTES;
const TAGS = new Map([
  ["int", Tag.INT],
  ["float", Tag.FLOAT],
  ["string", Tag.STRING],
]);

/** `word` is the cell's index in `words`. False for a value that the general call must convert or refuse. */
function storeText(words: Int32Array, word: number, address: number, value: Value): boolean {
  if (typeof value !== "string" || value.length > SHORT_WRITE) return false;
  words[word] = Tag.STRING;
  words[word + 1] = value.length;
  words[word + 2] = address;
  words[word + 3] = 0;
  return writeAsciiWords(value, words, address >>> 2);
}

function store(
  { words, floats }: CellMemory,
  frame: number,
  index: number,
  tag: Tag | undefined,
  value: Value,
): boolean {
  const word = (frame >>> 2) + 4 * (index + 1);
  return tag === Tag.STRING
    ? storeText(words, word, frame + CELLS_BYTES + index * TEXT_BYTES, value)
    : storeNumber(words, floats, word, tag === Tag.INT, value);
}

export function textStub(target: Target, parameters: readonly Parameter[], general: Code): Code | undefined {
  const tags = parameters.map(({ type }) => TAGS.get(type.text));
  const count = tags.length;
  if (count > MAX_ARGUMENTS || tags.includes(undefined)) return undefined;
  const [aTag, bTag, cTag] = tags;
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
      ret + FRAME_BYTES < scratch.end &&
      store(memory, ret, 0, aTag, a) &&
      (count < 2 || store(memory, ret, 1, bTag, b)) &&
      (count < 3 || store(memory, ret, 2, cTag, c));
    if (!isStored) return general(depth, a, b, c);
    const lent = instance.loans.length;
    vm.depth = depth;
    scratch.top = ret + FRAME_BYTES;
    floats[word >> 1] = floats[(word >> 1) + 1] = 0;
    let result: Value | undefined;
    try {
      instance.run(target.fn, ret + CELL_BYTES, count, ret);
      // A view of a memory that has since grown has no tag at all.
      if (words[word] === Tag.STRING && instance.ready)
        result = memory.tinyText(words[word + 2] >>> 0, words[word + 1] >>> 0);
      if (result === undefined) result = instance.result(ret);
      else instance.account.allocated(2 * CELL_BYTES + words[word + 1]);
    } catch (thrown) {
      throw instance.leaveWith(thrown, target.ownName, ret, lent);
    }
    if (instance.ready && instance.dialogue === undefined) scratch.top = ret;
    else instance.leave(ret, lent);
    return result;
  };
}
