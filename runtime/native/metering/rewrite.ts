import { encodeType, Kind, type FunctionType, type Outline } from "../binary/outline.js";
import { Reader } from "../binary/reader.js";
import { appendEntries, joinSections, openSection, Section } from "../binary/sections.js";
import { encodeName, signed, unsigned, Writer } from "../binary/writer.js";
import { Refusal } from "../errors.js";
import { HOOK_NAMES, HOOK_TYPES } from "./hooks.js";
import { FunctionRewriter, I32, type Additions } from "./rewrite-function.js";
import { Op, scan } from "./scan.js";

export const HOOKS_EXPORT = "scruff.hooks";
const FUNCREF = 0x70;
const MUTABLE = 1;

/**
 * The module with its fuel counted and its growth reported. It reaches the host through a new table, which the
 * host must fill with the hooks: new imports would renumber every function, and this renumbers nothing.
 */
export function rewrite(outline: Outline): Uint8Array<ArrayBuffer> {
  if (outline.memories.length > 1) throw new Refusal("it has more than one memory, which cannot be metered");
  const sections = new Map(outline.sections);
  const code = openSection(sections, Section.CODE);
  const bodies = code.list(() => {
    const size = code.number();
    return code.bytes.subarray(code.offset, (code.offset += size));
  });
  const scans = bodies.map((body) => scan(new Reader(body)));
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
    isFree: (index) => index >= firstDefined && scans[index - firstDefined].isFree,
  };

  const newCode = new Writer().bytes(unsigned(bodies.length));
  const newBody = new Writer();
  bodies.forEach((body, i) => {
    if (scans[i].isFree) return void newCode.sized(body);
    new FunctionRewriter(body, outline.functions[firstDefined + i], scans[i], added).write(newBody.clear());
    newCode.sized(newBody.written);
  });
  sections.set(Section.CODE, newCode.written);
  appendEntries(sections, Section.TYPE, Array.from(newTypes.keys(), encodeType));
  appendEntries(sections, Section.TABLE, [[FUNCREF, 1, HOOK_NAMES.length, HOOK_NAMES.length]]);
  appendEntries(sections, Section.GLOBAL, [[I32, MUTABLE, Op.I32_CONST, 0, Op.END]]);
  appendEntries(sections, Section.EXPORT, [[...encodeName(HOOKS_EXPORT), Kind.TABLE, ...table]]);
  return joinSections(sections);
}
