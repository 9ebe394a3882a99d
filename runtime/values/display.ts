import { Callable } from "./callable.js";
import { Dict } from "./dict.js";
import { List } from "./list.js";
import { formatFloat, isSmallInt, WholeFloat } from "./numbers.js";
import { Opaque } from "./opaque.js";
import { Struct } from "./struct.js";
import { TextBuilder } from "./text.js";
import type { Value } from "./value.js";
import { Variant } from "./variant.js";

function writeAll(out: TextBuilder, open: string, values: readonly Value[], close: string): void {
  out.add(open);
  for (let i = 0; i < values.length; i++) {
    if (i > 0) out.add(", ");
    write(out, values[i]);
  }
  out.add(close);
}

function writeEntries(out: TextBuilder, entries: [string, Value][], quote: string): void {
  entries.forEach(([key, value], i) => {
    out.add(`${i > 0 ? ", " : ""}${quote}${key}${quote}: `);
    write(out, value);
  });
}

function write(out: TextBuilder, value: Value): void {
  if (value instanceof List) {
    writeAll(out, "[", value.items, "]");
  } else if (value instanceof Dict) {
    out.add("{");
    writeEntries(out, value.entries(), '"');
    out.add("}");
  } else if (value instanceof Struct) {
    out.add(`${value.type.name} { `);
    writeEntries(out, value.entries(), "");
    out.add(" }");
  } else if (value instanceof Variant) {
    if (value.payload.length === 0) out.add(value.tag);
    else writeAll(out, `${value.tag}(`, value.payload, ")");
  } else {
    out.add(display(value));
  }
}

/** The text that `print` and interpolation give for a value. */
export function display(value: Value): string {
  if (typeof value === "string") return value;
  if (typeof value === "number") return isSmallInt(value) ? `${value}` : formatFloat(value);
  if (value === null || typeof value !== "object") return `${value}`;
  if (value instanceof WholeFloat) return formatFloat(value.value);
  if (value instanceof Uint8Array) return `<${value.length} bytes>`;
  if (value instanceof Callable) return `<function ${value.name}>`;
  if (value instanceof Opaque) return value.display();
  const out = new TextBuilder();
  write(out, value);
  return out.finish();
}
