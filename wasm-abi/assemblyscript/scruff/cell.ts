import { E_INDEXOUTOFRANGE } from "util/error";
import { reserve } from "./scratch";

export const enum Tag {
  NULL,
  BOOL,
  INT,
  FLOAT,
  STRING,
  BYTES,
  ARRAY,
  DICT,
  STRUCT,
  VARIANT,
  ERROR,
  OBJECT,
  REF,
  INTS,
  FLOATS,
  REJECTED,
}

// eslint-disable-next-line @typescript-eslint/no-wrapper-object-types -- AssemblyScript has no `object`.
export type Managed = Object;

/** One value as the ABI lays it out. */
@unmanaged
export class Cell {
  tag: Tag;
  len: i32;
  ptr: usize;
  aux: u32;

  get bits(): i64 {
    return load<i64>(changetype<usize>(this), 8);
  }

  set(tag: Tag, len: i32 = 0, ptr: usize = 0, aux: u32 = 0): void {
    this.tag = tag;
    this.len = len;
    this.ptr = ptr;
    this.aux = aux;
  }

  setBits(tag: Tag, bits: i64): void {
    store<u64>(changetype<usize>(this), <u64>tag);
    store<i64>(changetype<usize>(this), bits, 8);
  }

  /** Makes this a collection of `len` items, or pairs, which the caller must then fill. */
  setCollection(tag: Tag, len: i32): void {
    this.set(tag, len, reserveCells(hasPairs(tag) ? len * 2 : len));
  }

  child(index: i32): Cell {
    return cellAt(this.ptr, index);
  }

  /** Sets the key of one pair, and returns the cell for its value. */
  entry(index: i32, key: string): Cell {
    this.child(index * 2).setText(Tag.STRING, key);
    return this.child(index * 2 + 1);
  }

  text(): string {
    return String.UTF8.decodeUnsafe(this.ptr, this.len);
  }

  setText(tag: Tag, text: string): void {
    const len = String.UTF8.byteLength(text);
    this.set(tag, len, reserve(len));
    encodeText(changetype<usize>(text), text.length, this.ptr);
  }
}

/** Writes UTF-16 units as UTF-8, and returns the bytes written. The host refuses a lone surrogate. */
export function encodeText(units: usize, count: i32, to: usize): usize {
  return String.UTF8.encodeUnsafe(units, count, to, false, String.UTF8.ErrorMode.REPLACE);
}

export function hasPairs(tag: Tag): bool {
  return tag == Tag.DICT || tag == Tag.STRUCT;
}

export function cellAt(cells: usize, index: i32): Cell {
  return changetype<Cell>(cells + ((<usize>index) << 4));
}

export function reserveCells(count: i32): usize {
  return reserve((<usize>count) << 4);
}

export function newCell(): Cell {
  return changetype<Cell>(reserveCells(1));
}

/** An argument's bytes (`u8`), ints (`i64`) or floats (`f64`), not copied. Valid until the function returns. */
@unmanaged
@final
export class View<T> {
  private tag: Tag;
  readonly length: i32;
  readonly dataStart: usize;

  @operator("[]")
  at(index: i32): T {
    if (<u32>index >= <u32>this.length) throw new RangeError(E_INDEXOUTOFRANGE);
    return this.uncheckedAt(index);
  }

  @operator("{}")
  private uncheckedAt(index: i32): T {
    return load<T>(this.dataStart + ((<usize>index) << alignof<T>()));
  }
}
