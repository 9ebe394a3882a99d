import { expect, test } from "vitest";
import { measure } from "../bench/size.js";

test("the core runtime is at most 100 KB gzipped", async () => {
  const [core] = await measure();
  expect(core.value).toBeGreaterThan(20);
  expect(core.value).toBeLessThanOrEqual(100);
});
