import { fail } from "../../../syntax/errors.js";
import type { Dict } from "../../../values/dict.js";
import { List } from "../../../values/list.js";
import { grow, ITEM_BYTES, spend } from "../../../values/meter.js";
import type { Value } from "../../../values/value.js";
import { knownOptions, type Options } from "../../support/arguments.js";
import { RecordMaker } from "../../support/records.js";
import { withoutByteOrderMark } from "../../support/whitespace.js";
import { askedSeparator, dialectOf, MAX_TITLE_LINES } from "./dialect.js";
import { fieldWithMark, plainField, readersFromEvidence, type FieldReader } from "./numbers.js";
import { CsvReader } from "./reader.js";

/** A dict takes about as much memory as this many values. */
const ROW_ITEMS = 12;
/** The line by which a file tells Excel its separator. */
const SEPARATOR_LINE = /^"?sep=([^"\r\n])"?(?:\r\n?|\n)/i;
const AS_ARRAYS = 'The option {"header_row": 0} reads every row as an array.';

function startOfLine(text: string, line: number): number {
  const ending = /\r\n?|\n/g;
  for (let passed = 1; passed < line; passed++) {
    spend(1);
    if (!ending.test(text) || ending.lastIndex === text.length)
      fail(
        "INVALID_DATA",
        `CSV parse error: the header should be on line ${line}, but the last is ${passed}`,
      );
  }
  return ending.lastIndex;
}

/** Gives what turns the fields of each row after the reader's place into values. */
function rowConverter(reader: CsvReader, options: Options): (fields: string[]) => Value[] {
  const mark = options.string("decimal");
  if (mark !== undefined && mark !== "." && mark !== ",")
    fail("INVALID_ARGUMENT", `parse_csv: option 'decimal' must be "." or ",", got "${mark}"`);
  if (options.bool("all_text")) return (fields) => fields;
  if (mark === undefined && reader.dialect.separator !== ",") {
    const readers = readersFromEvidence(reader);
    return (fields) => fields.map((field, i) => readers[i](field));
  }
  const read: FieldReader = mark === undefined ? plainField : fieldWithMark(mark);
  return (fields) => fields.map(read);
}

/** Fails if a row below the header, with more names than it and no number, looks like the true header. */
function refuseTitle(reader: CsvReader, header: string[]): void {
  const named = (fields: string[]): number => fields.filter((field) => field !== "").length;
  const scan = reader.ahead();
  const rows: { fields: string[]; after: CsvReader }[] = [];
  for (let fields; rows.length <= MAX_TITLE_LINES && (fields = scan.record(true));)
    rows.push({ fields, after: scan.ahead() });
  const widest = Math.max(...rows.map(({ fields }) => named(fields)));
  const index = rows.findIndex(({ fields }) => named(fields) === widest);
  if (widest <= named(header)) return;
  const { fields, after } = rows[index];
  const next = rows.at(index + 1)?.fields;
  const headsTable = next ? next.length === fields.length : named(header) === 1;
  if (!headsTable || typeof plainField(fields[0]) !== "string") return;
  reader.fail(
    `this looks like a title row, and the header seems to be on line ${after.line}`,
    `If so, read the table with the option {"header_row": ${after.line}}.`,
  );
}

/** The columns that have no name, and so must be empty. A lone one that is not last, such as row labels, has the key "". */
function unnamedColumns(header: string[]): number[] {
  const unnamed = header.flatMap((name, i) => (name === "" ? i : []));
  return unnamed.length === 1 && (unnamed[0] === 0 || unnamed[0] < header.length - 1) ? [] : unnamed;
}

function refuseRepeats(reader: CsvReader, header: string[]): void {
  const columns = new Map<string, number>();
  header.forEach((name, i) => {
    const first = columns.get(name);
    if (name === "" || first === undefined) return void columns.set(name, i);
    reader.fail(
      `the header has a repeated name: '${name}' is in columns ${first + 1} and ${i + 1}`,
      AS_ARRAYS,
    );
  });
}

function readDicts(reader: CsvReader, options: Options): Value[] {
  const header = reader.record(true) ?? [];
  const atHeader = reader.ahead();
  refuseRepeats(reader, header);
  const unnamed = unnamedColumns(header);
  const dropped = new Set(unnamed);
  const kept = <T>(fields: T[]): T[] =>
    unnamed.length > 0 ? fields.filter((_, i) => !dropped.has(i)) : fields;
  const records = new RecordMaker(kept(header));
  const convert = rowConverter(reader, options);
  const rowBytes = (ROW_ITEMS + header.length) * ITEM_BYTES;
  const rows: Value[] = [];
  const refuse = (problem: string, hint?: string): never => {
    if (rows.length <= MAX_TITLE_LINES) refuseTitle(atHeader, header);
    reader.fail(problem, hint);
  };
  for (let fields: string[] | undefined; (fields = reader.record());) {
    if (fields.length !== header.length)
      refuse(`found record with ${fields.length} fields, but the header has ${header.length}`, AS_ARRAYS);
    for (const i of unnamed) {
      if (fields[i].trim() !== "")
        refuse(`column ${i + 1} has a value, but no name in the header`, AS_ARRAYS);
    }
    grow(rowBytes, rows.push(records.make(kept(convert(fields)))) * rowBytes);
  }
  return rows;
}

function readArrays(reader: CsvReader, options: Options): Value[] {
  const convert = rowConverter(reader, options);
  const rows: Value[] = [];
  for (let fields, bytes = 0; (fields = reader.record());) {
    const rowBytes = (ROW_ITEMS + fields.length) * ITEM_BYTES;
    grow(rowBytes, (bytes += rowBytes));
    rows.push(new List(convert(fields)));
  }
  return rows;
}

export function parseCsv(source: string, given: Dict | undefined): List {
  const options = knownOptions("parse_csv", given, ["separator", "header_row", "all_text", "decimal"]);
  const text = withoutByteOrderMark(source);
  const headerRow = Math.trunc(options.number("header_row", 0) ?? 1);
  const [separatorLine = "", declared] = SEPARATOR_LINE.exec(text) ?? [];
  const start = Math.max(separatorLine.length, startOfLine(text, headerRow));
  const dialect = dialectOf(text, start, askedSeparator("parse_csv", options) ?? declared);
  const reader = new CsvReader(text, dialect, start);
  return new List(headerRow === 0 ? readArrays(reader, options) : readDicts(reader, options));
}
