// Where each instruction ends, and the operands of those that direct control or work in bulk.
import { Refusal } from "../errors.js";
import { readValueType } from "./outline.js";
import type { Reader } from "./reader.js";
import { signed } from "./writer.js";

export const Op = {
  UNREACHABLE: 0x00,
  BLOCK: 0x02,
  LOOP: 0x03,
  IF: 0x04,
  ELSE: 0x05,
  TRY: 0x06,
  CATCH: 0x07,
  THROW: 0x08,
  RETHROW: 0x09,
  THROW_REF: 0x0a,
  END: 0x0b,
  BR: 0x0c,
  BR_IF: 0x0d,
  BR_TABLE: 0x0e,
  RETURN: 0x0f,
  CALL: 0x10,
  CALL_INDIRECT: 0x11,
  RETURN_CALL: 0x12,
  RETURN_CALL_INDIRECT: 0x13,
  DELEGATE: 0x18,
  CATCH_ALL: 0x19,
  TRY_TABLE: 0x1f,
  LOCAL_GET: 0x20,
  LOCAL_SET: 0x21,
  LOCAL_TEE: 0x22,
  GLOBAL_GET: 0x23,
  GLOBAL_SET: 0x24,
  MEMORY_GROW: 0x40,
  I32_CONST: 0x41,
  I32_LT_S: 0x48,
  I32_LT_U: 0x49,
  I32_GT_U: 0x4b,
  I32_ADD: 0x6a,
  I32_SUB: 0x6b,
  MEMORY_INIT: 0xfc08,
  MEMORY_COPY: 0xfc0a,
  MEMORY_FILL: 0xfc0b,
  TABLE_INIT: 0xfc0c,
  TABLE_COPY: 0xfc0e,
  TABLE_GROW: 0xfc0f,
  TABLE_FILL: 0xfc11,
} as const;

export const I32 = 0x7f;
export const MUTABLE = 1;
/** The type of a block that takes and gives nothing. */
export const VOID = 0x40;
/** How many indexes follow each instruction with the prefix 0xfc. */
const BULK_OPERANDS = [0, 0, 0, 0, 0, 0, 0, 0, 2, 1, 2, 1, 2, 1, 2, 1, 1, 1];
const LAST_SIMD = 0x113;
const NONE: readonly number[] = [];

function unknown(...codes: number[]): never {
  const spelt = codes.map((code) => `0x${code.toString(16).padStart(2, "0")}`).join(" ");
  throw new Refusal(`it uses the instruction ${spelt}, which is unknown to the meter that enforces limits`);
}

function skipMemoryArgument(reader: Reader): void {
  const namesMemory = reader.number() >= 0x40;
  if (namesMemory) reader.number();
  reader.number();
}

function skipSimd(reader: Reader): void {
  const op = reader.number();
  if (op > LAST_SIMD) unknown(0xfd, op);
  if (op <= 11 || (op >= 84 && op <= 93)) skipMemoryArgument(reader);
  if (op === 12 || op === 13) reader.offset += 16;
  if ((op >= 21 && op <= 34) || (op >= 84 && op <= 91)) reader.offset++;
}

/** Steps over the operands of an instruction that only computes. False if it is not one of those. */
export function skipPlain(op: number, reader: Reader): boolean {
  if ((op >= 0x45 && op <= 0xc4) || op <= 0x01 || op === 0x1a || op === 0x1b || op === 0xd1) {
    return true;
  }
  if ((op >= 0x20 && op <= 0x26) || op === 0x3f || op === 0x41 || op === 0x42 || op === 0xd2) reader.number();
  else if (op >= 0x28 && op <= 0x3e) skipMemoryArgument(reader);
  else if (op === 0x43 || op === 0x44) reader.offset += op === 0x43 ? 4 : 8;
  else if (op === 0xd0) readValueType(reader);
  else if (op === 0x1c) reader.list(() => readValueType(reader));
  else if (op === 0xfd) skipSimd(reader);
  else return false;
  return true;
}

function readBlockType(reader: Reader): readonly number[] {
  const first = reader.bytes[reader.offset];
  if (first < VOID || first >= 0x80) return [reader.number()];
  if (first === VOID) reader.offset++;
  else readValueType(reader);
  return NONE;
}

function readIndexes(reader: Reader, count: number): readonly number[] {
  const indexes: number[] = [];
  while (indexes.length < count) indexes.push(reader.number());
  return indexes;
}

/** Each clause has a kind, a tag unless it catches all, and a label. */
function skipClauses(reader: Reader): void {
  reader.list(() => readIndexes(reader, reader.byte() < 2 ? 2 : 1));
}

export function constant(value: number): number[] {
  return [Op.I32_CONST, ...signed(value)];
}

export function opensBlock(op: number): boolean {
  return (op >= Op.BLOCK && op <= Op.IF) || op === Op.TRY || op === Op.TRY_TABLE;
}

/** Labels and indexes. For a block, the index of its type if it has one. */
export function readOperands(op: number, reader: Reader): readonly number[] {
  if (opensBlock(op)) {
    const type = readBlockType(reader);
    if (op === Op.TRY_TABLE) skipClauses(reader);
    return type;
  }
  if (op === Op.ELSE || op === Op.END || op === Op.RETURN) return NONE;
  if (op === Op.CATCH_ALL || op === Op.THROW_REF) return NONE;
  if ((op >= Op.CATCH && op <= Op.RETHROW) || op === Op.DELEGATE) return readIndexes(reader, 1);
  if (op === Op.BR_TABLE) return readIndexes(reader, reader.number() + 1);
  if (op === Op.CALL_INDIRECT || op === Op.RETURN_CALL_INDIRECT) return readIndexes(reader, 2);
  if ((op >= Op.BR && op <= Op.RETURN_CALL) || op === Op.MEMORY_GROW) return readIndexes(reader, 1);
  if (op < 0xfc00) unknown(op);
  return readIndexes(reader, BULK_OPERANDS[op - 0xfc00] ?? unknown(0xfc, op - 0xfc00));
}

/** Returns how many locals the function declares, and leaves the reader at its code. */
export function readLocals(reader: Reader): number {
  let count = 0;
  reader.list(() => ((count += reader.number()), readValueType(reader)));
  return count;
}
