import { compileModule, inspectModule } from "scruff";
import { describe, expect, test } from "vitest";
import { NO_LIMITS, runModule, withModule } from "./run.js";
import { assemble, data } from "./wat.js";

const plain = assemble(`(module
  (global $count (mut i32) (i32.const 0))
  (func (export "_initialize") (global.set $count (i32.const 10)))
  (func (export "add") (param i32 i32) (result i32) (i32.add (local.get 0) (local.get 1)))
  (func (export "next") (param i64) (result i64) (i64.add (local.get 0) (i64.const 1)))
  (func (export "half") (param f32) (result f64) (f64.promote_f32 (f32.div (local.get 0) (f32.const 2))))
  (func (export "pair") (result i32 f64) (i32.const 1) (f64.const 2))
  (func (export "bump") (global.set $count (i32.add (global.get $count) (i32.const 1))))
  (func (export "count") (result i32) (global.get $count))
  (func (export "boom") unreachable)
  (func (export "spin") (loop (br 0)))
  (func (export "opaque") (param externref)))`);

describe.each([
  ["with limits", {}],
  ["without limits", NO_LIMITS],
])("%s", (_, limits) => {
  test("numbers cross as their types say", async () => {
    const script =
      "print(m.add(40, 2), m.add(4294967295, 0), m.next(9007199254740992), m.half(4), type(m.half(4)), m.pair(), m.bump())";
    expect((await withModule(plain, script, { limits })).stdout).toBe(
      "42 -1 9007199254740993 2 float [1, 2] null\n",
    );
  });

  test("state lasts until a fault, and then starts again", async () => {
    const script =
      "m.bump()\nbefore := m.count()\ntry { m.boom() } except e { return [before, e.kind, m.count()] }";
    expect(await runModule(plain, script, { limits })).toEqual([11, "MODULE_FAULT", 10]);
  });
});

test.each([
  ["m.add(1)", "m.add expects 2 arguments, got 1"],
  ["m.add(1, 2.0)", "m.add: argument 'b' must be int, got float"],
  ["m.half(null)", "m.half: argument 'a' must be float, got null"],
  ["m.add(4294967296, 0)", "m.add: argument 'a' must fit in 32 bits, got 4294967296"],
])("%s is refused", async (call, message) => {
  expect((await withModule(plain, call)).error).toMatchObject({ kind: "INVALID_ARGUMENT", message });
});

test("limits hold, also for a memory that it does not export", async () => {
  expect((await withModule(plain, "m.spin()", { limits: { fuel: 1e5 } })).error.kind).toBe("FUEL_LIMIT");
  const greedy = assemble(
    '(module (memory 1) (func (export "grow") (loop (drop (memory.grow (i32.const 16))) (br 0))))',
  );
  expect((await withModule(greedy, "m.grow()", { limits: { maxMemoryMb: 8 } })).error.kind).toBe(
    "MEMORY_LIMIT",
  );
});

test("it may print through WASI, and abort as AssemblyScript does", async () => {
  const wasm = assemble(`(module
    (import "wasi_snapshot_preview1" "fd_write" (func $write (param i32 i32 i32 i32) (result i32)))
    (import "env" "abort" (func $abort (param i32 i32 i32 i32)))
    (memory 1) ${data(0, [8, 0, 0, 0, 3, 0, 0, 0])} ${data(8, "hi\n")} ${data(16, "\x04\0\0\0n\0o\0\x02\0\0\0f\0")}
    (func (export "run")
      (drop (call $write (i32.const 1) (i32.const 0) (i32.const 1) (i32.const 64)))
      (call $abort (i32.const 20) (i32.const 28) (i32.const 3) (i32.const 4))))`);
  const { stdout, error } = await withModule(wasm, "m.run()");
  expect([stdout, error.message]).toEqual(["hi\n", "m.run: the module aborted: no (f:3:4)"]);
});

test("inspection gives signatures, and leaves out what cannot be called", async () => {
  const { name, abi, functions } = await inspectModule(plain, "lib/sums.wasm");
  expect([name, abi]).toEqual(["sums", 0]);
  expect(functions.slice(0, 5).map(({ name, signature }) => name + signature)).toEqual([
    "add(a: int, b: int) -> int",
    "next(a: int) -> int",
    "half(a: float) -> float",
    "pair() -> array",
    "bump() -> null",
  ]);
  expect(functions.map(({ name }) => name)).not.toContain("opaque");
});

const importing = (what) => assemble(`(module (import ${what}) (func (export "f")))`);

test.each([
  ["wasm-bindgen", importing('"wbg" "__wbindgen_throw" (func)')],
  ["Emscripten", importing('"env" "emscripten_resize_heap" (func)')],
  ["another host", importing('"env" "memory" (memory 1)')],
  ["a component", Uint8Array.of(0, 0x61, 0x73, 0x6d, 0x0d, 0, 1, 0)],
  ["without exports", assemble("(module)")],
  ["how to build one", assemble('(module (func (export "scruff_free") (param i32)))')],
])("a file that cannot be loaded says what to read: %s", (words, wasm) => {
  expect(() => compileModule(wasm)).toThrow(
    expect.objectContaining({
      kind: "INVALID_MODULE",
      report: expect.stringMatching(new RegExp(`help: (?=.*${words}).*docs/abi.md`)),
    }),
  );
});
