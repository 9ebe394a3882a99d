import { helpers } from "../../host/carried/helpers.js";
import type { Meter } from "../../values/meter.js";
import { fromBase64 } from "../binary/base64.js";
import { compile } from "../binary/compile.js";
import type { Origins } from "../binary/edit-code.js";
import { Executable } from "../binary/executable.js";
import { addExport, encodeType, Kind, MEMORY_EXPORT, type Outline } from "../binary/outline.js";
import { appendEntries, joinSections, Section, type Sections } from "../binary/sections.js";
import { encodeName } from "../binary/writer.js";
import type { MeteredAhead } from "../loading/metered-ahead.js";
import { claimInitial, createHooks, HOOK_NAMES, HOOK_TYPES, type Metered } from "./hooks.js";
import { HOOKS_EXPORT, rewrite } from "./rewrite.js";

/** A table holds only WebAssembly's functions, so this module imports the hooks and exports them again. */
export function adapterBinary(): Uint8Array<ArrayBuffer> {
  const sections: Sections = new Map();
  HOOK_NAMES.forEach((name, index) => {
    appendEntries(sections, Section.TYPE, [encodeType(HOOK_TYPES[name])]);
    appendEntries(sections, Section.IMPORT, [
      [...encodeName("hooks"), ...encodeName(name), Kind.FUNCTION, index],
    ]);
    addExport(sections, name, Kind.FUNCTION, index);
  });
  return joinSections(sections);
}

const adapter = helpers.adapter ?? compile(adapterBinary());

/** A module's code, rewritten so that limits hold inside it. */
export class MeteredCode extends Executable {
  constructor(
    private readonly outline: Outline,
    meter: Meter,
    origins?: Origins,
    ahead?: MeteredAhead,
  ) {
    const compiled = typeof ahead === "string" ? compile(fromBase64(ahead)) : ahead;
    super(compiled ?? rewrite(outline, () => meter.checkClock(), origins), origins);
  }

  /** `create` must run none of the module's code, since the hooks are not yet in place. */
  instantiate(
    instance: Metered,
    create: (compiled: WebAssembly.Module) => WebAssembly.Exports,
  ): WebAssembly.Exports {
    claimInitial(instance, this.outline);
    const exports = create(this.compiled);
    const hooks = createHooks(instance, this.outline, exports[MEMORY_EXPORT] as WebAssembly.Memory);
    for (const name of HOOK_NAMES) hooks[name] = instance.imported(hooks[name]);
    const adapted = new WebAssembly.Instance(adapter, { hooks }).exports;
    HOOK_NAMES.forEach((name, index) =>
      (exports[HOOKS_EXPORT] as WebAssembly.Table).set(index, adapted[name]),
    );
    return exports;
  }
}
