// If the meter and the engine disagreed on where an instruction ends, a loop could hide in its operands.
import { expect, test } from "vitest";
import { Op } from "../../runtime/native/binary/instructions.js";
import { Reader } from "../../runtime/native/binary/reader.js";
import { joinSections, Section, splitSections } from "../../runtime/native/binary/sections.js";
import { unsigned } from "../../runtime/native/binary/writer.js";
import { Refusal } from "../../runtime/native/errors.js";
import { scan } from "../../runtime/native/metering/scan.js";
import { assemble } from "./wat.js";

const sections = splitSections(
  assemble(`(module (memory 1) (table 1 funcref) (global (mut i32) (i32.const 0)) (elem func 0) (data "") (tag)
    (func (param i32) (data.drop 0)))`),
);
const range = (count) => Array.from({ length: count }, (_, i) => i);
const OPCODES = [
  ...range(0xfc)
    .filter((op) => op < Op.BLOCK || op > Op.END || op === Op.THROW)
    .map((op) => [op]),
  ...range(32).map((op) => [0xfc, op]),
  ...range(0x120).map((op) => [0xfd, ...unsigned(op)]),
];
/** Nested so deep that no operand can swallow a whole loop and leave the rest valid. */
const LOOPS = [...range(9).flatMap(() => [Op.LOOP, 0x40]), ...range(9).fill(Op.END), Op.UNREACHABLE, Op.END];

/** The instruction with that many zero bytes for operands, in dead code where any types will do, then LOOPS. */
function bodyOf(opcode, operandBytes) {
  return Uint8Array.from([0, Op.UNREACHABLE, ...opcode, ...Array(operandBytes).fill(0), ...LOOPS]);
}

function isValid(body) {
  return WebAssembly.validate(
    joinSections(new Map(sections).set(Section.CODE, Uint8Array.from([1, body.length, ...body]))),
  );
}

function findsLoop(body) {
  try {
    return scan(new Reader(body)).sites.some(
      ({ op, start }) => op === Op.LOOP && start === body.length - LOOPS.length,
    );
  } catch (thrown) {
    if (thrown instanceof Refusal) return false;
    throw thrown;
  }
}

test("the meter gives each instruction the length that the engine does, or refuses it", () => {
  const shortest = (opcode, fits) => range(18).find((length) => fits(bodyOf(opcode, length)));
  const compared = OPCODES.map((opcode) => ({
    opcode,
    engine: shortest(opcode, isValid),
    meter: shortest(opcode, findsLoop),
  })).filter(({ engine, meter }) => engine !== undefined && meter !== undefined);
  expect(compared.filter(({ engine, meter }) => engine !== meter)).toEqual([]);
  expect(compared.length).toBeGreaterThan(420);
});
