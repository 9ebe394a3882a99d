// Reading and writing the items and fields of values.
import { fail } from "../syntax/errors.js";
import { suggest } from "../syntax/suggest.js";
import { Callable } from "./callable.js";
import { isExclusive, own, share } from "./container.js";
import { Dict, type Key } from "./dict.js";
import { List } from "./list.js";
import { Namespace } from "./namespace.js";
import { isInt, isSmallInt } from "./numbers.js";
import { Opaque } from "./opaque.js";
import { Struct } from "./struct.js";
import { characterCount, sliceCharacters } from "./text.js";
import { typeName } from "./types.js";
import type { Value } from "./value.js";

function invalidIndex(object: Value, key: Value): never {
  fail("OPERATION_NOT_SUPPORTED", `Invalid index operation: ${typeName(object)}[${typeName(key)}]`);
}

export function dictKey(dict: Dict, key: Value): Key {
  if (typeof key === "string" || isSmallInt(key)) return key as Key;
  return typeof key === "bigint" ? String(key) : invalidIndex(dict, key);
}

/** A negative index counts from the end. */
function position(object: Value, key: Value, length: number): number {
  if (!isInt(key)) invalidIndex(object, key);
  const index = (key as number) < 0 ? Number(key) + length : Number(key);
  if (index >= 0 && index < length) return index;
  fail("INDEX_OUT_OF_BOUNDS", `Index out of bounds: ${key as number}`, `The length is ${length}.`);
}

function missingKey(dict: Dict, key: Key): never {
  const hint = dict.size <= 100 ? suggest(String(key), dict.keys()) : undefined;
  fail("KEY_NOT_FOUND", `Missing map key: ${JSON.stringify(key)}`, hint);
}

export function getItem(object: Value, key: Value): Value {
  if (object instanceof Dict) {
    const value = object.get(dictKey(object, key));
    return value === undefined ? missingKey(object, dictKey(object, key)) : value;
  }
  if (typeof object === "string") {
    const index = position(object, key, characterCount(object));
    return sliceCharacters(object, index, index + 1);
  }
  if (object instanceof List) return object.at(position(object, key, object.length));
  return object instanceof Uint8Array
    ? object[position(object, key, object.length)]
    : invalidIndex(object, key);
}

/** The object must be owned, and the value kept. */
export function setItem(object: Value, key: Value, value: Value): void {
  if (object instanceof Dict) object.set(dictKey(object, key), value);
  else if (object instanceof List) object.set(position(object, key, object.length), value);
  else
    fail("OPERATION_NOT_SUPPORTED", `Invalid index assignment: cannot change an item of ${typeName(object)}`);
}

export function memberNames(object: Value): string[] {
  if (object instanceof Struct) return [...object.shape.keys, ...object.type.methods.keys()];
  if (object instanceof Dict) return object.size <= 100 ? object.keys() : [];
  return object instanceof Opaque ? Array.from(object.memberNames()) : [];
}

export function missingMember(object: Value, name: string, others: Iterable<string> = []): never {
  const hint = suggest(name, [...memberNames(object), ...others]);
  if (object instanceof Struct) fail("LOOKUP_FAILED", `Field not found: ${name}`, hint);
  if (object instanceof Namespace)
    fail("LOOKUP_FAILED", `Symbol '${name}' not found in module '${object.name}'`, hint);
  fail("LOOKUP_FAILED", `Cannot access field or method '${name}' on ${typeName(object)}`, hint);
}

/** What `object.name` holds, if there is such a member. */
export function findField(object: Value, name: string): Value | undefined {
  if (object instanceof Struct || object instanceof Dict) return object.get(name);
  return object instanceof Opaque || object instanceof Callable ? object.property(name) : undefined;
}

export function getField(object: Value, name: string): Value {
  const value = findField(object, name);
  if (value !== undefined) return value;
  return object instanceof Dict ? null : missingMember(object, name);
}

function unassignable(object: Value, name: string): never {
  fail("OPERATION_NOT_SUPPORTED", `Cannot assign the field '${name}' of ${typeName(object)}`);
}

export function setField(object: Value, name: string, value: Value): void {
  if (object instanceof Dict) return object.set(name, value);
  if (object instanceof Opaque && object.setProperty(name, value)) return;
  if (!(object instanceof Struct)) unassignable(object, name);
  if (!object.set(name, value)) missingMember(object, name);
}

function ownChild(object: Value, child: Value): Value {
  return own(isExclusive(object) ? child : share(child));
}

/** The item, made ready to be changed in place. The object must be owned. */
export function ownItem(object: Value, key: Value): Value {
  const entry =
    object instanceof Dict && object.table ? object.ownEntry(object.table, dictKey(object, key)) : undefined;
  if (entry !== undefined) return entry;
  const item = getItem(object, key);
  const owned = ownChild(object, item);
  if (typeof item === "object" && owned !== item) setItem(object, key, owned);
  return owned;
}

export function ownField(object: Value, name: string): Value {
  // A module's exports belong to everyone who imports it.
  if (object instanceof Opaque) unassignable(object, name);
  const field = getField(object, name);
  const owned = ownChild(object, field);
  if (typeof field === "object" && owned !== field) setField(object, name, owned);
  return owned;
}
