// Tells from its first lines what separates a table's fields.
import { fail } from "../../../syntax/errors.js";
import { spend } from "../../../values/meter.js";
import type { Options } from "../../support/arguments.js";
import { invalidCsv, type Dialect } from "./reader.js";

const SEPARATORS = [",", ";", "\t"];
const SAMPLE_LENGTH = 32_768;
const SAMPLE_LINES = 50;
/** The most lines that are looked through for the table below a title. */
export const MAX_TITLE_LINES = 20;
const QUOTED = /(^|[,;\t\r\n] ?)"[^"]*(?:""[^"]*)*(?:"|$)/g;

export function askedSeparator(builtin: string, options: Options): string | undefined {
  const separator = options.string("separator");
  if (separator === undefined || /^[^"\r\n]$/.test(separator)) return separator;
  fail(
    "INVALID_ARGUMENT",
    `${builtin}: option 'separator' must be one character, and not a quote or a line end`,
  );
}

/** The first lines that hold something, with a letter in place of each quoted field. */
function sampleLines(text: string, start: number): string[] {
  const sample = text.slice(start, start + SAMPLE_LENGTH);
  spend(sample.length >> 2);
  const lines = sample.replace(QUOTED, "$1q").split(/[\r\n]+/);
  if (start + SAMPLE_LENGTH < text.length && lines.length > 1) lines.pop();
  return lines.filter((line) => /[^,;\s]/.test(line)).slice(0, SAMPLE_LINES);
}

function count(line: string, separator: string): number {
  return line.split(separator).length - 1;
}

/** Whether every line has as many of the separator as the first, which has some. */
function fits(lines: string[], separator: string): boolean {
  const first = count(lines[0], separator);
  return first > 0 && lines.every((line) => count(line, separator) === first);
}

function isSpaced(header: string, separator: string): boolean {
  const [, ...later] = header.split(separator);
  return later.some((name) => name !== "") && later.every((name) => name === "" || name[0] === " ");
}

/** Those of the separators that the line has the most of. */
function commonest(line: string, separators: string[]): string[] {
  const most = Math.max(...separators.map((separator) => count(line, separator)));
  return separators.filter((separator) => count(line, separator) === most);
}

function separatorOf(lines: string[], ambiguous: (separators: string[]) => never): string {
  const [header] = lines;
  const fitting = SEPARATORS.filter((separator) => fits(lines, separator));
  if (fitting.length > 0) {
    // The comma of "Price, EUR" is punctuation, and the tab after a comma is layout.
    const tight = fitting.filter((separator) => !isSpaced(header, separator));
    const best = commonest(header.replace(/([,;])\t/g, "$1"), tight.length > 0 ? tight : fitting);
    return best.length === 1 ? best[0] : ambiguous(best);
  }
  // The table is damaged or has a title. Its own separator gives the message that says so.
  if (header.includes(",") || !/[;\t]/.test(header)) {
    for (let title = 1; title <= MAX_TITLE_LINES && title < lines.length - 1; title++) {
      const table = lines.slice(title);
      if (table.length < lines.length / 2 && lines.length > 8) break;
      const below = SEPARATORS.filter((separator) => fits(table, separator));
      const isTitle = (separator: string): boolean =>
        lines.slice(0, title).every((line) => count(line, separator) < count(table[0], separator));
      if (below.some(isTitle)) return commonest(table[0], below.filter(isTitle))[0];
    }
  }
  return commonest(header, SEPARATORS)[0];
}

/** The table's header is the first thing at or after `start`. */
export function dialectOf(text: string, start: number, asked: string | undefined): Dialect {
  const lines = sampleLines(text, start);
  if (lines.length === 0) return { separator: asked ?? ",", isSpaced: false };
  const ambiguous = (separators: string[]): never =>
    invalidCsv(
      text,
      start,
      `the separator could be ${separators.map((separator) => JSON.stringify(separator)).join(" or ")}`,
      'Name it with an option, as in {"separator": ";"}.',
    );
  const separator = asked ?? separatorOf(lines, ambiguous);
  return { separator, isSpaced: isSpaced(lines[0], separator) };
}
