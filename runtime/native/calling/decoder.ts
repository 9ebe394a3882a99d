import { CellError } from "../../../wasm-abi/cell-error.js";
import type { CellMemory } from "../../../wasm-abi/cells.js";
import { CELL_BYTES, Tag } from "../../../wasm-abi/layout.js";
import { Dict } from "../../values/dict.js";
import { List } from "../../values/list.js";
import { float } from "../../values/numbers.js";
import type { Value } from "../../values/value.js";
import { err, NONE, Variant } from "../../values/variant.js";
import type { Vm } from "../../values/vm.js";
import type { Account } from "../account.js";
import { Raised, Unsendable } from "../errors.js";
import type { Handles } from "../lifetimes/handles.js";
import type { ObjectTable } from "../lifetimes/object-table.js";
import { packedList } from "./packed-list.js";

/** Text up to this size is not worth measuring first. */
const SHORT_TEXT = 256;
/** The engine takes these for granted when it matches or unwraps a result or an option. */
const PAYLOAD_SIZES = new Map(Object.entries({ Ok: 1, Err: 1, Some: 1, None: 0 }));

function isIntKey(key: string): boolean {
  return Number.isSafeInteger(Number(key)) && String(Number(key)) === key;
}

/** Keys cross as text. Digits in numeric order, where that is not the order of their text, were ints. */
function wereInts(entries: readonly [string, Value][]): boolean {
  let differs = false;
  for (let i = 0; i < entries.length; i++) {
    const key = entries[i][0];
    if (!isIntKey(key) || (i > 0 && Number(entries[i - 1][0]) > Number(key))) return false;
    differs ||= i > 0 && entries[i - 1][0] > key;
  }
  return differs;
}

/** Copies cells out of a module as a script's values, and trusts nothing that it reads. */
export class Decoder {
  constructor(
    private readonly memory: CellMemory,
    private readonly account: Account,
    private readonly handles: Handles,
    private readonly objects: ObjectTable,
    private readonly vm: Pick<Vm, "structType">,
  ) {}

  /** Reads a result. An ERROR cell is thrown as `Raised`. */
  read(cell: number): Value {
    const { memory } = this;
    const tag = memory.tag(cell);
    if (tag === Tag.FLOAT) return float(memory.float(cell));
    if (tag === Tag.INT) return memory.int(cell);
    if (tag === Tag.NULL || tag === Tag.BOOL || tag === Tag.OBJECT) return this.get(cell);
    if (tag === Tag.STRING && memory.len(cell) <= SHORT_TEXT) {
      this.account.allocated(2 * CELL_BYTES + memory.len(cell));
      return memory.string(cell);
    }
    if (tag === Tag.REJECTED) throw new Unsendable(this.rejection(cell));
    this.admit(cell, 1);
    if (tag === Tag.ERROR) throw new Raised(memory.string(cell), memory.aux(cell) | 0);
    return this.get(cell);
  }

  /** Reads the arguments of a callback. */
  readAll(address: number, count: number): Value[] {
    this.admit(address, count);
    return this.items(address, count);
  }

  private rejection(cell: number): string {
    const length = this.memory.len(cell);
    this.memory.checkRange(this.memory.ptr(cell), length);
    this.account.meter.checkSize(length);
    this.account.spend(length >>> 6);
    return this.memory.string(cell);
  }

  private admit(address: number, count: number): void {
    const { memory, account } = this;
    try {
      memory.measure(address, count);
    } finally {
      // A refusal takes time too, and the script can catch it and try again.
      account.spend(memory.measured >> 6);
    }
    account.meter.checkSize(memory.measured);
    account.allocated(memory.measured);
  }

  /** For a cell that has been measured. */
  private get(cell: number): Value {
    const { memory } = this;
    const tag = memory.tag(cell);
    switch (tag) {
      case Tag.NULL:
        return null;
      case Tag.BOOL:
        return memory.bool(cell);
      case Tag.INT:
        return memory.int(cell);
      case Tag.FLOAT:
        return float(memory.float(cell));
      case Tag.STRING:
        return memory.string(cell);
      case Tag.BYTES:
        return memory.view(memory.ptr(cell), memory.len(cell)).slice();
      case Tag.ARRAY:
        return new List(this.items(memory.ptr(cell), memory.len(cell)));
      case Tag.DICT:
        return this.dict(cell);
      case Tag.STRUCT:
        return this.vm.structType(memory.name(cell)).create(this.entries(cell));
      case Tag.VARIANT:
        return this.variant(cell);
      case Tag.ERROR:
        return err(memory.string(cell));
      case Tag.OBJECT:
        return this.objects.adopt(memory.ptr(cell) | 0, memory.aux(cell));
      case Tag.REF:
        return this.handles.value(memory.ptr(cell));
      default:
        return packedList(memory.view(memory.ptr(cell), 8 * memory.len(cell)).slice(), tag === Tag.INTS);
    }
  }

  private items(address: number, count: number): Value[] {
    const items: Value[] = [];
    for (let i = 0; i < count; i++) items.push(this.item(address + i * CELL_BYTES));
    return items;
  }

  private item(cell: number): Value {
    // Fuel was charged for the whole value, which leaves the clock to look at along the way.
    this.account.meter.strain(16 * CELL_BYTES);
    return this.get(cell);
  }

  private entries(cell: number): [string, Value][] {
    const { memory } = this;
    const entries: [string, Value][] = [];
    for (let i = memory.len(cell), key = memory.ptr(cell); i > 0; i--, key += 2 * CELL_BYTES) {
      const tag = memory.tag(key);
      if (tag !== Tag.STRING && tag !== Tag.INT) throw new CellError("a key that is not a string or an int");
      entries.push([
        tag === Tag.INT ? `${memory.int(key)}` : memory.string(key),
        this.item(key + CELL_BYTES),
      ]);
    }
    return entries;
  }

  private dict(cell: number): Dict {
    const { memory } = this;
    const entries = this.entries(cell);
    const givenAsInts = entries.every(
      ([key], i) => memory.tag(memory.ptr(cell) + 2 * i * CELL_BYTES) === Tag.INT && isIntKey(key),
    );
    return Dict.from(
      givenAsInts || wereInts(entries) ? entries.map(([key, item]) => [Number(key), item]) : entries,
    );
  }

  private variant(cell: number): Variant {
    const name = this.memory.name(cell);
    const count = this.memory.len(cell);
    if (count !== (PAYLOAD_SIZES.get(name) ?? count))
      throw new CellError(`a variant ${name} with ${count} values`);
    return name === "None" ? NONE : Variant.of(name, this.items(this.memory.ptr(cell), count));
  }
}
