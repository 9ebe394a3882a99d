// Modules that an earlier release built go on working.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { NO_LIMITS, withModule } from "./run.js";

const SCRIPT = `counter := m.Counter("c", 1)
print(m.version, m.greet("Zoë😀"), m.total([1, 2.5]), m.reversed(bytes([1, 2]))[0])
print(m.shapes())
print(counter.bump(1, 2), m.map_floats([1, 2], func(x) { return x * 1.5 }))
try { m.check(-1) } except e { print(e.kind, e.message, e.code) }
try { m.crash() } except e { print(e.kind, contains(e.message, "gave up"), counter, m.add(1, 2)) }`;

describe.each(["kit_as", "kit_c"])("%s of 0.1.0", (name) => {
  const wasm = readFileSync(new URL(`release-0.1.0/${name}.wasm`, import.meta.url));

  test.each([
    ["with limits", {}],
    ["without limits", NO_LIMITS],
  ])("runs %s", async (_, limits) => {
    const { stdout, error } = await withModule(wasm, SCRIPT, { limits });
    expect(error).toBeUndefined();
    expect(stdout.split("\n")).toEqual([
      "1.2 Hello, Zoë😀 3.5 2",
      "[Some(1), None, Point { next: null, x: 1.5, y: 2 }, null]",
      "<c at 4> [1.5, 3]",
      "BASIC negative 7",
      "MODULE_FAULT 1 <Counter (gone)> 3",
      "",
    ]);
  });
});
