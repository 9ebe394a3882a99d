// Builds modules from raw WAT, straight against docs/abi.md. It uses none of Scruff's code, and works in a page.
import loadWabt from "wabt";

const wabt = await loadWabt();
const FEATURES = { tail_call: true, threads: true, exceptions: true, multi_memory: true, relaxed_simd: true };
const MAPPING = 1024;
/** Tests may use the memory from here up to the heap as they like. */
export const SPARE = 16384;
const HEAP = 32768;

export function assemble(text) {
  const module = wabt.parseWat("test.wat", text, FEATURES);
  try {
    return new Uint8Array(module.toBinary({ write_debug_names: true }).buffer);
  } finally {
    module.destroy();
  }
}

/** The module with a custom section at its end. */
export function withSection(wasm, name, content) {
  const leb = (n) => (n < 128 ? [n] : [(n & 127) | 128, ...leb(n >>> 7)]);
  const body = [name.length, ...new TextEncoder().encode(name), ...content];
  return Uint8Array.from([...wasm, 0, ...leb(body.length), ...body]);
}

export function data(address, bytes) {
  const values = typeof bytes === "string" ? new TextEncoder().encode(bytes) : bytes;
  return `(data (i32.const ${address}) "${Array.from(values, (byte) => `\\${byte.toString(16).padStart(2, "0")}`).join("")}")`;
}

/** A data segment of cells, each given as [tag, len, ptr, aux]. */
export function cells(address, ...list) {
  const words = list.flatMap(([tag, len = 0, ptr = 0, aux = 0]) => [tag, len, ptr, aux]);
  return data(address, new Uint8Array(Uint32Array.from(words).buffer));
}

/** A data segment with a JSON value as cells. `{ raw: [tag, len, ptr, aux] }` is that cell itself. */
function valueData(base, root) {
  const words = new Uint32Array((SPARE - base) / 4);
  let used = 16;
  const take = (size) => base + (used += Math.ceil(size / 16) * 16) - Math.ceil(size / 16) * 16;
  const put = (cell, value) => {
    const set = (...fields) => words.set(fields, (cell - base) / 4);
    if (value === null) return;
    if (typeof value === "number") return set(2, 0, value, Math.floor(value / 2 ** 32));
    if (value.raw) return set(...value.raw);
    if (typeof value === "string") {
      const bytes = new TextEncoder().encode(value);
      const address = take(bytes.length);
      new Uint8Array(words.buffer).set(bytes, address - base);
      return set(4, bytes.length, address);
    }
    const isArray = Array.isArray(value);
    const items = isArray ? value : Object.entries(value).filter(([, item]) => item !== undefined);
    const children = isArray ? items : items.flat();
    const first = take(16 * children.length);
    children.forEach((child, i) => put(first + 16 * i, child));
    set(isArray ? 6 : 7, items.length, first);
  };
  put(base, root);
  return data(base, new Uint8Array(words.buffer, 0, used));
}

/** Code that writes the result. Each field is a number or an expression. */
export function result(tag, len = 0, ptr = 0, aux = 0) {
  return `(call $set (local.get $ret) ${[tag, len, ptr, aux].map(i32).join(" ")})`;
}

export const i32 = (value) => (typeof value === "number" ? `(i32.const ${value})` : value);
/** The `ptr` of an argument, which is also the low half of an int. */
export const arg = (index) => `(i32.load offset=${16 * index + 8} (local.get $argv))`;
export const argLen = (index) => `(i32.load offset=${16 * index + 4} (local.get $argv))`;
export const argCell = (index) => `(i32.add (local.get $argv) (i32.const ${16 * index}))`;
export const returnCell = (cell) => `(v128.store (local.get $ret) (v128.load ${i32(cell)}))`;
export const returnInt = (value) => result(2, 0, value, `(i32.shr_s ${i32(value)} (i32.const 31))`);
export const increment = (name) => `(global.set ${name} (i32.add (global.get ${name}) (i32.const 1)))`;
/** Runs the body `count` times, at least once, counting in `$i`. */
export const repeat = (count, body) => `(local.set $i (i32.const 0)) (loop $again ${body}
  (br_if $again (i32.lt_u (local.tee $i (i32.add (local.get $i) (i32.const 1))) ${i32(count)})))`;

export const SCRUFF_IMPORTS = `
  (import "scruff" "call" (func $call (param i32 i32 i32 i32)))
  (import "scruff" "global" (func $global (param i32 i32 i32)))
  (import "scruff" "retain" (func $retain (param i32)))
  (import "scruff" "release" (func $release (param i32)))
  (import "scruff" "log" (func $log (param i32 i32)))
  (import "scruff" "abort" (func $abort (param i32 i32)))`;

/** It never frees, so any leak by the host shows as growth. */
const BUMP_ALLOCATOR = `(local $at i32) (local $short i32)
  (local.set $at (global.get $heap))
  (global.set $heap (i32.and (i32.add (i32.add (local.get $at) (local.get $size)) (i32.const 15)) (i32.const -16)))
  (local.set $short (i32.sub (i32.add (i32.shr_u (global.get $heap) (i32.const 16)) (i32.const 1)) (memory.size)))
  (if (i32.gt_s (local.get $short) (i32.const 0)) (then (drop (memory.grow (local.get $short)))))
  (local.get $at)`;

/**
 * A module named `m`. `functions` maps "name" or "name(signature)" to a body, which has `$argv`, `$argc`, `$ret`
 * and `$i`. `types` maps a name to the bodies of its `display` and `drop`. `mapping` replaces keys of the mapping.
 */
export function moduleOf({
  functions = {},
  types = {},
  mapping = {},
  imports = SCRUFF_IMPORTS,
  memory = "1",
  alloc = BUMP_ALLOCATOR,
  free = "",
  getMapping = `(i32.const ${MAPPING})`,
  extra = "",
}) {
  const bodies = [];
  const number = (body) => (body === undefined ? undefined : bodies.push(body) - 1);
  const described = {
    abi: 1,
    name: "m",
    functions: Object.entries(functions).map(([declaration, body]) => {
      const [, name, signature] = /^([^(]*)(.+)?$/.exec(declaration);
      return { name, signature, fn: number(body) };
    }),
    types: Object.entries(types).map(([name, { display, drop }]) => ({
      name,
      display: number(display),
      drop: number(drop),
    })),
    ...mapping,
  };
  return assemble(`(module ${imports}
    (memory (export "memory") ${memory})
    (global $heap (mut i32) (i32.const ${HEAP}))
    (global $count (mut i32) (i32.const 0))
    (global $kept (mut i32) (i32.const 0))
    (type $body (func (param i32 i32 i32)))
    (table $bodies funcref (elem ${bodies.map((_, i) => `$f${i}`).join(" ")}))
    ${valueData(MAPPING, described)}
    ${bodies.map((body, i) => `(func $f${i} (param $argv i32) (param $argc i32) (param $ret i32) (local $i i32) ${body})`).join("\n")}
    (func $set (param $cell i32) (param i32 i32 i32 i32)
      (i32.store (local.get $cell) (local.get 1)) (i32.store offset=4 (local.get $cell) (local.get 2))
      (i32.store offset=8 (local.get $cell) (local.get 3)) (i32.store offset=12 (local.get $cell) (local.get 4)))
    (func (export "getFunctionsMapping") (result i32) ${getMapping})
    (func $alloc (export "scruff_alloc") (param $size i32) (result i32) ${alloc})
    (func (export "scruff_free") (param i32) ${free})
    (func (export "scruff_call") (param i32 i32 i32 i32)
      (call_indirect $bodies (type $body) (local.get 1) (local.get 2) (local.get 3) (local.get 0)))
    ${extra})`);
}
