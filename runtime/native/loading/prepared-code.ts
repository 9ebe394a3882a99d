import type { Meter } from "../../values/meter.js";
import { Origins } from "../binary/edit-code.js";
import { Executable } from "../binary/executable.js";
import { FunctionNames } from "../binary/names.js";
import type { Outline } from "../binary/outline.js";
import type { LineTable } from "../binary/line-table.js";
import type { Symbols } from "../debugging/module-stack.js";
import type { MeteredCode } from "../metering/metered-code.js";
import type { CheckedBinary } from "./checked-binary.js";
import { withHostExports } from "./host-exports.js";
import { debugInfo, metering } from "./optional-parts.js";

/** The version of the custom section `scruff.debug` that asks for a stop at null pointers. */
const DEBUG_VERSION = 1;

/** A binary with the host's additions, and its compiled forms, each made on first use. */
export class PreparedCode implements Symbols {
  readonly isDebugBuild: boolean;
  readonly names: FunctionNames;
  readonly outline: Outline;
  private readonly lines: LineTable | undefined;
  /** From the guarded code to the file's. */
  private readonly guardOrigins: Origins | undefined;
  private readonly ahead: CheckedBinary["meteredAhead"];
  private unmeteredCode: Executable | undefined;
  private meteredCode: MeteredCode | undefined;

  constructor({ outline, custom, meteredAhead }: CheckedBinary, meter: Meter) {
    this.isDebugBuild = custom.get("scruff.debug")?.[0] === DEBUG_VERSION;
    this.names = new FunctionNames(custom.get("name"), outline);
    this.outline = withHostExports(outline);
    this.ahead = meteredAhead;
    // Code that was rewritten elsewhere has its guards already, and its offsets lead to no line.
    if (meteredAhead) return;
    const lines = custom.get(".debug_line");
    this.lines =
      lines &&
      new debugInfo.exports.LineTable(lines, custom.get(".debug_line_str"), custom.get(".debug_str"));
    if (!this.isDebugBuild) return;
    this.guardOrigins = this.newOrigins();
    debugInfo.exports.guardNullPointers(this.outline, () => meter.checkClock(), this.guardOrigins);
  }

  get unmetered(): Executable {
    return (this.unmeteredCode ??= new Executable(this.outline.sections));
  }

  metered(meter: Meter): MeteredCode {
    return (this.meteredCode ??= new metering.exports.MeteredCode(
      this.outline,
      meter,
      this.newOrigins(),
      this.ahead,
    ));
  }

  placesOf(offsets: readonly number[]): (string | undefined)[] {
    return this.lines?.find(offsets.map((offset) => this.guardOrigins?.find(offset) ?? offset)) ?? [];
  }

  /** Only a line table has a use for them. */
  private newOrigins(): Origins | undefined {
    return this.lines && new Origins();
  }
}

const prepared = new WeakMap<CheckedBinary, PreparedCode>();

/** Every runtime that loads a binary shares this. The time that rewriting takes counts against the first. */
export function prepare(binary: CheckedBinary, meter: Meter): PreparedCode {
  if (!prepared.has(binary)) prepared.set(binary, new PreparedCode(binary, meter));
  return prepared.get(binary) as PreparedCode;
}
