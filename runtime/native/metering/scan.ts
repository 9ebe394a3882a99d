// Finds the instructions of a function that metering must know about, and steps over the rest.
import { Op, opensBlock, readLocals, readOperands, skipPlain } from "../binary/instructions.js";
import type { Reader } from "../binary/reader.js";

/** Stretches of code this long cost one more unit of fuel, which bounds the time between looks at the clock. */
const BYTES_PER_UNIT = 256;
/** A call may be to a short function that pays nothing itself. */
const CALL_BYTES = 64;
/** A short fill or copy is not measured, and pays for the longest that it may be. */
const BULK_BYTES = 1024;

export interface Site {
  readonly op: number;
  readonly start: number;
  readonly end: number;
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

function isThrow(op: number): boolean {
  return op >= Op.THROW && op <= Op.THROW_REF;
}

/** `reader` holds one function's body. */
export function scan(reader: Reader): Scan {
  const localCount = readLocals(reader);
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
    if (op === Op.LOOP || isThrow(op) || (op >= Op.CALL && operands.length > 0)) isPlain = false;
    if (opensBlock(op)) open.push(region);
    if (op === Op.LOOP) region = newRegion(site);
    if (op === Op.END || op === Op.DELEGATE) {
      if (region.loop) region.loop.cost = costOf(region);
      region = open.pop() ?? outside;
    }
  }
  const cost = costOf(outside);
  return { start: codeStart, localCount, sites, cost, isFree: isPlain && cost === 1 };
}
