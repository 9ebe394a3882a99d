import { editCode, functionBodies, type Origins } from "../binary/edit-code.js";
import { constant, I32, MUTABLE, Op } from "../binary/instructions.js";
import { addExport, encodeType, Kind, type FunctionType, type Outline } from "../binary/outline.js";
import { Reader } from "../binary/reader.js";
import { appendEntries, openSection, Section, type Sections } from "../binary/sections.js";
import { unsigned } from "../binary/writer.js";
import { Refusal } from "../errors.js";
import { HOOK_NAMES, HOOK_TYPES } from "./hooks.js";
import { FunctionRewriter, type Additions } from "./rewrite-function.js";
import { scan } from "./scan.js";

export const HOOKS_EXPORT = "scruff.hooks";
const FUNCREF = 0x70;
const LONGEST_FREE = 512;

/**
 * The module with its fuel counted and its growth reported. It reaches the host through a new table, which the
 * host must fill with the hooks: new imports would renumber every function, and this renumbers nothing.
 */
export function rewrite(outline: Outline, checkClock: () => void, origins?: Origins): Sections {
  if (outline.memories.length > 1) throw new Refusal("it has more than one memory, which cannot be metered");
  const sections = new Map(outline.sections);
  // A scan takes many times its function's size, so none is kept.
  const free = functionBodies(sections).map(
    (body) => body.length <= LONGEST_FREE && scan(new Reader(body)).isFree,
  );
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
      return [...constant(HOOK_NAMES.indexOf(name)), Op.CALL_INDIRECT, ...type, ...table];
    },
    isFree: (index) => index >= firstDefined && free[index - firstDefined],
  };

  editCode(sections, origins, (body, i, replace) => {
    checkClock();
    if (free[i]) return;
    new FunctionRewriter(body, outline.functions[firstDefined + i], scan(new Reader(body)), added).write(
      replace,
    );
  });
  appendEntries(sections, Section.TYPE, Array.from(newTypes.keys(), encodeType));
  appendEntries(sections, Section.TABLE, [[FUNCREF, 1, HOOK_NAMES.length, HOOK_NAMES.length]]);
  appendEntries(sections, Section.GLOBAL, [[I32, MUTABLE, Op.I32_CONST, 0, Op.END]]);
  addExport(sections, HOOKS_EXPORT, Kind.TABLE, outline.tables.length);
  return sections;
}
