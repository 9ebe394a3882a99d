import { Callable } from "./callable.js";
import { Dict } from "./dict.js";
import { List } from "./list.js";
import { formatFloat, isSmallInt, WholeFloat } from "./numbers.js";
import { Opaque } from "./opaque.js";
import { Struct } from "./struct.js";
import { TextBuilder } from "./text.js";
import type { Value } from "./value.js";
import { Variant } from "./variant.js";

/** A collection that is being written. */
interface Open {
  readonly values: readonly Value[];
  /** What goes before each value, if it has a name. */
  readonly labels?: readonly string[];
  readonly close: string;
  next: number;
}

/** Writes the value, or the start of it if it has parts. */
function begin(out: TextBuilder, value: Value): Open | undefined {
  if (value instanceof List) return (out.add("["), { values: value.items, close: "]", next: 0 });
  if (value instanceof Dict) {
    out.add("{");
    return {
      values: value.valuesInOrder(),
      labels: value.keys().map((key) => `"${key}": `),
      close: "}",
      next: 0,
    };
  }
  if (value instanceof Struct) {
    out.add(`${value.type.name} { `);
    return { values: value.values, labels: value.shape.keys.map((key) => `${key}: `), close: " }", next: 0 };
  }
  if (!(value instanceof Variant)) return void out.add(display(value));
  if (value.kind.size === 0) return void out.add(value.tag);
  out.add(`${value.tag}(`);
  return { values: value.payload, close: ")", next: 0 };
}

/** Without recursion, so that no stack is too small for a long chain. */
function write(out: TextBuilder, value: Value): void {
  const around: Open[] = [];
  for (let open = begin(out, value); open;) {
    const index = open.next++;
    if (index === open.values.length) {
      out.add(open.close);
      open = around.pop();
      continue;
    }
    if (index > 0) out.add(", ");
    if (open.labels) out.add(open.labels[index]);
    const inner = begin(out, open.values[index]);
    if (inner) around.push(open);
    open = inner ?? open;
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
