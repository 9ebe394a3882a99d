// What the generated code calls, besides the codec.
import { BLOCK_MAXSIZE } from "rt/common";
import { Cell, cellAt, newCell, Tag } from "./cell";
import { read } from "./read";
import { write } from "./write";

export { Cell, cellAt } from "./cell";
export { failure, raiseFailure, rejectArgument } from "./failure";
export { expectPairs, read, readField, readObject } from "./read";
export { beginCall } from "./scratch";
export { forgetObject, write, writeObject } from "./write";

const ABI_VERSION = 1;

export function allocate(size: usize): usize {
  return size > BLOCK_MAXSIZE ? 0 : heap.alloc(size);
}

export function readRest<Item>(argv: usize, from: i32, argc: i32): Item[] {
  const rest = new Array<Item>(max(argc - from, 0));
  for (let i = from; i < argc; i++) rest[i - from] = read<Item>(cellAt(argv, i));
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

export function addFunction(mapping: Cell, fn: i32, name: string, signature: string, doc: string): void {
  const entry = mapping.child(1).child(fn);
  entry.setCollection(Tag.DICT, 4);
  write(entry.entry(0, "name"), name);
  write(entry.entry(1, "fn"), fn);
  write(entry.entry(2, "signature"), signature);
  write(entry.entry(3, "doc"), doc);
}

export function addProperty<T>(mapping: Cell, index: i32, name: string, value: T): void {
  write<T>(mapping.child(3).entry(index, name), value);
}

/** `display` is -1 for a type that has none. */
export function addType(mapping: Cell, index: i32, name: string, drop: i32, display: i32): void {
  const entry = mapping.child(5).child(index);
  entry.setCollection(Tag.DICT, display < 0 ? 2 : 3);
  write(entry.entry(0, "name"), name);
  write(entry.entry(1, "drop"), drop);
  if (display >= 0) write(entry.entry(2, "display"), display);
}
