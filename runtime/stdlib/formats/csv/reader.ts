// Splits text into records of fields.
import { fail } from "../../../syntax/errors.js";
import { spend } from "../../../values/meter.js";
import { placeOf } from "../../support/data.js";
import { rewrite } from "../../support/rewrite.js";
import { addPiece } from "../../support/search.js";

const enum Char {
  LineFeed = 10,
  Return = 13,
  Space = 32,
  Quote = 34,
}

export interface Dialect {
  readonly separator: string;
  /** Whether spaces after a separator are layout, as in `a, b`, and not part of the field. */
  readonly isSpaced: boolean;
}

/** A lone CR ends a line too. */
function lineOf(text: string, offset: number): number {
  return placeOf(
    rewrite(text.slice(0, offset), /\r\n?/g, () => "\n"),
    offset,
  ).line;
}

export function invalidCsv(text: string, offset: number, problem: string, hint?: string): never {
  fail("INVALID_DATA", `CSV parse error: line ${lineOf(text, offset)}: ${problem}`, hint);
}

export class CsvReader {
  private recordStart = 0;
  private readonly separator: number;

  constructor(
    private readonly text: string,
    readonly dialect: Dialect,
    private at: number,
  ) {
    this.separator = dialect.separator.charCodeAt(0);
  }

  /** The line on which the last record began. It takes a pass over the text, so it is for messages. */
  get line(): number {
    return lineOf(this.text, this.recordStart);
  }

  /** A reader that goes on from here, and leaves this one where it is. */
  ahead(): CsvReader {
    const copy = new CsvReader(this.text, this.dialect, this.at);
    copy.recordStart = this.recordStart;
    return copy;
  }

  /** The next record's fields. With `trims`, those without quotes lose the spaces around them. */
  record(trims = false): string[] | undefined {
    const { text, separator } = this;
    if (!this.passEmptyRows()) return undefined;
    this.recordStart = this.at;
    const fields: string[] = [];
    do {
      if (trims || (this.dialect.isSpaced && fields.length > 0)) this.passSpaces();
      const quoted = text.charCodeAt(this.at) === Char.Quote ? this.quotedPart() : "";
      const bare = this.barePart();
      addPiece(fields, quoted + (trims ? bare.trim() : bare));
    } while (text.charCodeAt(this.at++) === separator);
    return fields;
  }

  fail(problem: string, hint?: string): never {
    invalidCsv(this.text, this.recordStart, problem, hint);
  }

  private passSpaces(): void {
    while (this.separator !== Char.Space && this.text.charCodeAt(this.at) === Char.Space) this.at++;
  }

  /** A spreadsheet saves an empty row as bare separators. Tells whether a record follows. */
  private passEmptyRows(): boolean {
    const { text, at: start } = this;
    let at = start;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === Char.LineFeed || code === Char.Return) this.at = at + 1;
      else if (code !== this.separator && code !== Char.Space && text[at] !== "\t") break;
    }
    spend((at - start) >> 4);
    return at < text.length;
  }

  private quotedPart(): string {
    const { text, at: open } = this;
    let close = text.indexOf('"', open + 1);
    while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
    if (close < 0) invalidCsv(text, open, "a quoted field is never closed");
    this.at = close + 1;
    return rewrite(text.slice(open + 1, close), /""/g, () => '"');
  }

  private barePart(): string {
    const { text, separator, at: start } = this;
    let at = start;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === separator || code === Char.LineFeed || code === Char.Return) break;
    }
    return text.slice(start, (this.at = at));
  }
}
