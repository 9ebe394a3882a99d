// Address 0 is as good as any other in WebAssembly. A debug build is rewritten to trap near it, its libraries too.
import { addLocals, editCode, type Origins, type Replace } from "../binary/edit-code.js";
import {
  constant,
  I32,
  MUTABLE,
  Op,
  readLocals,
  readOperands,
  skipPlain,
  VOID,
} from "../binary/instructions.js";
import { addExport, Kind, type Outline } from "../binary/outline.js";
import { Reader } from "../binary/reader.js";
import { appendEntries, openSection, Section } from "../binary/sections.js";
import { unsigned } from "../binary/writer.js";
import { NULL_ACCESS_EXPORT, NULL_BYTES } from "./diagnose.js";

const MINUS_ONE = 0x7f;
/** The added locals: an i32, an i64, an f32, an f64 and a v128 for a value, then two for an address and a length. */
const LOCALS = [
  [1, I32],
  [1, 0x7e],
  [1, 0x7d],
  [1, 0x7c],
  [1, 0x7b],
  [2, I32],
];
const Spare = { I32: 0, I64: 1, F32: 2, F64: 3, V128: 4, ADDRESS: 5, LENGTH: 6 } as const;
const [FIRST_LOAD, FIRST_STORE, SIMD] = [0x28, 0x36, 0xfd];
const STORED = [
  Spare.I32,
  Spare.I64,
  Spare.F32,
  Spare.F64,
  Spare.I32,
  Spare.I32,
  Spare.I64,
  Spare.I64,
  Spare.I64,
];

/** For a load or a store: the locals that can hold what lies above its address on the stack. */
function valuesAbove(reader: Reader): number[] | undefined {
  const op = reader.byte();
  if (op >= FIRST_LOAD && op < FIRST_STORE) return [];
  if (op >= FIRST_STORE && op < FIRST_STORE + STORED.length) return [STORED[op - FIRST_STORE]];
  if (op !== SIMD) return undefined;
  const simdOp = reader.number();
  if (simdOp <= 10 || simdOp === 92 || simdOp === 93) return [];
  return simdOp === 11 || (simdOp >= 84 && simdOp <= 91) ? [Spare.V128] : undefined;
}

function guardFunction(body: Uint8Array, parameters: number, global: number, replace: Replace): void {
  const reader = new Reader(body);
  const firstSpare = parameters + readLocals(reader);
  addLocals(body, reader.offset, LOCALS, replace);
  const get = (spare: number): number[] => [Op.LOCAL_GET, ...unsigned(firstSpare + spare)];
  const set = (spare: number): number[] => [Op.LOCAL_SET, ...unsigned(firstSpare + spare)];
  // prettier-ignore
  const check = (spare: number, offset = 0): number[] => [
    ...get(spare), ...constant(NULL_BYTES - offset), Op.I32_LT_U, Op.IF, VOID,
    ...get(spare), ...constant(offset), Op.I32_ADD, Op.GLOBAL_SET, ...unsigned(global), Op.UNREACHABLE, Op.END,
  ];
  const guard = (at: number, above: number[], checks: number[]): void => {
    const operands = [Spare.ADDRESS, ...above];
    replace(at, at, [...[...operands].reverse().flatMap(set), ...checks, ...operands.flatMap(get)]);
  };
  while (reader.offset < body.length) {
    const start = reader.offset;
    const above = valuesAbove(reader);
    if (above) {
      const [alignment, offset] = [reader.number(), reader.number()];
      const namesMemory = alignment >= 0x40;
      if (!namesMemory && offset < NULL_BYTES) guard(start, above, check(Spare.ADDRESS, offset));
    }
    reader.offset = start;
    let op = reader.byte();
    if (skipPlain(op, reader)) continue;
    if (op === 0xfc) op = 0xfc00 + reader.number();
    const operands = readOperands(op, reader);
    if ((op !== Op.MEMORY_COPY && op !== Op.MEMORY_FILL) || operands.some((memory) => memory > 0)) continue;
    const checks = [...check(Spare.ADDRESS), ...(op === Op.MEMORY_COPY ? check(Spare.I32) : [])];
    guard(start, [Spare.I32, Spare.LENGTH], [...get(Spare.LENGTH), Op.IF, VOID, ...checks, Op.END]);
  }
}

/** Changes the outline's sections. */
export function guardNullPointers(
  { sections, imports, functions }: Outline,
  checkClock: () => void,
  origins?: Origins,
): void {
  const global = openSection(sections, Section.GLOBAL).number();
  editCode(sections, origins, (body, i, replace) => {
    checkClock();
    guardFunction(body, functions[imports.length + i].indexOf(":"), global, replace);
  });
  appendEntries(sections, Section.GLOBAL, [[I32, MUTABLE, Op.I32_CONST, MINUS_ONE, Op.END]]);
  addExport(sections, NULL_ACCESS_EXPORT, Kind.GLOBAL, global);
}
