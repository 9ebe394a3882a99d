import { Callable } from "../../values/callable.js";
import { Dict } from "../../values/dict.js";
import { display } from "../../values/display.js";
import { List } from "../../values/list.js";
import { isInt, isNumber } from "../../values/numbers.js";
import { Opaque } from "../../values/opaque.js";
import { Secret } from "../../values/secret.js";
import { Struct } from "../../values/struct.js";
import { TextBuilder } from "../../values/text.js";
import type { Value } from "../../values/value.js";
import { Variant } from "../../values/variant.js";
import { Collection } from "./collection.js";

const EXCERPT_LENGTH = 200;

/** The start of a value's text, for messages. */
export function excerpt(value: Value): string {
  const text = display(value);
  return text.length > EXCERPT_LENGTH ? `${text.slice(0, EXCERPT_LENGTH)}...` : text;
}

/** A value with its type, and a collection by its size alone: `Int(1)`, `Array[3]`. For messages. */
export function summarize(value: Value): string {
  if (value === null) return "Null";
  if (typeof value === "string") return `Str(${JSON.stringify(value)})`;
  if (typeof value === "boolean") return `Bool(${value})`;
  if (isNumber(value)) return `${isInt(value) ? "Int" : "Float"}(${display(value)})`;
  if (value instanceof List) return `Array[${value.items.length}]`;
  if (value instanceof Dict) return `Dict{${value.size} keys}`;
  if (value instanceof Uint8Array) return `Bytes(${value.length} bytes)`;
  if (value instanceof Secret) return "Secret(***)";
  if (value instanceof Struct) return `Struct(${value.type.name})`;
  if (value instanceof Callable) return `Function(${value.name})`;
  if (value instanceof Opaque) return value.display();
  return value.payload.length === 1 ? `${value.tag}(${summarize(value.payload[0])})` : display(value);
}

function writeAll(
  out: TextBuilder,
  open: string,
  values: readonly Value[],
  close: string,
  keys?: string[],
): void {
  out.add(open);
  values.forEach((value, i) => {
    out.add((i > 0 ? ", " : "") + (keys ? `${keys[i]}: ` : ""));
    write(out, value);
  });
  out.add(close);
}

function write(out: TextBuilder, value: Value): void {
  if (typeof value === "string") {
    out.add(`String("${value}")`);
  } else if (value instanceof List) {
    writeAll(out, "Array[", value.items, "]");
  } else if (value instanceof Dict) {
    const keys = value.keys();
    writeAll(
      out,
      "Dict{",
      keys.map((key) => value.get(key) as Value),
      "}",
      keys,
    );
  } else if (value instanceof Collection) {
    writeAll(out, value.brackets[0], value.toArray(), value.brackets[1]);
  } else if (value instanceof Variant && value.payload.length > 0) {
    writeAll(out, `${value.tag}(`, value.payload, ")");
  } else {
    out.add(summarize(value));
  }
}

/** A value with the type of each of its parts, as `debug` prints it. */
export function describe(value: Value): string {
  const out = new TextBuilder();
  write(out, value);
  return out.finish();
}
