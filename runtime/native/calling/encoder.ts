import type { CellMemory } from "../../../wasm-abi/cells.js";
import { CELL_BYTES, Tag } from "../../../wasm-abi/layout.js";
import { utf8Length } from "../../../wasm-abi/utf8-length.js";
import { writeUtf8 } from "../../../wasm-abi/utf8.js";
import { Dict } from "../../values/dict.js";
import { List } from "../../values/list.js";
import { isSmallInt, WholeFloat } from "../../values/numbers.js";
import { Struct } from "../../values/struct.js";
import type { Value } from "../../values/value.js";
import { Variant } from "../../values/variant.js";
import type { Account } from "../account.js";
import type { Handles } from "../lifetimes/handles.js";
import type { Loan } from "../lifetimes/loan.js";
import { ModuleObject, type ObjectType } from "../lifetimes/module-object.js";
import { Packed, packFloats, packInts } from "./packed-list.js";
import type { Scratch } from "./scratch.js";
import { checkSize, weigh } from "./weigh.js";

/** Up to this length, text is given room for its worst case instead of being measured. */
const SHORT_TEXT = 256;

/** Writes a script's values as cells. What does not fit in the cell goes to the scratch region. */
export class Encoder {
  constructor(
    private readonly memory: CellMemory,
    private readonly scratch: Scratch,
    private readonly account: Account,
    private readonly handles: Handles,
    private readonly loans: Loan[],
    private readonly ownTypes: readonly ObjectType[],
  ) {}

  write(cell: number, value: Value): void {
    if (typeof value === "object" && value !== null) this.charge(weigh(value, this.account));
    this.put(cell, value);
  }

  string(cell: number, text: string, tag: number = Tag.STRING, aux = 0): void {
    const { memory, scratch } = this;
    const isShort = text.length <= SHORT_TEXT;
    if (!isShort) this.charge(text.length);
    // Long text is tried as ASCII first, since measuring it costs more than copying it.
    const room = isShort ? 3 * text.length : text.length;
    let address = scratch.take(room + 1);
    let length = writeUtf8(text, memory.bytes, address, room);
    if (length < 0) {
      scratch.shrink(address, 0);
      length = checkSize(utf8Length(text));
      address = scratch.take(length + 1);
      writeUtf8(text, memory.bytes, address, length);
    }
    scratch.shrink(address, length + 1);
    memory.bytes[address + length] = 0;
    memory.set(cell, tag, length, address, aux);
  }

  /** Writes INTS or FLOATS. False if an item is not of that kind. */
  packed(cell: number, list: List, asInts: boolean): boolean {
    const { memory } = this;
    const { elsewhere } = list;
    const ready = elsewhere instanceof Packed && elsewhere.holdsInts === asInts ? elsewhere.bytes : undefined;
    const size = 8 * list.length;
    this.charge(size);
    const address = this.scratch.take(size);
    memory.set(cell, asInts ? Tag.INTS : Tag.FLOATS, size / 8, address, 0);
    if (ready) memory.bytes.set(ready, address);
    else if (asInts) return packInts(list.items, new Int32Array(memory.words.buffer, address, size / 4));
    else return packFloats(list, new Float64Array(memory.words.buffer, address, size / 8));
    return true;
  }

  private charge(bytes: number): void {
    this.account.spend(checkSize(bytes) >> 6);
  }

  private put(cell: number, value: Value): void {
    const { memory } = this;
    if (typeof value === "number") {
      if (isSmallInt(value)) memory.setInt(cell, value);
      else memory.setFloat(cell, value);
    } else if (typeof value === "string") this.string(cell, value);
    else if (typeof value === "boolean") memory.set(cell, Tag.BOOL, 0, value ? 1 : 0, 0);
    else if (typeof value === "bigint") memory.setInt(cell, value);
    else if (value === null) memory.set(cell, Tag.NULL, 0, 0, 0);
    else if (value instanceof WholeFloat) memory.setFloat(cell, value.value);
    else if (value instanceof List) this.sequence(cell, Tag.ARRAY, value.items);
    else if (value instanceof Dict) this.pairs(cell, Tag.DICT, value.entries());
    else if (value instanceof Struct) this.pairs(cell, Tag.STRUCT, value.entries(), value.type.name);
    else if (value instanceof Variant) this.sequence(cell, Tag.VARIANT, value.payload, value.tag);
    else if (value instanceof Uint8Array) {
      const address = this.scratch.take(value.length);
      memory.bytes.set(value, address);
      memory.set(cell, Tag.BYTES, value.length, address, 0);
    } else if (value instanceof ModuleObject && this.ownTypes[value.type.index] === value.type)
      this.object(cell, value);
    else this.ref(cell, value);
  }

  ref(cell: number, value: Value): void {
    this.memory.set(cell, Tag.REF, 0, this.handles.lend(value), 0);
  }

  object(cell: number, object: ModuleObject): void {
    this.memory.set(cell, Tag.OBJECT, 0, object.lend(this.loans), object.type.index);
  }

  private sequence(cell: number, tag: number, items: readonly Value[], name?: string): void {
    const first = this.children(items.length);
    for (let i = 0; i < items.length; i++) this.put(first + i * CELL_BYTES, items[i]);
    this.memory.set(cell, tag, items.length, first, this.nameCell(name));
  }

  private pairs(cell: number, tag: number, entries: [string, Value][], name?: string): void {
    const first = this.children(2 * entries.length);
    for (let i = 0; i < entries.length; i++) {
      this.string(first + 2 * i * CELL_BYTES, entries[i][0]);
      this.put(first + (2 * i + 1) * CELL_BYTES, entries[i][1]);
    }
    this.memory.set(cell, tag, entries.length, first, this.nameCell(name));
  }

  private children(count: number): number {
    // Fuel was charged for the whole value, which leaves the clock to look at along the way.
    this.account.meter.strain((count + 1) * 16 * CELL_BYTES);
    return this.scratch.take(count * CELL_BYTES);
  }

  private nameCell(name: string | undefined): number {
    if (name === undefined) return 0;
    const cell = this.scratch.take(CELL_BYTES);
    this.string(cell, name);
    return cell;
  }
}
