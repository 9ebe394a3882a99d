// Exports that the host adds to every module, for its own use.
import { I32, MUTABLE, Op } from "../binary/instructions.js";
import { addExport, Kind, MEMORY_EXPORT, type Outline } from "../binary/outline.js";
import { appendEntries, openSection, Section, type Sections } from "../binary/sections.js";

/** The start function is called only once the host can see the memory. */
export const START_EXPORT = "scruff.start";
export const STACK_POINTER_EXPORT = "scruff.stackPointer";

const STACK_ALIGNMENT = 16;
const SMALLEST_STACK = 4096;

/** LLVM keeps its stack pointer in the first global. A stripped file has no name for it, so this goes by its looks. */
function hasStackPointer(sections: Sections): boolean {
  const reader = openSection(sections, Section.GLOBAL);
  if (reader.number() === 0 || [I32, MUTABLE, Op.I32_CONST].some((byte) => reader.byte() !== byte))
    return false;
  const top = reader.signed();
  return top >= SMALLEST_STACK && top % STACK_ALIGNMENT === 0;
}

export function withHostExports(outline: Outline): Outline {
  const sections = new Map(outline.sections);
  if (sections.has(Section.START)) {
    addExport(sections, START_EXPORT, Kind.FUNCTION, openSection(sections, Section.START).number());
    sections.delete(Section.START);
  }
  if (hasStackPointer(sections)) addExport(sections, STACK_POINTER_EXPORT, Kind.GLOBAL, 0);
  const named = outline.exports.get("memory");
  addExport(sections, MEMORY_EXPORT, Kind.MEMORY, named?.kind === Kind.MEMORY ? named.index : 0);
  if (outline.memories.length > 0) return { ...outline, sections };
  // With an empty memory, a module that has none is no special case.
  appendEntries(sections, Section.MEMORY, [[1, 0, 0]]);
  return { ...outline, sections, memories: [{ initial: 0, maximum: 0 }] };
}
