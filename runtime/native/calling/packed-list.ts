import { joinInt, storeInt } from "../../../wasm-abi/cells.js";
import { List, NO_FLOATS, type Elsewhere } from "../../values/list.js";
import { float, isInt, WholeFloat, type Int } from "../../values/numbers.js";
import type { Value } from "../../values/value.js";

/** Shorter arrays are unpacked at once, so that most of what the engine sees is plain lists. */
const LAZY_BYTES = 4096;

function unpack(bytes: Uint8Array, holdsInts: boolean): Value[] {
  const items = new Array<Value>(bytes.length / 8);
  if (holdsInts) {
    const words = new Int32Array(bytes.buffer);
    for (let i = 0; i < items.length; i++) items[i] = joinInt(words[2 * i], words[2 * i + 1]);
  } else {
    const floats = new Float64Array(bytes.buffer);
    for (let i = 0; i < items.length; i++) items[i] = float(floats[i]);
  }
  return items;
}

/** The items of an array from a module, which stay packed until they are used, so that passing it on is one copy. */
export class Packed implements Elsewhere {
  readonly length: number;

  constructor(
    readonly bytes: Uint8Array,
    readonly holdsInts: boolean,
  ) {
    this.length = bytes.length / 8;
  }

  extract(): Value[] {
    return unpack(this.bytes, this.holdsInts);
  }
}

/** `bytes` must be all of its buffer. */
export function packedList(bytes: Uint8Array, holdsInts: boolean): List {
  if (bytes.length >= LAZY_BYTES) return List.deferred(new Packed(bytes, holdsInts));
  return List.packing(unpack(bytes, holdsInts));
}

/** False if an item is not a number. */
export function packFloats(list: List, floats: Float64Array): boolean {
  if (list.floats !== NO_FLOATS) return (floats.set(list.floats), true);
  const { items } = list;
  for (let i = 0; i < items.length; i++) {
    const item = items[i];
    if (typeof item === "number") floats[i] = item;
    else if (typeof item === "bigint") floats[i] = Number(item);
    else if (item instanceof WholeFloat) floats[i] = item.value;
    else return false;
  }
  return true;
}

/** False if an item is not an int. */
export function packInts(items: readonly Value[], words: Int32Array): boolean {
  for (let i = 0; i < items.length; i++) {
    const item = items[i];
    if (typeof item === "number" && (item | 0) === item) {
      words[2 * i] = item;
      words[2 * i + 1] = item >> 31;
    } else if (isInt(item)) storeInt(words, 2 * i, item as Int);
    else return false;
  }
  return true;
}
