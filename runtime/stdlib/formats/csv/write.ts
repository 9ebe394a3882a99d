import { fail } from "../../../syntax/errors.js";
import { Dict } from "../../../values/dict.js";
import { display } from "../../../values/display.js";
import { List } from "../../../values/list.js";
import { spend } from "../../../values/meter.js";
import { Moment } from "../../../values/moment.js";
import { isNumber } from "../../../values/numbers.js";
import { Secret } from "../../../values/secret.js";
import { TextBuilder } from "../../../values/text.js";
import { typeName } from "../../../values/types.js";
import type { Value } from "../../../values/value.js";
import { toJson } from "../../json/write.js";
import { knownOptions } from "../../support/arguments.js";
import { rewrite } from "../../support/rewrite.js";
import { askedSeparator } from "./dialect.js";

const SPECIAL = /["\r\n]/;
/** In a header or a lone column, these would mislead a reader about the separator or be trimmed. */
const MISLEADING = /[,;\t]|^\s|\s$|^sep=/i;
const MISLEADING_ALONE = /[,;\t]/;

function fieldText(value: Value = null): string {
  if (value === null) return "";
  if (value instanceof Moment) return value.textFor("CSV");
  const isScalar =
    typeof value === "string" || typeof value === "boolean" || isNumber(value) || value instanceof Secret;
  return isScalar ? display(value) : toJson(value);
}

function writeRecord(out: TextBuilder, fields: string[], separator: string, misleading?: RegExp): void {
  // A row without a quote or a value would be passed over when it is read.
  const isEmpty = fields.every((field) => /^[ \t]*$/.test(field));
  fields.forEach((field, i) => {
    const needsQuotes =
      SPECIAL.test(field) || field.includes(separator) || misleading?.test(field) || (isEmpty && i === 0);
    out.add((i > 0 ? separator : "") + (needsQuotes ? `"${rewrite(field, /"/g, () => '""')}"` : field));
  });
  out.add("\n");
}

/** The first row's keys, and then those that later rows add. */
function allKeys(rows: Dict[]): string[] {
  const keys = new Set<string>();
  for (const row of rows) {
    spend(1 + row.size);
    for (const key of row.keys()) keys.add(key);
  }
  return Array.from(keys);
}

export function toCsv({ items }: List, given: List | Dict | undefined): string {
  const options = knownOptions("to_csv", given instanceof List ? Dict.of({ columns: given }) : given, [
    "columns",
    "separator",
  ]);
  const separator = askedSeparator("to_csv", options) ?? ",";
  const columns = options.strings("columns");
  if (items.length === 0 && !columns) fail("INVALID_ARGUMENT", "CSV requires non-empty array");
  if (columns?.length === 0) fail("INVALID_ARGUMENT", "to_csv: the list of columns is empty");
  const misfit = items.findIndex((row) => !(row instanceof Dict));
  if (misfit >= 0) {
    fail(
      "INVALID_ARGUMENT",
      "CSV requires array of dictionaries",
      `Item ${misfit} is ${typeName(items[misfit])}.`,
    );
  }
  const rows = items as Dict[];
  const header = columns ?? allKeys(rows);
  const out = new TextBuilder();
  writeRecord(out, header, separator, MISLEADING);
  for (const row of rows) {
    const fields = header.map((key) => fieldText(row.get(key)));
    writeRecord(out, fields, separator, header.length === 1 ? MISLEADING_ALONE : undefined);
  }
  return out.finish();
}
