import { CellError } from "./cell-error.js";
import { CELL_ALIGNMENT, CELL_BYTES, MAX_NESTING, MAX_VALUE_BYTES, Tag } from "./layout.js";
import { readTinyAscii, readUtf8, TINY_READ } from "./utf8.js";

const MB = 1024 * 1024;
const WORD = 2 ** 32;

/** Reads an i64 from two words: a number when that is exact. */
export function joinInt(low: number, high: number): number | bigint {
  if (high === low >> 31) return low;
  const rounded = high * WORD + (low >>> 0);
  return Number.isSafeInteger(rounded) ? rounded : (BigInt(high) << 32n) | BigInt(low >>> 0);
}

export function storeInt(words: Int32Array, index: number, value: number | bigint): void {
  if (typeof value === "number") {
    words[index] = value;
    words[index + 1] = (value | 0) === value ? value >> 31 : Math.floor(value / WORD);
  } else {
    words[index] = Number(BigInt.asIntN(32, value));
    words[index + 1] = Number(value >> 32n);
  }
}

/**
 * The cells in a linear memory. Methods that take a `cell` trust its address, which must have come from
 * `checkCells`; whatever they find inside the cell, they check.
 */
export class CellMemory {
  bytes = new Uint8Array();
  words = new Int32Array();
  floats = new Float64Array();
  private unaligned = new DataView(this.bytes.buffer);
  /** The bytes that the last `measure` went through, whether or not it failed. */
  measured = 0;

  attach(buffer: ArrayBuffer): void {
    this.bytes = new Uint8Array(buffer);
    this.words = new Int32Array(buffer);
    this.floats = new Float64Array(buffer);
    this.unaligned = new DataView(buffer);
  }

  tag(cell: number): number {
    return this.words[cell >>> 2];
  }

  len(cell: number): number {
    return this.words[(cell >>> 2) + 1] >>> 0;
  }

  ptr(cell: number): number {
    return this.words[(cell >>> 2) + 2] >>> 0;
  }

  aux(cell: number): number {
    return this.words[(cell >>> 2) + 3] >>> 0;
  }

  int(cell: number): number | bigint {
    return joinInt(this.words[(cell >>> 2) + 2], this.words[(cell >>> 2) + 3]);
  }

  float(cell: number): number {
    return this.floats[(cell >>> 3) + 1];
  }

  bool(cell: number): boolean {
    const value = this.ptr(cell);
    if (value > 1) throw new CellError(`a bool of ${value}`);
    return value === 1;
  }

  set(cell: number, tag: number, len: number, ptr: number, aux: number): void {
    const { words } = this;
    const index = cell >>> 2;
    words[index] = tag;
    words[index + 1] = len;
    words[index + 2] = ptr;
    words[index + 3] = aux;
  }

  setInt(cell: number, value: number | bigint): void {
    const { words } = this;
    words[cell >>> 2] = Tag.INT;
    words[(cell >>> 2) + 1] = 0;
    storeInt(words, (cell >>> 2) + 2, value);
  }

  setFloat(cell: number, value: number): void {
    const { words } = this;
    words[cell >>> 2] = Tag.FLOAT;
    words[(cell >>> 2) + 1] = 0;
    this.floats[(cell >>> 3) + 1] = value;
  }

  /** Nothing is read for a length of 0, so any address will do then. */
  checkRange(address: number, length: number): void {
    if (length > 0 && address + length > this.bytes.length) {
      throw new CellError(`${length} bytes at address ${address}, which is out of bounds`);
    }
  }

  checkCells(address: number, count: number): number {
    this.checkRange(address, count * CELL_BYTES);
    if (count > 0 && address % CELL_ALIGNMENT !== 0) {
      throw new CellError(`a cell at address ${address}, which is not ${CELL_ALIGNMENT}-aligned`);
    }
    return address;
  }

  /** A view, good until the memory grows. */
  view(address: number, length: number): Uint8Array<ArrayBuffer> {
    this.checkRange(address, length);
    return this.bytes.subarray(address, address + length);
  }

  /** The quick way to read text. Undefined unless it is a few ASCII characters. */
  tinyText(address: number, length: number): string | undefined {
    const fits = length <= TINY_READ && address + TINY_READ <= this.bytes.length;
    return fits ? readTinyAscii(this.unaligned, address, length) : undefined;
  }

  text(address: number, length: number): string {
    this.checkRange(address, length);
    if (length > MAX_VALUE_BYTES) throw tooLarge(MAX_VALUE_BYTES);
    const text = this.tinyText(address, length) ?? readUtf8(this.bytes, address, length);
    if (text === undefined) throw new CellError("a string that is not valid UTF-8");
    return text;
  }

  /** The text of a STRING or ERROR cell. */
  string(cell: number): string {
    return this.text(this.ptr(cell), this.len(cell));
  }

  /** The name of a STRUCT or VARIANT cell. */
  name(cell: number): string {
    return this.string(this.nameCell(cell));
  }

  /**
   * Checks every tag, address and length in `count` cells and below, and counts them in `measured`.
   * It builds nothing, so a few cells that point at each other are refused before they cost any memory.
   */
  measure(address: number, count: number): void {
    this.measured = 0;
    // Only shared parts can make a value larger than the memory that holds it.
    this.measureCells(address, count, 0, Math.min(MAX_VALUE_BYTES, 32 * MB + 4 * this.bytes.length));
  }

  private measureCells(address: number, count: number, depth: number, limit: number): void {
    if (depth > MAX_NESTING) throw new CellError(`a cycle, or a value nested more than ${MAX_NESTING} deep`);
    this.checkCells(address, count);
    this.count(count * CELL_BYTES, limit);
    for (let cell = address; count > 0; count--, cell += CELL_BYTES) {
      const tag = this.tag(cell);
      if (tag < Tag.NULL || tag > Tag.FLOATS) throw new CellError(`a cell with the unknown tag ${tag >>> 0}`);
      if (tag <= Tag.FLOAT || tag === Tag.OBJECT || tag === Tag.REF) continue;
      const len = this.len(cell);
      if (tag >= Tag.ARRAY && tag <= Tag.VARIANT) {
        if (tag >= Tag.STRUCT) this.measureCells(this.nameCell(cell), 1, depth, limit);
        const children = tag === Tag.DICT || tag === Tag.STRUCT ? 2 * len : len;
        this.measureCells(this.ptr(cell), children, depth + 1, limit);
      } else {
        const length = tag >= Tag.INTS ? 8 * len : len;
        this.checkRange(this.ptr(cell), length);
        this.count(length, limit);
      }
    }
  }

  private count(bytes: number, limit: number): void {
    if (this.measured + bytes > limit) throw tooLarge(limit);
    this.measured += bytes;
  }

  private nameCell(cell: number): number {
    const name = this.checkCells(this.aux(cell), 1);
    if (this.tag(name) !== Tag.STRING) throw new CellError("a struct or variant whose name is not a string");
    return name;
  }
}

function tooLarge(limit: number): CellError {
  return new CellError(`a value that is too large (over ${Math.floor(limit / MB)} MB), or has a cycle`);
}
