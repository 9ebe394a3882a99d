// What the generated code calls, besides the codec.
import { BLOCK_MAXSIZE } from "rt/common";
import { Cell, cellAt, newCell, Tag } from "./cell";
import { write } from "./write";

export { Cell, cellAt } from "./cell";
export { failure, raiseFailure } from "./failure";
export { misfit, rejectArgument } from "./misfit";
export {
  checkEnums,
  checkMember,
  expectPairs,
  findField,
  read,
  readField,
  readObject,
  storeField,
} from "./read";
export { beginCall } from "./scratch";
export { forgetObject, write, writeObject } from "./write";

const ABI_VERSION = 1;

export function allocate(size: usize): usize {
  return size > BLOCK_MAXSIZE ? 0 : heap.alloc(size);
}

/** The rest of the arguments, as the cell of an array. */
export function restCell(argv: usize, from: i32, argc: i32): Cell {
  const rest = newCell();
  rest.set(Tag.ARRAY, max(argc - from, 0), changetype<usize>(cellAt(argv, from)));
  return rest;
}

export function newMapping(name: string, functions: i32, properties: i32, types: i32): Cell {
  const mapping = newCell();
  mapping.setCollection(Tag.DICT, 5);
  mapping.entry(0, "functions").setCollection(Tag.ARRAY, functions);
  mapping.entry(1, "properties").setCollection(Tag.DICT, properties);
  mapping.entry(2, "types").setCollection(Tag.ARRAY, types);
  write(mapping.entry(3, "name"), name);
  write(mapping.entry(4, "abi"), ABI_VERSION);
  return mapping;
}

export function addFunction(
  mapping: Cell,
  index: i32,
  fn: i32,
  name: string,
  signature: string,
  doc: string,
  kind: string,
): void {
  const entry = mapping.child(1).child(index);
  entry.setCollection(Tag.DICT, kind.length > 0 ? 5 : 4);
  write(entry.entry(0, "name"), name);
  write(entry.entry(1, "fn"), fn);
  write(entry.entry(2, "signature"), signature);
  write(entry.entry(3, "doc"), doc);
  if (kind.length > 0) write(entry.entry(4, "kind"), kind);
}

export function addProperty<T>(mapping: Cell, index: i32, name: string, value: T): void {
  write<T>(mapping.child(3).entry(index, name), value);
}

export function addEnum(mapping: Cell, index: i32, name: string, keys: string[], values: i32[]): void {
  const members = mapping.child(3).entry(index, name);
  members.setCollection(Tag.DICT, keys.length);
  for (let i = 0; i < keys.length; i++) write(members.entry(i, keys[i]), values[i]);
}

/** `display` is -1 for a type that has none. */
export function addType(mapping: Cell, index: i32, name: string, drop: i32, display: i32): void {
  const entry = mapping.child(5).child(index);
  entry.setCollection(Tag.DICT, display < 0 ? 2 : 3);
  write(entry.entry(0, "name"), name);
  write(entry.entry(1, "drop"), drop);
  if (display >= 0) write(entry.entry(2, "display"), display);
}
