import { helpers } from "../../host/carried/helpers.js";
import { compile } from "./compile.js";
import { Op } from "./instructions.js";
import { addExport, encodeType, Kind } from "./outline.js";
import { appendEntries, joinSections, Section, type Sections } from "./sections.js";
import { Writer } from "./writer.js";

export function trapBinary(): Uint8Array<ArrayBuffer> {
  const sections: Sections = new Map();
  appendEntries(sections, Section.TYPE, [encodeType(":")]);
  appendEntries(sections, Section.FUNCTION, [[0]]);
  addExport(sections, "trap", Kind.FUNCTION, 0);
  appendEntries(sections, Section.CODE, [new Writer().sized([0, Op.UNREACHABLE, Op.END]).written]);
  return joinSections(sections);
}

function makeTrap(): unknown {
  const { trap } = new WebAssembly.Instance(helpers.trap ?? compile(trapBinary())).exports;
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
