import { compile } from "./compile.js";
import type { Origins } from "./edit-code.js";
import { codeOffset, joinSections, type Sections } from "./sections.js";

/** Sections as the engine runs them. */
export class Executable {
  readonly compiled: WebAssembly.Module;
  private readonly codeOffset: number;

  constructor(
    sections: Sections,
    private readonly origins?: Origins,
  ) {
    this.compiled = compile(joinSections(sections));
    this.codeOffset = codeOffset(sections);
  }

  /** From an offset in the engine's stack trace to one in the code section before it was edited. */
  originOf(offset: number): number {
    return this.origins ? this.origins.find(offset - this.codeOffset) : offset - this.codeOffset;
  }
}
