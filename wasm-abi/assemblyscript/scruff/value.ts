import { Cell, hasPairs, Managed, newCell, Tag } from "./cell";
import { failure, noteFailure } from "./failure";
import { release, retain } from "./imports";
import { copyBuffer } from "./read";
import { convert, writeObject } from "./write";

/** Any value of the script's, copied into the module. */
@final
export class Value {
  /** A scalar's content, a handle, an error's code or an object's type. */
  private bits: i64 = 0;
  /** A collection's items (a dict's keys and values alternate), packed data, or an object. */
  private content: Managed | null = null;

  private constructor(
    readonly tag: Tag,
    /** A string's text, an error's message, or the name of a struct or a variant. */
    readonly name: string = "",
  ) {}

  static from<T>(value: T): Value {
    return convert<T, Value>(value);
  }

  static null(): Value {
    return new Value(Tag.NULL);
  }

  /** Returned from a function, it is raised in the script. */
  static error(message: string, code: u32 = 0): Value {
    const error = new Value(Tag.ERROR, message);
    error.bits = code;
    return error;
  }

  /** `name` is `Ok`, `Err`, `Some`, `None` or `Enum::Case`. */
  static variant(name: string, payload: Value[] = []): Value {
    const variant = new Value(Tag.VARIANT, name);
    variant.content = payload;
    return variant;
  }

  /** `fields` is a Map or an instance of a plain class. */
  static struct<T>(name: string, fields: T): Value {
    const struct = new Value(Tag.STRUCT, name);
    struct.content = Value.from(fields).items;
    return struct;
  }

  get isNull(): bool {
    return this.tag == Tag.NULL;
  }

  get isError(): bool {
    return this.tag == Tag.ERROR;
  }

  /** An error's code, or 0. */
  get code(): u32 {
    return this.isError ? <u32>this.bits : 0;
  }

  /** Converts as for a parameter of type T. If it does not fit, or is an error, the running function fails. */
  to<T>(): T {
    if (this.isError) noteFailure(this);
    const converted = convert<Value, T>(this);
    // An object has no empty value to run on with.
    if (isReference<T>() && !isNullable<T>() && changetype<usize>(converted) == 0) abort(failure!.name);
    return converted;
  }

  /** The number of items, pairs or bytes. */
  get length(): i32 {
    if (this.tag == Tag.BYTES) return this.buffer.byteLength;
    if (this.isPacked) return this.buffer.byteLength >> 3;
    return this.items.length >> (hasPairs(this.tag) ? 1 : 0);
  }

  /** An item of an array or a variant, or the value of a dict's or a struct's pair. */
  at(index: i32): Value {
    if (this.tag == Tag.INTS) return Value.from(Int64Array.wrap(this.buffer)[index]);
    if (this.tag == Tag.FLOATS) return Value.from(Float64Array.wrap(this.buffer)[index]);
    return this.items[hasPairs(this.tag) ? index * 2 + 1 : index];
  }

  keyAt(index: i32): string {
    return this.items[index * 2].name;
  }

  get(key: string): Value | null {
    const pairs = hasPairs(this.tag) ? this.length : 0;
    for (let i = 0; i < pairs; i++) if (this.keyAt(i) == key) return this.at(i);
    return null;
  }

  /** Keeps a handle valid after this call, until `release`. Other values need neither. */
  retain(): this {
    if (this.tag == Tag.REF) retain(<u32>this.bits);
    return this;
  }

  release(): void {
    if (this.tag == Tag.REF) release(<u32>this.bits);
  }

  private get isPacked(): bool {
    return this.tag == Tag.INTS || this.tag == Tag.FLOATS;
  }

  private get hasItems(): bool {
    return this.tag >= Tag.ARRAY && this.tag <= Tag.VARIANT;
  }

  private get items(): Value[] {
    return this.hasItems ? changetype<Value[]>(this.content) : [];
  }

  private get buffer(): ArrayBuffer {
    return changetype<ArrayBuffer>(this.content);
  }

  static decode(cell: Cell): Value {
    const tag = cell.tag;
    let name = "";
    if (tag == Tag.STRING || tag == Tag.ERROR) name = cell.text();
    else if (tag == Tag.STRUCT || tag == Tag.VARIANT) name = changetype<Cell>(<usize>cell.aux).text();
    const value = new Value(tag, name);
    value.bits = tag == Tag.ERROR || tag == Tag.OBJECT ? <i64>cell.aux : cell.bits;
    if (value.hasItems) {
      const items = new Array<Value>(hasPairs(tag) ? cell.len * 2 : cell.len);
      for (let i = 0; i < items.length; i++) items[i] = Value.decode(cell.child(i));
      value.content = items;
    } else if (tag == Tag.BYTES || value.isPacked) {
      value.content = copyBuffer(cell.ptr, value.isPacked ? cell.len << 3 : cell.len);
    } else if (tag == Tag.OBJECT) {
      value.content = changetype<Managed>(cell.ptr);
    }
    return value;
  }

  encode(cell: Cell): void {
    const tag = this.tag;
    if (tag == Tag.STRING || tag == Tag.ERROR) {
      cell.setText(tag, this.name);
      cell.aux = this.code;
    } else if (this.hasItems) {
      this.encodeItems(cell);
    } else if (tag == Tag.BYTES || this.isPacked) {
      cell.set(tag, this.length, changetype<usize>(this.content));
    } else if (tag == Tag.OBJECT) {
      writeObject(cell, this.content!, <u32>this.bits);
    } else {
      cell.setBits(tag, this.bits);
    }
  }

  private encodeItems(cell: Cell): void {
    const items = this.items;
    cell.setCollection(this.tag, this.length);
    for (let i = 0; i < items.length; i++) items[i].encode(cell.child(i));
    if (this.tag == Tag.ARRAY || this.tag == Tag.DICT) return;
    const name = newCell();
    name.setText(Tag.STRING, this.name);
    cell.aux = <u32>changetype<usize>(name);
  }
}
