import { compile } from "./compile.js";
import { encodeType, Kind } from "./outline.js";
import { appendEntries, joinSections, Section, type Sections } from "./sections.js";
import { encodeName } from "./writer.js";

function makeTrap(): unknown {
  const [NO_LOCALS, UNREACHABLE, END] = [0, 0x00, 0x0b];
  const sections: Sections = new Map();
  appendEntries(sections, Section.TYPE, [encodeType(":")]);
  appendEntries(sections, Section.FUNCTION, [[0]]);
  appendEntries(sections, Section.EXPORT, [[...encodeName("trap"), Kind.FUNCTION, 0]]);
  appendEntries(sections, Section.CODE, [[3, NO_LOCALS, UNREACHABLE, END]]);
  const { trap } = new WebAssembly.Instance(compile(joinSections(sections))).exports;
  try {
    return (trap as () => void)();
  } catch (thrown) {
    return thrown;
  }
}

/**
 * What the host throws to stop a module. A `catch_all` catches any JavaScript exception, but never a real trap,
 * even one that JavaScript throws again.
 */
export const UNCATCHABLE = makeTrap();
