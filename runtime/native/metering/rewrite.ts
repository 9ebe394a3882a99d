import { Op } from "../binary/instructions.js";
import { encodeType, Kind, type FunctionType, type Outline } from "../binary/outline.js";
import { Reader } from "../binary/reader.js";
import { appendEntries, joinSections, openSection, Section } from "../binary/sections.js";
import { encodeName, signed, unsigned, Writer } from "../binary/writer.js";
import { Refusal } from "../errors.js";
import { HOOK_NAMES, HOOK_TYPES } from "./hooks.js";
import { FunctionRewriter, I32, type Additions } from "./rewrite-function.js";
import { scan } from "./scan.js";

export const HOOKS_EXPORT = "scruff.hooks";
const FUNCREF = 0x70;
const MUTABLE = 1;
const LONGEST_FREE = 512;
const MAX_CODE_BYTES = 256 * 1024 * 1024;

/**
 * The module with its fuel counted and its growth reported. It reaches the host through a new table, which the
 * host must fill with the hooks: new imports would renumber every function, and this renumbers nothing.
 */
export function rewrite(outline: Outline, checkClock: () => void): Uint8Array<ArrayBuffer> {
  if (outline.memories.length > 1) throw new Refusal("it has more than one memory, which cannot be metered");
  const sections = new Map(outline.sections);
  const code = openSection(sections, Section.CODE);
  const bodies = code.list(() => {
    const size = code.number();
    return code.bytes.subarray(code.offset, (code.offset += size));
  });
  // A scan takes many times its function's size, so none is kept.
  const free = bodies.map((body) => body.length <= LONGEST_FREE && scan(new Reader(body)).isFree);
  const firstDefined = outline.imports.length;
  const table = unsigned(outline.tables.length);
  const newTypes = new Map<FunctionType, number>();
  const added: Additions = {
    fuelGlobal: openSection(sections, Section.GLOBAL).number(),
    types: outline.types,
    typeIndex(type) {
      if (!newTypes.has(type)) newTypes.set(type, outline.types.length + newTypes.size);
      return newTypes.get(type) as number;
    },
    callHook(name) {
      const type = unsigned(added.typeIndex(HOOK_TYPES[name]));
      return [Op.I32_CONST, ...signed(HOOK_NAMES.indexOf(name)), Op.CALL_INDIRECT, ...type, ...table];
    },
    isFree: (index) => index >= firstDefined && free[index - firstDefined],
  };

  const newCode = new Writer().bytes(unsigned(bodies.length));
  const newBody = new Writer();
  bodies.forEach((body, i) => {
    checkClock();
    if (free[i]) return void newCode.sized(body);
    new FunctionRewriter(body, outline.functions[firstDefined + i], scan(new Reader(body)), added).write(
      newBody.clear(),
    );
    if (newCode.sized(newBody.written).written.length > MAX_CODE_BYTES)
      throw new Refusal("its code is too large to meter");
  });
  sections.set(Section.CODE, newCode.written);
  appendEntries(sections, Section.TYPE, Array.from(newTypes.keys(), encodeType));
  appendEntries(sections, Section.TABLE, [[FUNCREF, 1, HOOK_NAMES.length, HOOK_NAMES.length]]);
  appendEntries(sections, Section.GLOBAL, [[I32, MUTABLE, Op.I32_CONST, 0, Op.END]]);
  appendEntries(sections, Section.EXPORT, [[...encodeName(HOOKS_EXPORT), Kind.TABLE, ...table]]);
  return joinSections(sections);
}
