import type { Meter } from "../../values/meter.js";
import { compile } from "../binary/compile.js";
import { WASI_NAMESPACE } from "../binary/imports.js";
import { readOutline, type Outline } from "../binary/outline.js";
import { HEADER, joinSections } from "../binary/sections.js";
import { checkContract } from "./contract.js";
import { Refusal } from "../errors.js";
import type { MeteredCode } from "../metering/metered-code.js";
import { metering } from "./optional-parts.js";

const MAX_FILE_MB = 128;

/** A file that keeps the contract, and its compiled forms, each made on first use. */
export class CheckedBinary {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly outline: Outline;
  readonly usesWasi: boolean;
  private plainModule: WebAssembly.Module | undefined;
  private meteredCode: MeteredCode | undefined;

  constructor(
    bytes: Uint8Array,
    readonly label: string,
  ) {
    if (bytes.length > MAX_FILE_MB * 2 ** 20) throw new Refusal(`it is larger than ${MAX_FILE_MB} MB`);
    if (HEADER.slice(0, 4).some((byte, i) => bytes[i] !== byte)) {
      throw new Refusal("it is not a WebAssembly module");
    }
    // A copy, so that what is checked and pinned is what runs.
    this.bytes = new Uint8Array(bytes);
    // The rewriter relies on this: valid code cannot name the locals, globals and table that it adds.
    if (!WebAssembly.validate(this.bytes)) compile(this.bytes, "it is not a valid WebAssembly module");
    this.outline = readOutline(this.bytes);
    checkContract(this.outline);
    this.usesWasi = this.outline.imports.some(({ namespace }) => namespace === WASI_NAMESPACE);
  }

  get plain(): WebAssembly.Module {
    return (this.plainModule ??= compile(joinSections(this.outline.sections)));
  }

  /** The time that rewriting takes counts against the first runtime that needs it. */
  metered(meter: Meter): MeteredCode {
    return (this.meteredCode ??= new metering.exports.MeteredCode(this.outline, meter));
  }
}
