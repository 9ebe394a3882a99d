import { Callable } from "./callable.js";
import { Dict } from "./dict.js";
import { List } from "./list.js";
import { isSmallInt, WholeFloat } from "./numbers.js";
import { Opaque } from "./opaque.js";
import { Struct } from "./struct.js";
import type { Value } from "./value.js";
import { Variant } from "./variant.js";

/** What `type()` returns. */
export function typeName(value: Value): string {
  if (value === null) return "null";
  if (typeof value === "number") return isSmallInt(value) ? "int" : "float";
  if (typeof value === "string") return "string";
  if (typeof value === "boolean") return "bool";
  if (typeof value === "bigint") return "int";
  if (value instanceof List) return "array";
  if (value instanceof Dict) return "dict";
  if (value instanceof Struct) return "struct";
  if (value instanceof WholeFloat) return "float";
  if (value instanceof Callable) return "function";
  if (value instanceof Opaque) return value.typeName;
  if (!(value instanceof Variant)) return "bytes";
  if (value.tag === "Ok" || value.tag === "Err") return "result";
  return value.tag === "Some" || value.tag === "None" ? "option" : "tagged";
}

export function isTruthy(value: Value): boolean {
  if (typeof value !== "object") return value !== false && value !== 0 && value !== "";
  if (value === null) return false;
  if (value instanceof List) return value.length > 0;
  if (value instanceof Dict) return value.size > 0;
  if (value instanceof WholeFloat) return value.value !== 0;
  return !(value instanceof Opaque) || value.isTruthy();
}
