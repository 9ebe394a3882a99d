// Turns the compiler's source map into DWARF's line table, which is what the runtime reads for every language.
import { leb128, utf8, withCustomSection } from "../custom-sections.js";

const BASE64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const HEADER_BYTES = 8;
const CODE_SECTION = 10;
const DWARF_VERSION = 4;
const Op = { COPY: 1, ADVANCE_PC: 2, ADVANCE_LINE: 3, SET_FILE: 4, SET_COLUMN: 5 };
const SET_ADDRESS = [0, 5, 2];
const END_SEQUENCE = [0, 1, 1];
/** Sizes of an instruction, the default `is_stmt`, line base and range, and the operands of each standard opcode. */
const PARAMETERS = [1, 1, 1, 0, 1, 13, 0, 1, 1, 1, 1, 0, 0, 0, 1, 0, 0, 1];

const word = (value: number): number[] => [0, 8, 16, 24].map((shift) => (value >>> shift) & 255);

/** The differences that one segment of a source map holds. */
function decodeSegment(segment: string): number[] {
  const numbers = [];
  let [value, shift] = [0, 0];
  for (const letter of segment) {
    const digit = BASE64.indexOf(letter);
    value |= (digit & 31) << shift;
    shift += 5;
    if (digit & 32) continue;
    numbers.push(value & 1 ? -(value >>> 1) : value >>> 1);
    value = shift = 0;
  }
  return numbers;
}

/** A row of the table. Its offset is in the file, and line 0 is for code that has no place in the source. */
interface Row {
  offset: number;
  file: number;
  line: number;
  column: number;
}

/**
 * A source map for WebAssembly has one line, whose columns are offsets. Code that it gives no place, such as
 * the call that a `throw` becomes, is left with the place of its operands.
 */
function rowsOf(mappings: string): Row[] {
  const rows = [];
  let [offset, file, line, column] = [0, 1, 1, 1];
  for (const [byOffset, ...by] of mappings.split(",").filter(Boolean).map(decodeSegment)) {
    offset += byOffset;
    if (by.length > 0)
      rows.push({ offset, file: (file += by[0]), line: (line += by[1]), column: (column += by[2]) });
  }
  return rows;
}

/** Where the content of the code section and each of its functions start in the file, and where it ends. */
function findCode(wasm: Uint8Array): { start: number; functions: number[]; end: number } {
  let at = HEADER_BYTES;
  const number = (): number => (wasm[at++] > 127 ? (wasm[at - 1] & 127) + 128 * number() : wasm[at - 1]);
  const skipSized = (): void => {
    const size = number();
    at += size;
  };
  while (wasm[at++] !== CODE_SECTION) skipSized();
  number();
  const start = at;
  const functions = [];
  for (let left = number(); left > 0; left--, skipSized()) functions.push(at);
  return { start, functions, end: at };
}

export function withLineTable(
  wasm: Uint8Array,
  sourceMap: string,
  pathOf: (source: string) => string,
): Uint8Array {
  const { sources, mappings } = JSON.parse(sourceMap) as { sources: string[]; mappings: string };
  const { start, functions, end } = findCode(wasm);
  const blanks = functions.map((offset) => ({ offset, file: 1, line: 0, column: 0 }));
  // DWARF's addresses count from the start of the code section's content.
  const program = [...SET_ADDRESS, ...word(functions[0] - start)];
  let last = { ...blanks[0], line: 1 };
  for (const row of [...blanks, ...rowsOf(mappings)].sort((a, b) => a.offset - b.offset)) {
    program.push(
      Op.ADVANCE_PC,
      ...leb128(row.offset - last.offset),
      Op.ADVANCE_LINE,
      ...leb128(row.line - last.line),
    );
    program.push(Op.SET_FILE, ...leb128(row.file), Op.SET_COLUMN, ...leb128(row.column), Op.COPY);
    last = row;
  }
  program.push(Op.ADVANCE_PC, ...leb128(end - last.offset), ...END_SEQUENCE);

  // There are no folders. Each name has its end, and then a folder, a date and a size that are all 0.
  const header = [...PARAMETERS, 0, ...sources.flatMap((source) => [...utf8(pathOf(source)), 0, 0, 0, 0]), 0];
  const unit = [DWARF_VERSION, 0, ...word(header.length), ...header, ...program];
  return withCustomSection(wasm, ".debug_line", [...word(unit.length), ...unit]);
}
