import { Meter, NO_LIMITS } from "../../values/meter.js";
import { joinSections } from "../binary/sections.js";
import { loadError } from "../errors.js";
import { CheckedBinary } from "../loading/checked-binary.js";
import { debugInfo } from "../loading/optional-parts.js";
import { prepare } from "../loading/prepared-code.js";
import { rewrite } from "./rewrite.js";

/**
 * The binary as a runtime with limits runs it. Users store the result, so a change to the hooks or to the host's
 * exports needs a new version of the format in embed/ahead-of-time.ts, and must keep the old one running.
 */
export async function meterAhead(bytes: Uint8Array, label: string): Promise<Uint8Array> {
  await debugInfo.load();
  try {
    const { outline } = prepare(new CheckedBinary(bytes, label), new Meter(NO_LIMITS));
    return joinSections(rewrite(outline, () => {}));
  } catch (thrown) {
    throw loadError(label, thrown);
  }
}
