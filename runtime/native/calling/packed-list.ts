import { joinInt, storeInt } from "../../../wasm-abi/cells.js";
import { List } from "../../values/list.js";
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

/** An array from a module that stays packed until its items are used, so passing it on is one copy. */
export class PackedList extends List {
  /** Undefined once it has been unpacked. */
  packed: Uint8Array | undefined;

  private constructor(
    packed: Uint8Array,
    readonly holdsInts: boolean,
  ) {
    super([]);
    this.packed = packed;
  }

  /** `bytes` must be all of its buffer. */
  static from(bytes: Uint8Array, holdsInts: boolean): List {
    return bytes.length < LAZY_BYTES ? new List(unpack(bytes, holdsInts)) : new PackedList(bytes, holdsInts);
  }

  static {
    // The first use gives the list an `items` of its own, which hides this accessor.
    Object.defineProperty(this.prototype, "items", {
      get(this: PackedList): Value[] {
        return (this.items = unpack(this.packed as Uint8Array, this.holdsInts));
      },
      set(this: PackedList, value: Value[]): void {
        // List's constructor assigns too, before there is anything to unpack.
        if (this.packed === undefined) return;
        Object.defineProperty(this, "items", { value, writable: true, enumerable: true, configurable: true });
        this.packed = undefined;
      },
    });
  }
}

/** False if an item is not a number. */
export function packFloats(items: readonly Value[], floats: Float64Array): boolean {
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
