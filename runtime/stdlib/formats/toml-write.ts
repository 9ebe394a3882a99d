// Written here because programs compare this text, and the package lays it out differently from Kujo.
import { fail } from "../../syntax/errors.js";
import { Dict } from "../../values/dict.js";
import { List } from "../../values/list.js";
import { spend } from "../../values/meter.js";
import { Moment } from "../../values/moment.js";
import { formatFloat, isInt, isNumber, toDouble } from "../../values/numbers.js";
import { Secret } from "../../values/secret.js";
import { TextBuilder } from "../../values/text.js";
import type { Value } from "../../values/value.js";
import { checkNesting, keysAsText } from "../support/data.js";
import { summarize } from "../support/describe.js";
import { rewrite } from "../support/rewrite.js";

const CONTROL = /(?![\t\n\x80-\x9f])\p{Cc}/u;

function basicString(text: string): string {
  return rewrite(JSON.stringify(text), /\x7f/g, () => "\\u007f");
}

/** Uses the kind of quotes that needs the fewest escapes. */
function string(text: string): string {
  const multiline = text.includes("\n");
  const literal = /["\\]/.test(text) && !CONTROL.test(text);
  if (literal && !multiline && !text.includes("'")) return `'${text}'`;
  const opening = multiline ? "\n" : "";
  if (literal && /\\|"""/.test(text) && !text.includes("'''")) return `'''${opening}${text}'''`;
  if (!multiline && !literal) return basicString(text);
  const escaped = rewrite(text, /"""|\\|(?!\n)\p{Cc}/gu, ([special]) =>
    special === '"""' ? '""\\"' : basicString(special).slice(1, -1),
  );
  return `"""${opening}${escaped}"""`;
}

function keyText(key: string): string {
  return /^[\w-]+$/.test(key) ? key : basicString(key);
}

function scalar(value: Value): string {
  if (typeof value === "string" || value === null) return string(value ?? "");
  if (typeof value === "boolean" || isInt(value)) return `${value}`;
  if (value instanceof Moment) return string(value.textFor("TOML"));
  if (value instanceof Secret) return '"***"';
  if (!isNumber(value)) fail("INVALID_ARGUMENT", `Cannot convert ${summarize(value)} to TOML`);
  const digits = formatFloat(toDouble(value)).toLowerCase();
  return /^-?\d+$/.test(digits) ? `${digits}.0` : digits;
}

function writeInline(out: TextBuilder, value: Value, depth: number): void {
  if (!(value instanceof List || value instanceof Dict)) return out.add(scalar(value));
  checkNesting(depth, "TOML value");
  if (value instanceof List) {
    out.add("[");
    value.items.forEach((item, i) => {
      if (i > 0) out.add(", ");
      writeInline(out, item, depth + 1);
    });
    return out.add("]");
  }
  keysAsText(value).forEach((key, i) => {
    out.add(`${i > 0 ? "," : "{"} ${keyText(key)} = `);
    writeInline(out, value.get(key) as Value, depth + 1);
  });
  out.add(value.size > 0 ? " }" : "{}");
}

/** Whether the value is written under headers of its own. */
function isSection(value: Value): boolean {
  if (!(value instanceof List)) return value instanceof Dict;
  spend(value.items.length >> 2);
  return value.items.length > 0 && value.items.every((item) => item instanceof Dict);
}

function writeTable(out: TextBuilder, table: Dict, path: string, inArray: boolean, depth: number): void {
  checkNesting(depth, "TOML value");
  const entries = keysAsText(table).map((key) => [keyText(key), table.get(key) as Value] as const);
  const plain = entries.filter(([, value]) => !isSection(value));
  if (inArray) out.add(`\n[[${path}]]\n`);
  else if (path && (plain.length > 0 || table.size === 0)) out.add(`\n[${path}]\n`);
  for (const [key, value] of plain) {
    out.add(`${key} = `);
    writeInline(out, value, depth + 1);
    out.add("\n");
  }
  for (const [key, value] of entries.filter(([, held]) => isSection(held))) {
    const repeats = value instanceof List;
    for (const inner of repeats ? value.items : [value]) {
      writeTable(out, inner as Dict, path ? `${path}.${key}` : key, repeats, depth + 1);
    }
  }
}

export function toToml(table: Dict): string {
  const out = new TextBuilder();
  writeTable(out, table, "", false, 1);
  return out.finish().replace(/^\n/, "");
}
