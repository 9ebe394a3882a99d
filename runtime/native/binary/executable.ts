import { compile } from "./compile.js";
import type { Origins } from "./edit-code.js";
import { codeOffset, joinSections, type Sections } from "./sections.js";

/** Sections as the engine runs them, or a module that was made of them ahead of time. */
export class Executable {
  readonly compiled: WebAssembly.Module;
  private readonly codeOffset: number;

  constructor(
    code: Sections | WebAssembly.Module,
    private readonly origins?: Origins,
  ) {
    const isCompiled = code instanceof WebAssembly.Module;
    this.compiled = isCompiled ? code : compile(joinSections(code));
    this.codeOffset = isCompiled ? NaN : codeOffset(code);
  }

  /** From an offset in the engine's stack trace to one in the code section before it was edited. */
  originOf(offset: number): number {
    return this.origins ? this.origins.find(offset - this.codeOffset) : offset - this.codeOffset;
  }
}
