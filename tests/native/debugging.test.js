import fc from "fast-check";
import { RuntimeBuilder } from "scruff";
import { describe, expect, test } from "vitest";
import { rustName } from "../../runtime/native/debugging/rust-names.js";
import { fuzzing } from "../support/random.js";
import { NO_LIMITS, withModule } from "./run.js";
import { arg, assemble, moduleOf, withSection } from "./wat.js";

const LIMITS = [
  ["with limits", {}],
  ["without limits", NO_LIMITS],
];
const asDebugBuild = (wasm) => withSection(wasm, "scruff.debug", [1]);
const errorOf = async (wasm, script, limits) => (await withModule(wasm, script, { limits })).error;

const nested = moduleOf({
  functions: {
    trap: "(call $outer)",
    abort: "(call $give_up)",
    spin: "(call $wait)",
    recurse: "(call $down)",
    back: `(call $call ${arg(0)} (i32.const 0) (i32.const 0) (local.get $ret))`,
  },
  extra: `(func $outer (loop (call $inner))) (func $inner unreachable) (func $wait (loop (br 0)))
    (func $give_up (call $abort (i32.const 0) (i32.const 0))) (func $down (call $down) (call $down))`,
});

describe.each(LIMITS)("%s", (_, limits) => {
  test("a trap shows the module's calls above the script's", async () => {
    const { report } = await errorOf(nested, "func go() { m.trap() }\ngo()", limits);
    expect(report.match(/at \S+/g)).toEqual(["at inner", "at outer", "at f0", "at go", "at <top"]);
  });

  test("so does an abort", async () => {
    const { moduleStack } = await errorOf(nested, "m.abort()", limits);
    expect(moduleStack).toEqual(["give_up", "f1"].map((name) => `at ${name} (m)`));
  });

  test("a recursion is folded", async () => {
    expect((await errorOf(nested, "m.recurse()", limits)).moduleStack).toEqual([
      "at down (m)",
      expect.stringMatching(/^\.\.\. \d+ more of the same$/),
      "... the module's outer calls",
    ]);
  });

  // As a compiler lays it out: the stack comes first, and grows down.
  const layout = assemble(`(module (memory 1) (global $sp (mut i32) (i32.const 8192))
    (func $deep (export "deep") (global.set $sp (i32.sub (global.get $sp) (i32.const 512)))
      (i32.store (global.get $sp) (i32.const 1)) (call $deep))
    (func (export "load") (param i32) (result i32) (i32.load offset=4 (local.get 0)))
    (func (export "store") (param i32) (f64.store (local.get 0) (f64.const 1)))
    (func (export "lane") (param i32) (drop (v128.load8_lane 0 (local.get 0) (v128.const i64x2 0 0))))
    (func (export "copy") (param i32 i32 i32) (memory.copy (local.get 0) (local.get 1) (local.get 2)))
    (func (export "fill") (param i32 i32) (memory.fill (local.get 0) (i32.const 0) (local.get 1)))
    (func (export "keep") (result i64)
      (i64.store offset=2000 (i32.const 0) (i64.const 7)) (i64.store32 (i32.const 3000) (i64.load (i32.const 2000)))
      (memory.copy (i32.const 4000) (i32.const 3000) (i32.const 4)) (i64.load (i32.const 4000))))`);

  test("a full stack is told from a wild pointer", async () => {
    for (const wasm of [layout, asDebugBuild(layout)]) {
      expect((await errorOf(wasm, "m.deep()", limits)).message).toBe(
        "m.deep: the module trapped: stack overflow",
      );
      for (const call of ["m.load(70000)", "m.fill(2000, 100000)"])
        expect((await errorOf(wasm, call, limits)).report).toMatch(/out of bounds[^]*wild pointer/);
    }
  });

  test.each([
    ["m.load(0)", 4],
    ["m.store(16)", 16],
    ["m.lane(1023)", 1023],
    ["m.copy(0, 5000, 1)", 0],
    ["m.copy(5000, 8, 1)", 8],
    ["m.fill(0, 1)", 0],
  ])("only a debug build stops at the null pointer in %s", async (call, address) => {
    expect(await errorOf(layout, call, limits)).toBeUndefined();
    expect((await errorOf(asDebugBuild(layout), call, limits)).message).toContain(
      `null pointer, at address ${address}`,
    );
  });

  test("a debug build leaves other accesses as they are", async () => {
    const script = "m.load(1020)\nm.copy(0, 0, 0)\nm.fill(0, 0)\nreturn m.keep()";
    expect(await withModule(asDebugBuild(layout), script, { limits })).toMatchObject({ value: 7 });
  });
});

test("a limit shows where the module was, unless it was reached in a callback", async () => {
  const limits = { fuel: 1e5 };
  expect((await errorOf(nested, "m.spin()", limits)).moduleStack[0]).toBe("at wait (m)");
  expect(await errorOf(nested, "m.back(func() { loop { } })", limits)).toMatchObject({
    kind: "FUEL_LIMIT",
    moduleStack: [],
  });
});

test("the calls that only deliver a panic are left out", async () => {
  const extra = `(func $index (call $core::panicking::panic))
    (func $core::panicking::panic (call $rust_panic)) (func $rust_panic unreachable)`;
  const { moduleStack } = await errorOf(moduleOf({ functions: { bad: "(call $index)" }, extra }), "m.bad()");
  expect(moduleStack).toEqual(["at index (m)", "at f0 (m)"]);
});

test("the stack comes out of a sandbox", async () => {
  const sandbox = await new RuntimeBuilder().withModule("m", nested).buildSandbox();
  const { moduleStack } = await sandbox.run("import m\nm.trap()").catch((error) => error);
  await sandbox.dispose();
  expect(moduleStack[0]).toBe("at inner (m)");
});

/** A function that traps, exported as `f`, without a name section. */
const nameless = Buffer.from("0061736d0100000001040160000003020100070501016600000a05010300000b", "hex");

test("a name cannot drive the terminal", async () => {
  const wasm = withSection(nameless, "name", [1, 7, 1, 0, 4, ...Buffer.from("a\x1b\nb")]);
  expect((await errorOf(wasm, "m.f()")).moduleStack).toEqual(["at a  b (m)"]);
});

test("damaged names and lines cost only themselves", async () => {
  const byte = fc.oneof(fc.nat(5), fc.nat(255));
  const junk = fc.array(byte, { maxLength: 80, size: "max" });
  await fc.assert(
    fc.asyncProperty(junk, fc.integer({ min: 2, max: 5 }), junk, async (names, version, lines) => {
      const unit = [version, 0, ...(version === 5 ? [4, 0] : []), 12, 0, 0, 0, ...lines];
      const wasm = withSection(withSection(nameless, "name", names), ".debug_line", [
        unit.length,
        0,
        0,
        0,
        ...unit,
      ]);
      expect(await errorOf(wasm, "m.f()")).toMatchObject({
        kind: "MODULE_FAULT",
        moduleStack: [expect.any(String)],
      });
    }),
    fuzzing(150),
  );
});

test.each([
  ["_ZN4core9panicking9panic_fmt17h9ec1c8305a7da9aeE", "core::panicking::panic_fmt"],
  ["_ZN3geo4area28_$u7b$$u7b$closure$u7d$$u7d$17h106d97be21bfe094E", "geo::area::{{closure}}"],
  ["_$LT$T$u20$as$u20$core..any..Any$GT$::type_id::h0123456789abcdef", "<T as core::any::Any>::type_id"],
  ["_ZN3geo4areaEv", "_ZN3geo4areaEv"],
  ["geo::hypot(double, ...)", "geo::hypot(double, ...)"],
])("%s reads %s", (name, shown) => expect(rustName(name)).toBe(shown));
