// Turns the compiler's source map into DWARF's line table, which is what the runtime reads for every language.
import { leb128, utf8, withCustomSection } from "./custom-sections.js";

const BASE64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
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

/** Where the content of the code section lies in the file. DWARF's addresses count from its start. */
function findCode(wasm: Uint8Array): { start: number; size: number } {
  for (let at = 8; ;) {
    const id = wasm[at++];
    let size = 0;
    for (let shift = 0, more = true; more; shift += 7) {
      size |= (wasm[at] & 127) << shift;
      more = wasm[at++] > 127;
    }
    if (id === CODE_SECTION) return { start: at, size };
    at += size;
  }
}

/** A source map for WebAssembly has one line, whose columns are offsets in the file. */
export function withLineTable(
  wasm: Uint8Array,
  sourceMap: string,
  pathOf: (source: string) => string,
): Uint8Array {
  const { sources, mappings } = JSON.parse(sourceMap) as { sources: string[]; mappings: string };
  const code = findCode(wasm);
  // A sequence that starts at 0 is taken for code that a linker dropped.
  const program = [...SET_ADDRESS, ...word(1)];
  let [offset, file, line, column] = [0, 1, 1, 1];
  const written = { offset: code.start + 1, line: 1 };
  for (const segment of mappings.split(",").filter(Boolean)) {
    const [byOffset, byFile = 0, byLine, byColumn = 0] = decodeSegment(segment) as [
      number,
      ...(number | undefined)[],
    ];
    [offset, file, line, column] = [
      offset + byOffset,
      file + byFile,
      line + (byLine ?? 0),
      column + byColumn,
    ];
    // Line 0 is for code that has no place in the source.
    const shown = byLine === undefined ? 0 : line;
    program.push(
      Op.ADVANCE_PC,
      ...leb128(offset - written.offset),
      Op.ADVANCE_LINE,
      ...leb128(shown - written.line),
    );
    program.push(Op.SET_FILE, ...leb128(file), Op.SET_COLUMN, ...leb128(column), Op.COPY);
    Object.assign(written, { offset, line: shown });
  }
  program.push(Op.ADVANCE_PC, ...leb128(code.start + code.size - written.offset), ...END_SEQUENCE);

  // There are no folders. Each name has its end, and then a folder, a date and a size that are all 0.
  const header = [...PARAMETERS, 0, ...sources.flatMap((source) => [...utf8(pathOf(source)), 0, 0, 0, 0]), 0];
  const unit = [DWARF_VERSION, 0, ...word(header.length), ...header, ...program];
  return withCustomSection(wasm, ".debug_line", [...word(unit.length), ...unit]);
}
