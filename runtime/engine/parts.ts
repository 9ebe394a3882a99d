// The steps that look into a value, in their general form.
import type { Access } from "../analysis/plan.js";
import { fail } from "../syntax/errors.js";
import { findField, getField, getItem, ownField, ownItem, setField, setItem } from "../values/access.js";
import { Callable } from "../values/callable.js";
import { Dict } from "../values/dict.js";
import { List } from "../values/list.js";
import { Struct } from "../values/struct.js";
import { typeName } from "../values/types.js";
import type { Value } from "../values/value.js";
import { Variant } from "../values/variant.js";

export function listTo(verb: string, value: Value): List {
  if (value instanceof List) return value;
  fail("OPERATION_NOT_SUPPORTED", `Can only ${verb} an array here, got ${typeName(value)}`);
}

export function keyed(value: Value): Dict | Struct {
  if (value instanceof Dict || value instanceof Struct) return value;
  fail("OPERATION_NOT_SUPPORTED", `Can only destructure a dict or struct here, got ${typeName(value)}`);
}

type Getter = (object: Value, key: Value) => Value;

export const getters: Record<Access, Getter> = {
  index: getItem,
  field: getField as Getter,
  item(array, index) {
    const list = listTo("destructure", array);
    return (index as number) < list.length ? list.at(index as number) : null;
  },
  key: (record, key) => findField(keyed(record), key as string) ?? null,
  payload: (variant, index) => (variant as Variant).at(index as number),
};

export function reacherFor(access: Access): Getter {
  return access === "index" ? ownItem : (ownField as Getter);
}

export function setterFor(access: Access): (object: Value, key: Value, value: Value) => void {
  return access === "index" ? setItem : (setField as typeof setItem);
}

export function isFailure(outcome: Value): boolean {
  const succeeded = outcome instanceof Variant ? outcome.kind.succeeded : undefined;
  if (succeeded !== undefined) return !succeeded;
  fail("OPERATION_NOT_SUPPORTED", `Try operator requires Result or Option, got ${typeName(outcome)}`);
}

/** What `Op.Is` asks of a value. */
export function isOfSort(sort: string, value: Value): boolean {
  if (sort === "failure") return isFailure(value);
  return sort === "array"
    ? value instanceof List
    : sort === "int"
      ? typeof value === "number"
      : value instanceof Callable;
}

/** A tag without a payload, for which `size` is negative, also matches the string that spells it. */
export function matchesTag(value: Value, tag: string, size: number): boolean {
  if (!(value instanceof Variant)) return size < 0 && value === tag;
  const { kind } = value;
  return (kind.name === tag || kind.qualifiedName === tag) && kind.size >= size;
}
