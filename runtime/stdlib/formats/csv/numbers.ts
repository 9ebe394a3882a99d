// Which fields are numbers, and whether a column writes a half as 0.5 or as 0,5.
import { float } from "../../../values/numbers.js";
import type { Value } from "../../../values/value.js";
import { readFloat, readInt } from "../../support/numerals.js";
import type { CsvReader } from "./reader.js";

export type FieldReader = (field: string) => Value;
export type DecimalMark = "." | ",";

/** A postcode or a telephone number, which would not be the same as a number. */
const IDENTIFIER = /^(?:[+-]?0\d|\+\d+$)/;
/** Numerals with each decimal mark, and with thousands in groups or not. */
const NUMERALS = {
  ".": /^[+-]?(?:\d+|[1-9]\d{0,2}(?:[,'’ \xa0\u202f]\d{3}){1,6})(?:\.\d+)?(?:e[+-]?\d+)?$/i,
  ",": /^[+-]?(?:\d+|[1-9]\d{0,2}(?:[.'’ \xa0\u202f]\d{3}){1,6})(?:,\d+)?(?:e[+-]?\d+)?$/i,
};
/** A little over one with one mark, and over a thousand with the other. */
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

export function plainField(field: string): Value {
  if (field.charCodeAt(0) > 0x39 || IDENTIFIER.test(field)) return field;
  const whole = readInt(field);
  if (whole !== undefined) return whole;
  // Digits beyond an int's range are an identifier to keep exact.
  const fraction = /[.e]/i.test(field) ? readFloat(field) : undefined;
  return fraction !== undefined && Number.isFinite(fraction) ? float(fraction) : field;
}

export function fieldWithMark(mark: DecimalMark): FieldReader {
  const grouping = mark === "." ? /[^\d.e+-]/gi : /[^\d,e+-]/gi;
  return (field) => {
    if (!NUMERALS[mark].test(field)) return mark === "." ? plainField(field) : field;
    const value = plainField(field.replace(grouping, "").replace(",", "."));
    return typeof value === "string" ? field : value;
  };
}

/** What a column's fields show. */
class Evidence {
  point = false;
  comma = false;
  /** A comma that is in no numeral, as in a list. */
  strayComma = false;
  ambiguous: string | undefined;

  add(field: string): void {
    if (AMBIGUOUS.test(field)) this.ambiguous ??= field;
    else if (field.includes(".") && NUMERALS["."].test(field)) this.point = true;
    else if (field.includes(",")) this[NUMERALS[","].test(field) ? "comma" : "strayComma"] = true;
  }

  get mark(): DecimalMark | undefined {
    return this.point ? "." : this.comma && !this.strayComma ? "," : undefined;
  }
}

/**
 * Spreadsheets separate with semicolons where the comma is the decimal mark. A column's own numerals decide,
 * and where they are all like 1.234, those of the other columns do.
 */
export function readersFromEvidence(reader: CsvReader): FieldReader[] {
  const columns: Evidence[] = [];
  for (let scan = reader.ahead(), fields; (fields = scan.record());) {
    fields.forEach((field, i) => (columns[i] ??= new Evidence()).add(field));
  }
  const marks = new Set(columns.flatMap(({ mark }) => mark ?? []));
  const shared = marks.size === 1 ? [...marks][0] : undefined;
  return columns.map(({ mark, ambiguous, strayComma }, i) => {
    if (mark === undefined && ambiguous !== undefined && !strayComma) {
      mark = shared;
      if (!mark && (marks.size > 0 || reader.dialect.separator === ";")) refuse(reader.ahead(), i, ambiguous);
    }
    return mark === "," ? fieldWithMark(mark) : plainField;
  });
}

function refuse(scan: CsvReader, column: number, numeral: string): never {
  while (scan.record()?.[column] !== numeral);
  scan.fail(
    `${numeral} could have a decimal mark or a thousands separator`,
    'Name the decimal mark with an option: {"decimal": "."} or {"decimal": ","}.',
  );
}
