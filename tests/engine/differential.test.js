import { expect, test } from "vitest";
import { Session } from "../../runtime/embed/session.js";
import { createHost } from "../../runtime/host/node/platform.js";
import { Script } from "../../runtime/modules/script.js";
import { report } from "../../runtime/syntax/report.js";
import { NO_LIMITS } from "../../runtime/values/meter.js";
import { fuzzSeeds } from "../support/random.js";
import { randomProgram } from "./program-generator.js";

async function outputOf(script, { interpreted = false, limits = {}, sharesEverything = false }) {
  let output = "";
  const host = createHost({ files: new Map(), write: (_, text) => (output += text) });
  const options = {
    host,
    interpreted,
    grants: {},
    modulePath: [],
    modules: new Map(),
    moduleOptions: new Map(),
  };
  const session = new Session({ ...options, limits: { ...NO_LIMITS, ...limits } });
  session.vm.sharesEverything = sharesEverything;
  await session.run(script).catch((error) => (output += report(error)));
  return output;
}

test(
  "random programs give one output on both engines, and with every change made on a copy",
  { timeout: 0 },
  async () => {
    const seeds = fuzzSeeds(150);
    let finished = 0;
    for (const seed of seeds) {
      const script = new Script("random", randomProgram(seed));
      const expected = await outputOf(script, { interpreted: true, sharesEverything: true });
      expect(expected, `seed ${seed}`).not.toContain("Internal error");
      if (!expected.includes("error: ")) finished++;
      for (const way of [{ interpreted: true }, {}, { limits: { fuel: 1e12, maxMemoryMb: 512 } }]) {
        expect(await outputOf(script, way), `seed ${seed}, ${JSON.stringify(way)}`).toBe(expected);
      }
    }
    // A generator whose programs died early would prove little.
    expect(finished / seeds.length).toBeGreaterThan(0.9);
  },
);
