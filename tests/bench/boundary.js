// What crossing into a module costs, and what metering costs inside one. Run it alone, after a build, with
// `node tests/bench/boundary.js`. Scruff's side is always a script, run through the public API.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import createPlugin from "@extism/extism";
import { RuntimeBuilder } from "scruff";
import { buildModule } from "scruff/toolchain";
import { argCell, assemble, moduleOf, returnCell } from "../native/wat.js";

const NO_LIMITS = { timeoutMs: Infinity, fuel: Infinity, maxMemoryMb: Infinity };
const LIMITS = { timeoutMs: 600_000, fuel: 1e15, maxMemoryMb: 1024 };
const ROUNDS = 101;
const MB = 1024 * 1024;
const TEXT = "hello, world";
const KERNELS = ["fib", "sieve", "mandelbrot", "sum", "sort", "allocate"];

const echo = returnCell(argCell(0));
const wasm = moduleOf({
  imports: "",
  functions: {
    "add(a: float, b: float) -> float": `(i32.store (local.get $ret) (i32.const 3))
      (f64.store offset=8 (local.get $ret) (f64.add (f64.load offset=8 (local.get $argv)) (f64.load offset=24 (local.get $argv))))`,
    "text(s: string) -> string": echo,
    "data(b: bytes) -> bytes": echo,
    "floats(a: float[]) -> float[]": echo,
  },
});

const SCRIPT = `import m
func add(n) {
  x := 0.25
  for i in range(n) { x = m.add(x, 0.5) }
  return x
}
func text(n, s) {
  for i in range(n) { s = m.text(s) }
  return s
}
func data(n) {
  b := null
  for i in range(n) { b = m.data(block) }
  return len(b)
}
func floats(n, source) {
  for i in range(n) { last = m.floats(sources[source]) }
  return n
}
func last_item() { return last[len(last) - 1] }
block := bytes(map(range(${MB}), func(i) { return i % 256 }))
array := map(range(${MB / 8}), func(i) { return i / 4.0 })
sources := {"from a module": m.floats(array), "built by the script": array}
last := null`;

/** Reads its input and writes it out again, as Extism's own kits do: by words, then by bytes. */
const EXTISM_ECHO = assemble(`(module
  (import "extism:host/env" "input_length" (func $length (result i64)))
  (import "extism:host/env" "input_load_u64" (func $load8 (param i64) (result i64)))
  (import "extism:host/env" "input_load_u8" (func $load1 (param i64) (result i32)))
  (import "extism:host/env" "alloc" (func $alloc (param i64) (result i64)))
  (import "extism:host/env" "store_u64" (func $store8 (param i64 i64)))
  (import "extism:host/env" "store_u8" (func $store1 (param i64 i32)))
  (import "extism:host/env" "output_set" (func $output (param i64 i64)))
  (func (export "echo") (result i32) (local $size i64) (local $out i64) (local $at i64)
    (local.set $out (call $alloc (local.tee $size (call $length))))
    (loop (if (i64.le_u (i64.add (local.get $at) (i64.const 8)) (local.get $size)) (then
      (call $store8 (i64.add (local.get $out) (local.get $at)) (call $load8 (local.get $at)))
      (local.set $at (i64.add (local.get $at) (i64.const 8))) (br 1))))
    (loop (if (i64.lt_u (local.get $at) (local.get $size)) (then
      (call $store1 (i64.add (local.get $out) (local.get $at)) (call $load1 (local.get $at)))
      (local.set $at (i64.add (local.get $at) (i64.const 1))) (br 1))))
    (call $output (local.get $out) (local.get $size))
    (i32.const 0)))`);

/** The median milliseconds of each piece of work. They take many short turns, so that a busy moment slows them all. */
async function race(expected, ...works) {
  const times = works.map(() => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [i, work] of works.entries()) {
      const start = performance.now();
      const result = await work();
      times[i].push(performance.now() - start);
      if (result !== expected) throw new Error(`A benchmark gave ${result}, not ${expected}`);
    }
  }
  return times.map((all) => all.sort((a, b) => a - b)[ROUNDS >> 1]);
}

async function runtimeWith(module, limits, script) {
  const runtime = await new RuntimeBuilder().withModule("m", module).withLimits(limits).build();
  await runtime.run(script);
  return runtime;
}

function row(measure, value, unit, target = "") {
  return { measure, value: Number(value.toPrecision(3)), unit, target };
}

/** The least that a caller could do: store two cells, call, check the tag and load. */
function bareAdd() {
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(wasm));
  const { scruff_call: call, memory } = exports;
  const argv = exports.scruff_alloc(48);
  const [tags, floats] = [new Uint32Array(memory.buffer, argv), new Float64Array(memory.buffer, argv)];
  return (n) => {
    let x = 0.25;
    for (let i = 0; i < n; i++) {
      tags[0] = tags[4] = 3;
      tags[8] = 0;
      floats[1] = x;
      floats[3] = 0.5;
      call(0, argv, 2, argv + 32);
      x = tags[8] === 3 ? floats[5] : NaN;
    }
    return x;
  };
}

async function twoFloats(runtime) {
  const n = 50_000;
  const bare = bareAdd();
  const [ours, theirs] = await race(
    0.25 + n / 2,
    () => runtime.call("add", [n]),
    () => bare(n),
  );
  return [
    row("Two floats, to a module and back", (ours * 1e6) / n, "ns"),
    row("Two floats, over a bare tagged-cell call", ours / theirs, "times", "at most 3"),
  ];
}

async function shortString(runtime) {
  const [n, fewer] = [10_000, 200];
  const plugin = await createPlugin({ wasm: [{ data: EXTISM_ECHO }] }, { useWasi: false });
  const extism = async () => {
    let text = TEXT;
    for (let i = 0; i < fewer; i++) text = (await plugin.call("echo", text)).text();
    await plugin.reset();
    return text;
  };
  const [ours, theirs] = await race(TEXT, () => runtime.call("text", [n, TEXT]), extism);
  await plugin.close();
  return [
    row("A short string, to a module and back", (ours * 1e6) / n, "ns"),
    row("A short string, cheaper than @extism/extism", theirs / fewer / (ours / n), "times", "at least 50"),
  ];
}

async function megabytes(runtime) {
  const n = 4;
  /** The plain way there and back: into one buffer, and out to a new one. */
  const copying = (source, buffer) => () => {
    let copy;
    for (let i = 0; i < n; i++) copy = (buffer.set(source), buffer.slice());
    return copy;
  };
  const array = Array.from({ length: MB / 8 }, (_, i) => i / 4);
  const copyBytes = copying(new Uint8Array(MB).fill(1), new Uint8Array(MB));
  const [ours, theirs] = await race(
    MB,
    () => runtime.call("data", [n]),
    () => copyBytes().length,
  );
  const rows = [row("1 MB of bytes, over a plain copy", ours / theirs, "times", "at most 3")];
  const sources = { "from a module": Float64Array.from(array), "built by the script": array };
  for (const [what, source] of Object.entries(sources)) {
    const copy = copying(source, new Float64Array(array.length));
    const [ours, theirs] = await race(
      n,
      () => runtime.call("floats", [n, what]),
      () => copy() && n,
    );
    // Reading an item unpacks the whole array, which is no part of crossing.
    if ((await runtime.call("last_item")) !== array.at(-1))
      throw new Error(`Floats ${what} came back changed`);
    rows.push(row(`1 MB of floats ${what}, over a plain copy`, ours / theirs, "times", "at most 2"));
  }
  return rows;
}

async function metering() {
  const files = { "kernels.c": readFileSync(new URL("kernels.c", import.meta.url)) };
  const kernels = (await buildModule({ name: "kernels", files })).wasm;
  const script = `import m\n${KERNELS.map((name) => `func run_${name}() { return m.${name}() }`).join("\n")}`;
  const runtimes = [
    await runtimeWith(kernels, NO_LIMITS, script),
    await runtimeWith(kernels, LIMITS, script),
  ];
  const rows = [];
  for (const name of KERNELS) {
    const works = runtimes.map((runtime) => () => runtime.call(`run_${name}`));
    const [free, metered] = await race(await works[0](), ...works);
    rows.push(row(`Cost of limits in a module: ${name}`, 100 * (metered / free - 1), "%", "at most 30"));
  }
  return rows;
}

export async function measure() {
  const runtime = await runtimeWith(wasm, NO_LIMITS, SCRIPT);
  const rows = [
    ...(await twoFloats(runtime)),
    ...(await shortString(runtime)),
    ...(await megabytes(runtime)),
  ];
  await runtime.dispose();
  return [...rows, ...(await metering())];
}

if (process.argv[1] === fileURLToPath(import.meta.url)) console.table(await measure());
