import { fail } from "../../syntax/errors.js";
import { Dict } from "../../values/dict.js";
import { List } from "../../values/list.js";
import { formatFloat, isInt, isNumber, toDouble } from "../../values/numbers.js";
import { Secret } from "../../values/secret.js";
import { TextBuilder } from "../../values/text.js";
import type { Value } from "../../values/value.js";
import { checkNesting, keysAsText } from "../support/data.js";
import { summarize } from "../support/describe.js";
import { floatLiteral } from "../support/numerals.js";

function scalar(value: Value): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (value === null || typeof value === "boolean" || isInt(value)) return `${value}`;
  if (value instanceof Secret) return '"***"';
  if (!isNumber(value)) fail("INVALID_ARGUMENT", `Cannot convert ${summarize(value)} to JSON`);
  const double = toDouble(value);
  if (Number.isFinite(double)) return floatLiteral(double);
  fail("INVALID_ARGUMENT", `Cannot convert non-finite float ${formatFloat(double)} to JSON`);
}

class JsonWriter {
  readonly out = new TextBuilder();
  private readonly colon: string;

  constructor(private readonly indent: string) {
    this.colon = indent ? ": " : ":";
  }

  /** Writes `before` and then the value. `margin` starts a line at the value's own level. */
  write(before: string, value: Value, margin: string, depth: number): void {
    if (value instanceof List) {
      checkNesting(depth, "JSON value");
      const { items } = value;
      const inner = margin + this.indent;
      const between = `,${inner}`;
      for (let i = 0; i < items.length; i++)
        this.write(i > 0 ? between : `${before}[${inner}`, items[i], inner, depth + 1);
      this.out.add(items.length > 0 ? `${margin}]` : `${before}[]`);
    } else if (value instanceof Dict) {
      checkNesting(depth, "JSON value");
      const keys = keysAsText(value);
      const inner = margin + this.indent;
      for (let i = 0; i < keys.length; i++) {
        const label = (i > 0 ? "," : `${before}{`) + inner + JSON.stringify(keys[i]) + this.colon;
        this.write(label, value.get(keys[i]) as Value, inner, depth + 1);
      }
      this.out.add(keys.length > 0 ? `${margin}}` : `${before}{}`);
    } else {
      this.out.add(before + scalar(value));
    }
  }
}

export function toJson(value: Value, indent = ""): string {
  const writer = new JsonWriter(indent);
  writer.write("", value, indent ? "\n" : "", 1);
  return writer.out.finish();
}
