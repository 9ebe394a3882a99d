import { RuntimeBuilder } from "scruff";
import { describe, expect, test } from "vitest";
import { linesOf } from "../support/cases.js";
import { runScript } from "../support/run.js";
import { exceptionFaults } from "./exception-suite.js";
import faults from "./fault-suite.js";
import { NO_LIMITS, runModule } from "./run.js";
import { arg, moduleOf, result, returnInt } from "./wat.js";

async function check({ wasm, script, limits, expect: expected }, configure) {
  const { stdout, error } = await runScript(script, (builder) =>
    configure(builder.withModule("m", wasm).withLimits(limits)),
  )
    // A file that is no module at all is refused as the runtime is built.
    .catch((error) => ({ stdout: "", error }));
  expect(error && { kind: error.kind, message: error.message }).toEqual(
    expected.error && { kind: expected.error.kind, message: expect.stringContaining(expected.error.message) },
  );
  expect(linesOf(stdout)).toEqual(expected.output.map((text) => expect.stringContaining(text)));
}

describe("with limits", () => {
  test.each(faults)("$name", (fault) => check(fault, () => {}));
});

describe("exceptions", () => {
  // Chromium runs those that an older Node cannot.
  const runnable = exceptionFaults.filter(({ wasm, form }) => form === "try" || WebAssembly.validate(wasm));
  test.each(runnable)("$name", (fault) => check(fault, () => {}));
});

describe("without limits", () => {
  const catchable = faults.filter((fault) => !fault.expect.error);
  test.each(catchable)("$name", (fault) => check(fault, (builder) => builder.withLimits(NO_LIMITS)));
});

test("a thousand faults leave nothing behind that counts against the memory limit", async () => {
  const bad = `(call $retain ${arg(0)}) (drop (memory.grow (i32.const 16))) unreachable`;
  const wasm = moduleOf({
    functions: { bad, make: result(11, 0, 8), ok: returnInt(7) },
    types: { Thing: {} },
  });
  const script = `caught := 0
    for i in range(1000) {
      big := repeat("x", 100000)
      m.make()
      try { m.bad(func() { return big }) } except e { caught += 1 }
    }
    return [caught, m.ok()]`;
  expect(await runModule(wasm, script, { limits: { maxMemoryMb: 8, timeoutMs: 60_000 } })).toEqual([1000, 7]);
});

const spinner = moduleOf({
  functions: { spin: "(loop (i32.store (i32.const 0) (i32.const 0)) (br 0))", ok: returnInt(7) },
});

test("the same runtime works again after a module ran out of time", async () => {
  const runtime = await new RuntimeBuilder().withModule("m", spinner).withLimits({ timeoutMs: 100 }).build();
  await expect(runtime.run("import m\nm.spin()")).rejects.toMatchObject({ kind: "TIME_LIMIT" });
  expect(await runtime.run("return m.ok()")).toBe(7);
});

test("fuel runs out at the same place every time, and later with more of it", async () => {
  const report = `(if (i32.eqz (i32.and (local.get $i) (i32.const 63))) (then (call $log (i32.const 0) (i32.const 0))))`;
  const wasm = moduleOf({
    functions: { spin: `(loop ${report} (local.set $i (i32.add (local.get $i) (i32.const 1))) (br 0))` },
  });
  const turns = async (fuel) => {
    const { stderr, error } = await runScript("import m\nm.spin()", (builder) =>
      builder.withModule("m", wasm).withLimits({ fuel }),
    );
    expect(error.kind).toBe("FUEL_LIMIT");
    return stderr.length * 64;
  };
  const first = await turns(100_000);
  expect(first).toBeGreaterThan(90_000);
  expect(first).toBeLessThan(101_000);
  expect(await turns(100_000)).toBe(first);
  expect(await turns(200_000)).toBeGreaterThan(1.9 * first);
});

test("an endless drop cannot hang the disposal of a runtime", async () => {
  const wasm = moduleOf({
    functions: { make: result(11, 0, 8) },
    types: { Thing: { drop: "(loop (br 0))" } },
  });
  const runtime = await new RuntimeBuilder().withModule("m", wasm).withLimits({ timeoutMs: 200 }).build();
  await runtime.run("import m\nkept := m.make()");
  await expect(runtime.dispose()).rejects.toMatchObject({ kind: "TIME_LIMIT" });
});

test("a module that catches everything cannot swallow a cancellation", async () => {
  const spin = "(loop (try (do (call $log (i32.const 0) (i32.const 0)) (loop (br 0))) (catch_all)) (br 0))";
  const controller = new AbortController();
  const builder = new RuntimeBuilder()
    .withModule("m", moduleOf({ functions: { spin } }))
    .withLimits(NO_LIMITS);
  const sandbox = await builder.withOutput(() => controller.abort()).buildSandbox();
  const error = await sandbox
    .run("import m\nm.spin()", { signal: controller.signal })
    .catch((error) => error);
  expect([error.kind, sandbox.restarts]).toEqual(["CANCELLED", 0]);
  await sandbox.dispose();
});

test("growing past its own maximum fails as usual, and is no limit of the run's", async () => {
  const wasm = moduleOf({ functions: { grow: result(2, 0, `(memory.grow ${arg(0)})`) }, memory: "1 3" });
  const script = "return [m.grow(2), m.grow(5000), m.grow(0)]";
  expect(await runModule(wasm, script, { limits: { maxMemoryMb: 8 } })).toEqual([1, 2 ** 32 - 1, 3]);
});

test("fills and copies of several megabytes give the same memory when metered", async () => {
  const work = `(loop (i32.store (i32.add (local.get $i) (i32.const 0x10000)) (local.get $i))
      (br_if 0 (i32.lt_u (local.tee $i (i32.add (local.get $i) (i32.const 4))) (i32.const 0x380000))))
    (memory.copy (i32.const 0x10003) (i32.const 0x10000) (i32.const 0x300001))
    (memory.copy (i32.const 0x20000) (i32.const 0x20007) (i32.const 0x280001))
    (memory.fill (i32.const 0x250001) (i32.const 0x1ab) (i32.const 0x100003))
    ${result(5, 0x380000, 0x10000)}`;
  const wasm = moduleOf({ functions: { work }, memory: "64" });
  const metered = await runModule(wasm, "return m.work()");
  expect(Buffer.compare(metered, await runModule(wasm, "return m.work()", { limits: NO_LIMITS }))).toBe(0);
});
