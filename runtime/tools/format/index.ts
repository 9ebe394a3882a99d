// The formatter changes only the space between tokens and comments, and the order of imports where that is safe.
import { fail } from "../../syntax/errors.js";
import type { Unit } from "../program/unit.js";
import type { FormatOptions } from "../types.js";
import { sortImports } from "./imports.js";
import { Layout } from "./layout.js";
import { piecesOf } from "./pieces.js";
import { Wrapper } from "./wrap.js";

export const FORMAT_DEFAULTS: Required<FormatOptions> = { indent: 4, lineLength: 100, sortImports: true };
export const MAX_INDENT = 64;

/** Undefined for a file with a syntax error. */
export function format(unit: Unit, options: FormatOptions = {}): string | undefined {
  const { indent = FORMAT_DEFAULTS.indent, lineLength = FORMAT_DEFAULTS.lineLength } = options;
  if (!Number.isInteger(indent) || indent < 0 || indent > MAX_INDENT || !(lineLength >= 0))
    fail(
      "INVALID_ARGUMENT",
      `The indent must be a whole number up to ${MAX_INDENT}, and the line length a number`,
    );
  const { file } = unit;
  if (file.errors.length > 0) return undefined;
  const written = piecesOf(file);
  const pieces = (options.sortImports ?? FORMAT_DEFAULTS.sortImports) ? sortImports(unit, written) : written;
  const layout = new Layout(pieces);
  const wrapper = new Wrapper(layout, indent, lineLength);
  let lines = layout.lines();
  while (lines.filter((line) => wrapper.wrap(line)).length > 0) lines = layout.lines();

  const ending = /\r\n?|\n/.exec(file.source.text)?.[0] ?? "\n";
  let text = file.hasMark ? "\ufeff" : "";
  for (const { start, end, level } of lines) {
    text += (pieces[start].breaks > 1 ? ending : "") + " ".repeat(level * indent) + pieces[start].text;
    for (let i = start + 1; i < end; i++) text += pieces[i].gap + pieces[i].text;
    text += ending;
  }
  return text;
}
