// SQLite reports progress between its instructions, but one call of a function such as `instr` can take hours.
// Under a time limit its code is therefore rewritten as a native module's is, to report from every loop.
import { Kind, readOutline, type Outline } from "../../../native/binary/outline.js";
import {
  appendEntries,
  joinSections,
  openSection,
  Section,
  splitSections,
} from "../../../native/binary/sections.js";
import type { Metered } from "../../../native/metering/hooks.js";
import { MeteredCode } from "../../../native/metering/metered-code.js";
import { Meter, NO_LIMITS } from "../../../values/meter.js";

const unlimited = new Meter(NO_LIMITS);
let code: MeteredCode | undefined;

/** A module's outline has only imported functions, and SQLite imports its memory too. */
function outlineOf(bytes: Uint8Array): Outline {
  const sections = splitSections(bytes);
  const reader = openSection(sections, Section.IMPORT);
  const functions = reader.list(() => {
    const start = reader.offset;
    reader.name();
    reader.name();
    const isFunction = reader.byte() === Kind.FUNCTION;
    // A function has a type, and a memory has flags, a minimum and a maximum.
    for (let numbers = isFunction ? 1 : 3; numbers > 0; numbers--) reader.number();
    return isFunction ? [reader.bytes.subarray(start, reader.offset)] : [];
  });
  sections.delete(Section.IMPORT);
  appendEntries(sections, Section.IMPORT, functions.flat());
  const outline = readOutline(joinSections(sections));
  outline.sections.set(Section.IMPORT, reader.bytes);
  return { ...outline, memories: [{ initial: 0, maximum: 0 }] };
}

/** `onProgress` is called every few thousand instructions, and may throw. */
export function instantiateInterruptible(
  bytes: Uint8Array,
  imports: WebAssembly.Imports,
  memory: WebAssembly.Memory,
  onProgress: () => void,
): WebAssembly.Exports {
  code ??= new MeteredCode(outlineOf(bytes), unlimited);
  // The engine counts SQLite's fuel and memory itself.
  const owner: Metered = {
    account: { meter: unlimited, spend: onProgress, claim() {}, release() {} },
    imported: (hook) => hook,
    memory: {
      get bytes() {
        return new Uint8Array(memory.buffer);
      },
    },
  };
  return code.instantiate(owner, (compiled) => new WebAssembly.Instance(compiled, imports).exports);
}
