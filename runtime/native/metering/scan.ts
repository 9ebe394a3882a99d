// Finds the instructions of a function that metering must know about, and steps over the rest.
import { readValueType } from "../binary/outline.js";
import type { Reader } from "../binary/reader.js";
import { Refusal } from "../errors.js";

export const Op = {
  UNREACHABLE: 0x00,
  BLOCK: 0x02,
  LOOP: 0x03,
  IF: 0x04,
  ELSE: 0x05,
  END: 0x0b,
  BR: 0x0c,
  BR_IF: 0x0d,
  BR_TABLE: 0x0e,
  RETURN: 0x0f,
  CALL: 0x10,
  CALL_INDIRECT: 0x11,
  RETURN_CALL: 0x12,
  RETURN_CALL_INDIRECT: 0x13,
  LOCAL_GET: 0x20,
  LOCAL_SET: 0x21,
  LOCAL_TEE: 0x22,
  GLOBAL_GET: 0x23,
  GLOBAL_SET: 0x24,
  MEMORY_GROW: 0x40,
  I32_CONST: 0x41,
  I32_LT_S: 0x48,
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

/** The type of a block that takes and gives nothing. */
export const VOID = 0x40;
/** Stretches of code this long cost one more unit of fuel, which bounds the time between looks at the clock. */
const BYTES_PER_UNIT = 256;
/** A call may be to a short function that pays nothing itself. */
const CALL_BYTES = 64;
/** A short fill or copy is not measured, and pays for the longest that it may be. */
const BULK_BYTES = 1024;
/** How many indexes follow each instruction with the prefix 0xfc. */
const BULK_OPERANDS = [0, 0, 0, 0, 0, 0, 0, 0, 2, 1, 2, 1, 2, 1, 2, 1, 1, 1];
const LAST_SIMD = 0x113;

export interface Site {
  readonly op: number;
  readonly start: number;
  readonly end: number;
  /** Labels and indexes. For a block, the index of its type if it has one. */
  readonly operands: readonly number[];
  /** For a loop: the fuel for one turn, apart from the loops inside it. */
  cost: number;
  /** For a loop: its calls, apart from those of the loops inside it. */
  calls?: Site[];
}

export interface Scan {
  /** The code starts here, after the locals. */
  readonly start: number;
  readonly localCount: number;
  readonly sites: readonly Site[];
  /** The fuel for the code outside every loop. */
  readonly cost: number;
  /** Whether it is so short and plain that its caller's fuel covers it. */
  readonly isFree: boolean;
}

/** The code of one loop without the loops inside it, or the code outside every loop. */
interface Region {
  readonly loop: Site | undefined;
  bytes: number;
}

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

/** Steps over the operands of an instruction that needs no metering. False if it is not one of those. */
function skipPlain(op: number, reader: Reader): boolean {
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

function readOperands(op: number, reader: Reader): readonly number[] {
  if (op >= Op.BLOCK && op <= Op.IF) return readBlockType(reader);
  if (op === Op.ELSE || op === Op.END || op === Op.RETURN) return NONE;
  if (op === Op.BR_TABLE) return readIndexes(reader, reader.number() + 1);
  if (op === Op.CALL_INDIRECT || op === Op.RETURN_CALL_INDIRECT) return readIndexes(reader, 2);
  if ((op >= Op.BR && op <= Op.RETURN_CALL) || op === Op.MEMORY_GROW) return readIndexes(reader, 1);
  if (op < 0xfc00) unknown(op);
  return readIndexes(reader, BULK_OPERANDS[op - 0xfc00] ?? unknown(0xfc, op - 0xfc00));
}

/** `reader` holds one function's body. */
export function scan(reader: Reader): Scan {
  let localCount = 0;
  reader.list(() => ((localCount += reader.number()), readValueType(reader)));
  const codeStart = reader.offset;
  const sites: Site[] = [];
  const newRegion = (loop?: Site): Region => ({ loop, bytes: 0 });
  const costOf = ({ bytes }: Region): number => 1 + Math.floor(bytes / BYTES_PER_UNIT);
  const outside = newRegion();
  /** For each open block, the region around it. */
  const open: Region[] = [];
  let region = outside;
  let isPlain = true;
  while (reader.offset < reader.bytes.length) {
    const start = reader.offset;
    let op = reader.byte();
    if (skipPlain(op, reader)) {
      region.bytes += reader.offset - start;
      continue;
    }
    if (op === 0xfc) op = 0xfc00 + reader.number();
    const operands = readOperands(op, reader);
    const site: Site = { op, start, end: reader.offset, operands, cost: 0, calls: undefined };
    const isCall = op >= Op.CALL && op <= Op.RETURN_CALL_INDIRECT;
    sites.push(site);
    region.bytes += isCall ? CALL_BYTES : op === Op.MEMORY_COPY || op === Op.MEMORY_FILL ? BULK_BYTES : 2;
    if (isCall && region.loop) (region.loop.calls ??= []).push(site);
    // The conversions that share the bulk instructions' prefix have no operands.
    if (op === Op.LOOP || (op >= Op.CALL && operands.length > 0)) isPlain = false;
    if (op >= Op.BLOCK && op <= Op.IF) open.push(region);
    if (op === Op.LOOP) region = newRegion(site);
    if (op === Op.END) {
      if (region.loop) region.loop.cost = costOf(region);
      region = open.pop() ?? outside;
    }
  }
  const cost = costOf(outside);
  return { start: codeStart, localCount, sites, cost, isFree: isPlain && cost === 1 };
}
