import { fail } from "../../syntax/errors.js";
import { Dict } from "../../values/dict.js";
import { display } from "../../values/display.js";
import { List } from "../../values/list.js";
import { grow, ITEM_BYTES } from "../../values/meter.js";
import { float, isNumber } from "../../values/numbers.js";
import { Secret } from "../../values/secret.js";
import { TextBuilder } from "../../values/text.js";
import { typeName } from "../../values/types.js";
import type { Value } from "../../values/value.js";
import { placeOf } from "../support/data.js";
import { readFloat, readInt } from "../support/numerals.js";
import { RecordMaker } from "../support/records.js";
import { rewrite } from "../support/rewrite.js";
import { addPiece } from "../support/search.js";
import { trim, withoutByteOrderMark } from "../support/whitespace.js";

const FIELD_END = /[,\r\n]|$/g;
/** A dict takes about as much memory as this many values. */
const ROW_ITEMS = 12;

class CsvReader {
  private at = 0;
  private recordStart = 0;

  constructor(private readonly text: string) {}

  /** The next record's fields. Empty lines are passed over. */
  record(): string[] | undefined {
    const { text } = this;
    while (text[this.at] === "\n" || text[this.at] === "\r") this.at++;
    if (this.at >= text.length) return undefined;
    this.recordStart = this.at;
    const fields: string[] = [];
    do addPiece(fields, this.quotedPart() + this.barePart());
    while (text[this.at++] === ",");
    return fields;
  }

  fail(problem: string, hint?: string, offset = this.recordStart): never {
    fail("INVALID_DATA", `CSV parse error: line ${placeOf(this.text, offset).line}: ${problem}`, hint);
  }

  private quotedPart(): string {
    const { text, at: open } = this;
    if (text[open] !== '"') return "";
    let close = text.indexOf('"', open + 1);
    while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
    if (close < 0) this.fail("a quoted field is never closed", undefined, open);
    this.at = close + 1;
    return rewrite(text.slice(open + 1, close), /""/g, () => '"');
  }

  private barePart(): string {
    const start = (FIELD_END.lastIndex = this.at);
    this.at = (FIELD_END.exec(this.text) as RegExpExecArray).index;
    return this.text.slice(start, this.at);
  }
}

function fieldValue(field: string): Value {
  const whole = readInt(field);
  if (whole !== undefined) return whole;
  // A name such as "Nan" is not a number, and digits beyond an int's range are an identifier to keep exact.
  const fraction = /[.e]/i.test(field) ? readFloat(field) : undefined;
  return fraction !== undefined && Number.isFinite(fraction) ? float(fraction) : field;
}

export function parseCsv(text: string): List {
  const reader: CsvReader = new CsvReader(withoutByteOrderMark(text));
  const header = reader.record() ?? [];
  const records = new RecordMaker(header);
  const rowBytes = (ROW_ITEMS + header.length) * ITEM_BYTES;
  const rows: Value[] = [];
  for (let fields; (fields = reader.record());) {
    if (fields.length !== header.length) {
      if (fields.length === 1 && trim(fields[0]) === "") continue;
      const hint = /[;\t]/.test(header[0])
        ? "Fields must be separated by commas, not semicolons or tabs."
        : undefined;
      reader.fail(`found record with ${fields.length} fields, but the header has ${header.length}`, hint);
    }
    grow(rowBytes, rows.push(records.make(fields.map(fieldValue))) * rowBytes);
  }
  return new List(rows);
}

function quoted(text: string): string {
  return /[",\r\n]/.test(text) ? `"${rewrite(text, /"/g, () => '""')}"` : text;
}

function fieldText(value: Value = null): string {
  const shown =
    typeof value === "string" || typeof value === "boolean" || isNumber(value) || value instanceof Secret;
  return shown ? display(value) : "";
}

function writeRecord(out: TextBuilder, fields: string[]): void {
  fields.forEach((field, i) => out.add(i > 0 ? `,${quoted(field)}` : quoted(field)));
  // An empty line would be passed over when it is read.
  out.add(fields.length === 1 && fields[0] === "" ? '""\n' : "\n");
}

export function toCsv({ items }: List): string {
  if (items.length === 0) fail("INVALID_ARGUMENT", "CSV requires non-empty array");
  const misfit = items.findIndex((row) => !(row instanceof Dict));
  if (misfit >= 0) {
    fail(
      "INVALID_ARGUMENT",
      "CSV requires array of dictionaries",
      `Item ${misfit} is ${typeName(items[misfit])}.`,
    );
  }
  const rows = items as Dict[];
  const header = rows[0].keys();
  const out = new TextBuilder();
  writeRecord(out, header);
  for (const row of rows)
    writeRecord(
      out,
      header.map((key) => fieldText(row.get(key))),
    );
  return out.finish();
}
