import { fail } from "../../syntax/errors.js";
import { Dict } from "../../values/dict.js";
import { List } from "../../values/list.js";
import { spend } from "../../values/meter.js";
import { Moment } from "../../values/moment.js";
import { formatFloat, isInt, isNumber, toDouble } from "../../values/numbers.js";
import { Secret } from "../../values/secret.js";
import type { Shape } from "../../values/shape.js";
import { TextBuilder } from "../../values/text.js";
import type { Value } from "../../values/value.js";
import { checkNesting, keysAsText } from "../support/data.js";
import { summarize } from "../support/describe.js";
import { floatLiteral } from "../support/numerals.js";

/** Small pieces are gathered to about this length before they are charged for. */
const BATCH_LENGTH = 4096;
const NEEDS_ESCAPE = /["\\]|[^ -\ud7ff]/;

function quoted(text: string): string {
  return NEEDS_ESCAPE.test(text) ? JSON.stringify(text) : `"${text}"`;
}

function scalar(value: Value): string {
  if (typeof value === "string") return quoted(value);
  if (value === null || typeof value === "boolean" || isInt(value)) return `${value}`;
  if (value instanceof Moment) return quoted(value.textFor("JSON"));
  if (value instanceof Secret) return '"***"';
  if (!isNumber(value)) fail("INVALID_ARGUMENT", `Cannot convert ${summarize(value)} to JSON`);
  const double = toDouble(value);
  if (Number.isFinite(double)) return floatLiteral(double);
  fail("INVALID_ARGUMENT", `Cannot convert non-finite float ${formatFloat(double)} to JSON`);
}

class JsonWriter {
  private readonly out = new TextBuilder();
  private batch = "";
  private readonly labelsByShape = new Map<Shape, string[]>();

  constructor(private readonly indent: string) {}

  document(value: Value): string {
    this.write(value, this.indent ? "\n" : "", 1);
    this.out.add(this.batch);
    return this.out.finish();
  }

  private labels(keys: readonly string[]): string[] {
    return keys.map((key) => quoted(key) + (this.indent ? ": " : ":"));
  }

  /** `margin` starts a line at the value's own level. */
  private write(value: Value, margin: string, depth: number): void {
    if (this.batch.length > BATCH_LENGTH) {
      spend(BATCH_LENGTH >> 3);
      this.out.add(flattened(this.batch));
      this.batch = "";
    }
    if (value instanceof List) {
      this.writeAll("[", undefined, value.items, "]", margin, depth);
    } else if (!(value instanceof Dict)) {
      this.batch += scalar(value);
    } else if (value.shape.keys.length > 0) {
      let labels = this.labelsByShape.get(value.shape);
      if (!labels) this.labelsByShape.set(value.shape, (labels = this.labels(value.shape.keys)));
      this.writeAll("{", labels, value.values, "}", margin, depth);
    } else {
      const keys = keysAsText(value);
      this.writeAll(
        "{",
        this.labels(keys),
        keys.map((key) => value.get(key) as Value),
        "}",
        margin,
        depth,
      );
    }
  }

  private writeAll(
    open: string,
    labels: string[] | undefined,
    values: Value[],
    close: string,
    margin: string,
    depth: number,
  ): void {
    checkNesting(depth, "JSON value");
    const inner = margin + this.indent;
    const between = `,${inner}`;
    this.batch += open;
    for (let i = 0; i < values.length; i++) {
      this.batch += i > 0 ? between : inner;
      if (labels) this.batch += labels[i];
      this.write(values[i], inner, depth + 1);
    }
    this.batch += values.length > 0 ? margin + close : close;
  }
}

/** Reading a joined string makes the engine copy it into one piece, and let go of its many parts. */
function flattened(text: string): string {
  return text.charCodeAt(0) >= 0 ? text : "";
}

export function toJson(value: Value, indent = ""): string {
  return new JsonWriter(indent).document(value);
}
