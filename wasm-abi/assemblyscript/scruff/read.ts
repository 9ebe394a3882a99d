// Cells to typed values. The branches on T are settled by the compiler. A cell that does not fit notes a
// misfit and gives an empty value.
import { Cell, cellAt, hasPairs, Managed, Tag, View } from "./cell";
import { Func } from "./func";
import { misfit, noteMisfit, noteWrongType, withinField, withinItem, withinKey } from "./misfit";
import { Value } from "./value";

const UNPACKED = memory.data(16, 16);
const EMPTY = memory.data(16, 16);

export function dataStart<T>(sequence: T): usize {
  if (sequence instanceof StaticArray) return changetype<usize>(sequence);
  else return sequence.dataStart;
}

/** The cell itself if it has this tag, and otherwise an empty one. */
function expect(cell: Cell, tag: Tag, name: string): Cell {
  if (cell.tag == tag) return cell;
  noteWrongType(name, cell);
  return cellAt(EMPTY, 0);
}

function noteOutOfRange(value: i64, type: string): void {
  noteMisfit(`is ${value}, which is out of range for ${type}`, `${value} is out of range for ${type}`);
}

function readInteger<T>(cell: Cell): T {
  const value = (cell.tag == Tag.INT ? cell : expect(cell, Tag.INT, "int")).bits;
  if (sizeof<T>() < 8 && <i64>(<T>value) != value) noteOutOfRange(value, nameof<T>());
  return <T>value;
}

/** Some of Ruff's predicates answer with 1 or 0. */
function readBool(cell: Cell): bool {
  return cell.tag == Tag.INT ? cell.bits != 0 : expect(cell, Tag.BOOL, "bool").ptr != 0;
}

function readFloat(cell: Cell): f64 {
  if (cell.tag == Tag.FLOAT) return reinterpret<f64>(cell.bits);
  return <f64>expect(cell, Tag.INT, "float").bits;
}

function itemOf(cell: Cell, index: i32): Cell {
  if (cell.tag == Tag.ARRAY) return cell.child(index);
  const item = cellAt(UNPACKED, 0);
  item.setBits(cell.tag == Tag.INTS ? Tag.INT : Tag.FLOAT, load<i64>(cell.ptr + ((<usize>index) << 3)));
  return item;
}

function readItem<Item>(cell: Cell, index: i32): Item {
  const fitted = !misfit;
  const item = read<Item>(cell);
  if (fitted && misfit) withinItem(index);
  return item;
}

function readSequence<T, Item>(cell: Cell): T {
  if (cell.tag != Tag.INTS && cell.tag != Tag.FLOATS) cell = expect(cell, Tag.ARRAY, "array");
  const sequence = instantiate<T>(cell.len);
  if (!isReference<Item>() && sizeof<Item>() == 8 && cell.tag == (isFloat<Item>() ? Tag.FLOATS : Tag.INTS)) {
    memory.copy(dataStart(sequence), cell.ptr, (<usize>cell.len) << 3);
  } else {
    for (let i = 0; i < cell.len; i++) unchecked((sequence[i] = readItem<Item>(itemOf(cell, i), i)));
  }
  return sequence;
}

export function copyBuffer(from: usize, size: i32): ArrayBuffer {
  const buffer = new ArrayBuffer(size);
  memory.copy(changetype<usize>(buffer), from, size);
  return buffer;
}

function readBytes<T>(cell: Cell): T {
  const bytes = instantiate<T>(cell.len);
  memory.copy(dataStart(bytes), cell.ptr, cell.len);
  return bytes;
}

export function expectPairs(cell: Cell): Cell {
  return hasPairs(cell.tag) ? cell : expect(cell, Tag.DICT, "dict");
}

function readMap<Key, Item>(cell: Cell): Map<Key, Item> {
  const map = new Map<Key, Item>();
  for (let i = 0; i < cell.len; i++) {
    const fitted = !misfit;
    map.set(read<Key>(cell.child(i * 2)), read<Item>(cell.child(i * 2 + 1)));
    if (fitted && misfit) withinKey(cell.child(i * 2).text());
  }
  return map;
}

function readView<Item>(cell: Cell): Cell {
  if (isFloat<Item>()) return expect(cell, Tag.FLOATS, "float[]");
  else if (sizeof<Item>() == 8) return expect(cell, Tag.INTS, "int[]");
  else return expect(cell, Tag.BYTES, "bytes");
}

/** The cell for one field of a plain class, in a dict or a struct. */
export function findField(cell: Cell, name: string, required: bool): Cell | null {
  for (let i = 0; i < cell.len; i++)
    if (read<string>(cell.child(i * 2)) == name) return cell.child(i * 2 + 1);
  if (required && !misfit) {
    noteMisfit("is missing");
    withinField(name);
  }
  return null;
}

export function readField<T>(cell: Cell, name: string, check: EnumCheck | null): T {
  const fitted = !misfit;
  const value = read<T>(cell);
  if (check) checkEnums(cell, check);
  if (fitted && misfit) withinField(name);
  return value;
}

/** A field may be readonly, so it is not assigned. */
export function storeField<T>(owner: usize, offset: usize, value: T): void {
  store<T>(owner + offset, value);
  if (isManaged<T>()) __link(owner, changetype<usize>(value), false);
}

/** Notes a misfit unless the number belongs to the enum. */
export type EnumCheck = (value: i32) => void;

export function checkMember(value: i32, name: string, members: StaticArray<i32>, combines: bool): void {
  let combined = 0;
  for (let i = 0; i < members.length; i++) {
    if (members[i] == value) return;
    if ((members[i] & ~value) == 0) combined |= members[i];
  }
  if (!combines || combined != value) noteMisfit(`is ${value}, which is not a member of ${name}`);
}

/** To the compiler an enum is `i32`, so its members are checked apart from reading, through arrays and maps. */
export function checkEnums(cell: Cell, check: EnumCheck): void {
  if (misfit) return;
  if (cell.tag == Tag.INT) return check(<i32>cell.bits);
  for (let i = 0; i < cell.len && !misfit; i++) {
    checkEnums(hasPairs(cell.tag) ? cell.child(i * 2 + 1) : itemOf(cell, i), check);
    if (misfit && hasPairs(cell.tag)) withinKey(cell.child(i * 2).text());
    else if (misfit) withinItem(i);
  }
}

export function readObject<T>(cell: Cell, name: string): T {
  if (cell.tag == Tag.OBJECT && changetype<Managed>(cell.ptr) instanceof T) return changetype<T>(cell.ptr);
  noteWrongType(name, cell);
  return changetype<T>(0);
}

export function read<T>(cell: Cell): T {
  if (isBoolean<T>()) return <T>readBool(cell);
  else if (isInteger<T>()) return readInteger<T>(cell);
  else if (isFloat<T>()) return <T>readFloat(cell);
  else if (isNullable<T>()) return cell.tag == Tag.NULL ? changetype<T>(0) : read<nonnull<T>>(cell);
  else if (isString<T>()) return expect(cell, Tag.STRING, "string").text();
  else if (changetype<T>(0) instanceof Func) return Func.of(<u32>expect(cell, Tag.REF, "func").ptr);
  else if (changetype<T>(0) instanceof View) return changetype<T>(readView<valueof<T>>(cell));
  else if (idof<T>() == idof<Value>()) return Value.decode(cell);
  else if (idof<T>() == idof<ArrayBuffer>()) {
    const bytes = expect(cell, Tag.BYTES, "bytes");
    return copyBuffer(bytes.ptr, bytes.len);
  } else if (idof<T>() == idof<Uint8Array>() || idof<T>() == idof<Uint8ClampedArray>()) {
    return readBytes<T>(expect(cell, Tag.BYTES, "bytes"));
  } else if (changetype<T>(0) instanceof Map) return readMap<indexof<T>, valueof<T>>(expectPairs(cell));
  else if (isArrayLike<T>()) return readSequence<T, valueof<T>>(cell);
  else return __readClass<T>(cell);
}
