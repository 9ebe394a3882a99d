// Typed values to cells. Bytes and packed arrays are not copied: nothing can collect them before the host
// has read them, because only the module's own code runs the collector.
import { Cell, Managed, newCell, Tag, View } from "./cell";
import { Func } from "./func";
import { failOnMisfit } from "./misfit";
import { dataStart, read } from "./read";
import { Result } from "./result";
import { mark, reserve, rewind } from "./scratch";
import { Value } from "./value";

/** The objects that the host has and has not dropped. Being in here keeps them from the collector. */
const handedOver = new Set<Managed>();
let staysInModule = false;

export function writeObject(cell: Cell, object: Managed, type: u32): void {
  if (!staysInModule) handedOver.add(object);
  cell.set(Tag.OBJECT, 0, changetype<usize>(object), type);
}

export function forgetObject(object: Managed): void {
  handedOver.delete(object);
}

function writeNumbers<Item>(cell: Cell, from: usize, length: i32): void {
  const to = sizeof<Item>() == 8 ? from : reserve((<usize>length) << 3);
  cell.set(isFloat<Item>() ? Tag.FLOATS : Tag.INTS, length, to);
  if (sizeof<Item>() == 8) return;
  for (let i: usize = 0; i < <usize>length; i++) {
    const item = load<Item>(from + (i << alignof<Item>()));
    if (isFloat<Item>()) store<f64>(to + (i << 3), <f64>item);
    else store<i64>(to + (i << 3), <i64>item);
  }
}

function writeSequence<T, Item>(cell: Cell, sequence: T): void {
  if (isReference<Item>() || isBoolean<Item>()) {
    cell.setCollection(Tag.ARRAY, sequence.length);
    for (let i = 0; i < cell.len; i++) write<Item>(cell.child(i), sequence[i]);
  } else {
    writeNumbers<Item>(cell, dataStart(sequence), sequence.length);
  }
}

function writeMap<Key, Item>(cell: Cell, map: Map<Key, Item>): void {
  const keys = map.keys();
  const values = map.values();
  cell.setCollection(Tag.DICT, keys.length);
  for (let i = 0; i < keys.length; i++) {
    write<Key>(cell.child(i * 2), keys[i]);
    write<Item>(cell.child(i * 2 + 1), values[i]);
  }
}

export function write<T>(cell: Cell, value: T): void {
  if (isBoolean<T>()) cell.setBits(Tag.BOOL, value ? 1 : 0);
  else if (isInteger<T>()) cell.setBits(Tag.INT, <i64>value);
  else if (isFloat<T>()) cell.setBits(Tag.FLOAT, reinterpret<i64>(<f64>value));
  else if (isNullable<T>()) {
    if (changetype<usize>(value) == 0) cell.set(Tag.NULL);
    else write<nonnull<T>>(cell, changetype<nonnull<T>>(value));
  } else if (isString<T>()) cell.setText(Tag.STRING, value);
  else if (value instanceof Func) cell.set(Tag.REF, 0, value.handle);
  else if (value instanceof View) memory.copy(changetype<usize>(cell), changetype<usize>(value), 16);
  else if (idof<T>() == idof<Value>() || value instanceof Result) value.encode(cell);
  else if (idof<T>() == idof<ArrayBuffer>()) cell.set(Tag.BYTES, value.byteLength, changetype<usize>(value));
  else if (idof<T>() == idof<Uint8Array>() || idof<T>() == idof<Uint8ClampedArray>()) {
    cell.set(Tag.BYTES, value.length, value.dataStart);
  } else if (value instanceof Map) writeMap<indexof<T>, valueof<T>>(cell, value);
  else if (isArrayLike<T>()) writeSequence<T, valueof<T>>(cell, value);
  else __writeClass<T>(cell, value);
}

/** Converts by way of a cell, so that `Value` follows the same rules as parameters and results. */
export function convert<From, To>(value: From): To {
  const position = mark();
  const cell = newCell();
  staysInModule = true;
  write<From>(cell, value);
  staysInModule = false;
  const converted = read<To>(cell);
  failOnMisfit();
  rewind(position);
  return converted;
}
