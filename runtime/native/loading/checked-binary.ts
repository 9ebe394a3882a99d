import { adviceFor } from "../advice.js";
import { compile } from "../binary/compile.js";
import { WASI_NAMESPACE } from "../binary/imports.js";
import { readOutline, type Outline } from "../binary/outline.js";
import { customSections, HEADER } from "../binary/sections.js";
import { Refusal } from "../errors.js";
import { checkContract, isPlain } from "./contract.js";
import { meteredAhead, type MeteredAhead } from "./metered-ahead.js";

const MAX_FILE_MB = 128;
/** The byte of the header that is 1 in a component. */
const LAYER = 6;
const CUSTOM_SECTIONS = ["name", "scruff.debug", ".debug_line", ".debug_line_str", ".debug_str"] as const;

export type CustomSections = ReadonlyMap<(typeof CUSTOM_SECTIONS)[number], Uint8Array>;

/** A file that keeps the contract. */
export class CheckedBinary {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly outline: Outline;
  readonly usesWasi: boolean;
  /** Whether it has only functions on numbers, and no mapping. */
  readonly isPlain: boolean;
  readonly custom: CustomSections;
  /** With this, the module is metered even in a runtime that has no limits. */
  readonly meteredAhead: MeteredAhead | undefined;

  constructor(
    bytes: Uint8Array,
    readonly label: string,
  ) {
    if (bytes.length > MAX_FILE_MB * 2 ** 20) throw new Refusal(`it is larger than ${MAX_FILE_MB} MB`);
    if (HEADER.slice(0, 4).some((byte, i) => bytes[i] !== byte)) {
      throw new Refusal("it is not a WebAssembly module");
    }
    if (bytes[LAYER] === 1)
      throw new Refusal("it is not a core WebAssembly module", adviceFor("a component"));
    // A copy, so that what is checked and pinned is what runs.
    this.bytes = new Uint8Array(bytes);
    // The rewriter relies on this: valid code cannot name the locals, globals and table that it adds.
    if (!WebAssembly.validate(this.bytes)) compile(this.bytes, "it is not a valid WebAssembly module");
    this.meteredAhead = meteredAhead(bytes);
    this.outline = readOutline(this.bytes);
    checkContract(this.outline);
    this.isPlain = isPlain(this.outline);
    this.custom = customSections(this.bytes, CUSTOM_SECTIONS);
    this.usesWasi = this.outline.imports.some(({ namespace }) => namespace === WASI_NAMESPACE);
  }

  get hasDebugInfo(): boolean {
    return this.custom.has(".debug_line") || this.custom.has("scruff.debug");
  }
}
