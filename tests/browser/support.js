import { afterAll, beforeAll, describe, test } from "vitest";
import { executablePath, launch } from "./chromium.js";

const MISSING = "Chromium was not found. Install it, or set SCRUFF_CHROMIUM to its path.";

/** A suite that gets `() => browser`. Without Chromium it is skipped loudly, and under CI it fails. */
export function describeInChromium(name, suite, flags) {
  if (!executablePath && process.env.CI === "true") {
    return test(name, () => Promise.reject(new Error(MISSING)));
  }
  if (!executablePath) process.stderr.write(`\n*** SKIPPED: ${name}. ${MISSING} ***\n\n`);
  describe.skipIf(!executablePath)(name, () => {
    let browser;
    beforeAll(async () => void (browser = await launch(flags)));
    afterAll(() => browser?.close());
    suite(() => browser);
  });
}
