import { expect, test } from "vitest";
import { fuzzSeeds, Random } from "../support/random.js";
import { randomProgram } from "./random/programs.js";
import { ORACLE, runInTier, TIERS } from "./tiers.js";

test(
  "random programs give one output in every tier, and with every change made on a copy",
  { timeout: 0 },
  async () => {
    const seeds = fuzzSeeds(60);
    let finished = 0;
    for (const seed of seeds) {
      const source = randomProgram(seed);
      const expected = await runInTier(source, ORACLE);
      expect(expected.output, `seed ${seed}`).not.toContain("Internal error");
      if (!expected.output.includes("error: ")) finished++;
      for (const [name, tier] of Object.entries(TIERS)) {
        const { output, globals } = await runInTier(source, tier);
        expect(output, `seed ${seed}, ${name}`).toBe(expected.output);
        if (!tier.runsOnce) expect(globals, `seed ${seed}, ${name}`).toBe(expected.globals);
      }
    }
    // A generator whose programs died early would prove little.
    expect(finished / seeds.length).toBeGreaterThan(0.75);
  },
);

test("fuel stops random programs at one place in every tier", { timeout: 0 }, async () => {
  const seeds = fuzzSeeds(16);
  let stopped = 0;
  for (const seed of seeds) {
    const source = randomProgram(seed);
    const limits = { fuel: 50 + new Random(seed).below(6000) };
    const expected = await runInTier(source, { ...ORACLE, limits });
    if (expected.output.includes("fuel limit")) stopped++;
    for (const [name, tier] of Object.entries(TIERS)) {
      const { output, globals } = await runInTier(source, { ...tier, limits: { ...tier.limits, ...limits } });
      expect(output, `seed ${seed}, ${name}`).toBe(expected.output);
      if (!tier.runsOnce) expect(globals, `seed ${seed}, ${name}`).toBe(expected.globals);
    }
  }
  expect(stopped / seeds.length).toBeGreaterThan(0.25);
});
