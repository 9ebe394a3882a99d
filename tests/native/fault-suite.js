// Faulty modules, and what a script that uses each must see. It needs only the public API, so pages can run it.
// Give the script `wasm` as the module `m`, under `limits`. Then `expect.output` lists, for each line printed,
// text that the line must contain, and `expect.error` is the kind and some of the message that end the run.
import {
  arg,
  assemble,
  cells,
  data,
  increment,
  moduleOf,
  result,
  returnCell,
  returnInt,
  SCRUFF_IMPORTS,
  SPARE,
} from "./wat.js";

const FOREVER = "(loop (br 0))";
const WASI = `${SCRUFF_IMPORTS}
  (import "wasi_snapshot_preview1" "proc_exit" (func $exit (param i32)))
  (import "wasi_snapshot_preview1" "poll_oneoff" (func $poll (param i32 i32 i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "random_get" (func $random (param i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "fd_write" (func $write (param i32 i32 i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "path_open" (func $open (param i32 i32 i32 i32 i32 i64 i64 i32 i32) (result i32)))`;

function withBad(body, parts = {}) {
  const count = `${increment("$count")} ${returnInt("(global.get $count)")}`;
  return moduleOf({ ...parts, functions: { bad: body, count, ...parts.functions } });
}

/** The script catches the fault and goes on. `count` shows whether the instance is the same or a fresh one. */
function caught(name, text, nextCount, body, parts, call = "m.bad()") {
  return {
    name,
    wasm: withBad(body, parts),
    script: `import m\nm.count()\ntry { ${call} } except e { print(e.message) }\nprint("count \${m.count()}.")`,
    limits: {},
    expect: { output: [`m.bad: the module ${text}`, `count ${nextCount}.`] },
  };
}

const badResult = (name, text, ...rest) => caught(name, `returned ${text}`, 2, ...rest);
const trap = (name, text, ...rest) => caught(name, text, 1, ...rest);

function ends(
  name,
  kind,
  message,
  wasm,
  limits = {},
  script = 'import m\ntry { m.bad() } except e { print("caught") }',
) {
  return { name, wasm, script, limits, expect: { output: [], error: { kind, message } } };
}

const endless = (name, wasm, script) =>
  ends(name, "TIME_LIMIT", "time limit", wasm, { timeoutMs: 150 }, script);
const greedy = (name, wasm, script) =>
  ends(name, "MEMORY_LIMIT", "memory limit", wasm, { maxMemoryMb: 16 }, script);
const refused = (name, message, wasm) => ends(name, "INVALID_MODULE", message, wasm, { fuel: 1e9 });
const refusedMapping = (name, message, mapping) => refused(name, message, withBad("", { mapping }));
const failsToStart = (name, message, parts) => ends(name, "MODULE_FAULT", message, withBad("", parts));

/** Sixty arrays, each of which holds the next twice. */
const doubling = Array.from({ length: 120 }, (_, i) => (i < 118 ? [6, 2, SPARE + 32 * ((i >> 1) + 1)] : [0]));
const wideString = Array.from({ length: 1000 }, () => [4, 60000, 65536]);
const at = (...list) => ({ extra: cells(SPARE, ...list) });
const callArgument = (argv, argc, ret) =>
  `(call $call ${arg(0)} (i32.const ${argv}) (i32.const ${argc}) ${ret})`;
const WITH_CALLBACK = "m.bad(func(x) { return 1 })";

export default [
  badResult("an unknown tag", "a cell with the unknown tag 99", result(99)),
  badResult("a negative tag", "a cell with the unknown tag 4294967295", result(-1)),
  badResult("a bool of 2", "a bool of 2", result(1, 0, 2)),
  badResult("a string past the end", "4 bytes at address 65534, which is out of bounds", result(4, 4, 65534)),
  badResult("a length that wraps", "4294967295 bytes at address 16", result(5, -1, 16)),
  badResult("an address that wraps", "32 bytes at address 4294967280", result(6, 2, -16)),
  badResult("packed floats whose size wraps", "4294967296 bytes", result(14, 2 ** 29, 16)),
  badResult("a misaligned array", "a cell at address 16388, which is not 8-aligned", result(6, 1, SPARE + 4)),
  ...Object.entries({
    "a stray byte": [0xff],
    "an overlong form": [0xc0, 0x80],
    "a surrogate": [0xed, 0xa0, 0x80],
    "a cut character": [0x61, 0xe2, 0x82],
  }).map(([what, bytes]) =>
    badResult(`UTF-8 with ${what}`, "a string that is not valid UTF-8", result(4, bytes.length, SPARE), {
      extra: data(SPARE, bytes),
    }),
  ),
  badResult("an error whose message is out of bounds", "9 bytes at address 70000", result(10, 9, 70000)),
  badResult("an array that holds itself", "a cycle", returnCell(SPARE), at([6, 1, SPARE])),
  badResult("a dict that holds itself", "a cycle", result(7, 1, SPARE), at([4], [7, 1, SPARE])),
  badResult(
    "a few cells that stand for 2^60",
    "a value that is too large",
    result(6, 2, SPARE),
    at(...doubling),
  ),
  badResult("one long string many times", "a value that is too large", result(6, 1000, SPARE), {
    ...at(...wideString),
    memory: "2",
  }),
  badResult("a key that is an array", "a key that is not a string", result(7, 1, SPARE), at([6], [0])),
  badResult(
    "a struct without a name",
    "a struct or variant whose name is not a string",
    result(8, 0, 0, SPARE),
  ),
  badResult("an Ok without a value", "a variant Ok with 0 values", result(9, 0, 0, SPARE), {
    extra: cells(SPARE, [4, 2, SPARE + 16]) + data(SPARE + 16, "Ok"),
  }),
  badResult("an object of no type", "an object of type 3", result(11, 0, 8, 3)),
  caught("a handle that was never given", "used the invalid handle 7", 2, result(12, 0, 7)),

  trap("unreachable", "trapped", "unreachable"),
  trap("a load out of bounds", "trapped", "(drop (i32.load (i32.const -4)))"),
  trap("a long fill out of bounds", "trapped", "(memory.fill (i32.const 0) (i32.const 0) (i32.const -1))"),
  trap("a division by zero", "trapped", "(drop (i32.div_u (i32.const 1) (local.get $argc)))"),
  trap("a stack overflow", "trapped: stack overflow", "(call $down)", {
    extra: "(func $down (call $down) (call $down))",
  }),
  trap("abort", "aborted: gave up", `(call $abort (i32.const ${SPARE}) (i32.const 7))`, {
    extra: data(SPARE, "gave up"),
  }),
  trap("abort with a bad message", "passed the host 9 bytes", "(call $abort (i32.const -8) (i32.const 9))"),
  trap("log out of bounds", "passed the host 70000 bytes", "(call $log (i32.const 0) (i32.const 70000))"),
  trap("exit", "called exit with status 3", "(call $exit (i32.const 3))", { imports: WASI }),
  trap("exit with status 0", "called exit with status 0", "(call $exit (i32.const 0))", { imports: WASI }),
  trap(
    "calling a made-up handle",
    "used the invalid handle 1",
    "(call $call (i32.const 1) (i32.const 0) (i32.const 0) (local.get $ret))",
  ),
  trap("retaining a made-up handle", "used the invalid handle 0", "(call $retain (i32.const 0))"),
  trap(
    "a handle kept without retain",
    "used the invalid handle",
    "(call $call (global.get $kept) (i32.const 0) (i32.const 0) (local.get $ret))",
    { functions: { keep: `(global.set $kept ${arg(0)})` } },
    "m.keep(print)\nm.bad(print)",
  ),
  trap(
    "a callback's result out of bounds",
    "passed the host 16 bytes",
    callArgument(SPARE, 1, "(i32.const -16)"),
    {},
    WITH_CALLBACK,
  ),
  trap(
    "a callback with four billion arguments",
    "passed the host",
    callArgument(SPARE, -1, "(local.get $ret)"),
    {},
    WITH_CALLBACK,
  ),
  trap(
    "a callback with a cyclic argument",
    "passed the host a cycle",
    callArgument(SPARE, 1, "(local.get $ret)"),
    at([6, 1, SPARE]),
    WITH_CALLBACK,
  ),
  trap(
    "going on after a nested trap",
    "was discarded after a fault in a nested call",
    `${callArgument(0, 0, "(local.get $ret)")} ${FOREVER}`,
    { functions: { boom: "unreachable" } },
    "m.bad(func() { try { m.boom() } except inner { return 0 } })",
  ),
  ...[
    ["no room", "is out of memory", 2, "(i32.const 0)"],
    ["an address out of bounds", "returned the address 65520 from scruff_alloc", 2, "(i32.const 65520)"],
    ["a misaligned address", "returned the address 40001 from scruff_alloc", 2, "(i32.const 40001)"],
    ["a trap", "trapped", 1, "unreachable"],
  ].map(([what, text, nextCount, answer]) =>
    caught(
      `an allocator that gives ${what}`,
      text,
      nextCount,
      "",
      {
        alloc: `(if (result i32) (i32.gt_u (local.get $size) (i32.const 4096)) (then ${answer}) (else (i32.const 32768)))`,
      },
      'm.bad(repeat("x", 5000))',
    ),
  ),

  endless("an endless loop", withBad(FOREVER)),
  endless("an endless start function", withBad("", { extra: `(func $start ${FOREVER}) (start $start)` })),
  endless("an endless _initialize", withBad("", { extra: `(func (export "_initialize") ${FOREVER})` })),
  endless(
    "an endless scruff_init",
    withBad("", { extra: `(func (export "scruff_init") (result i32) ${FOREVER} (i32.const 0))` }),
  ),
  endless("an endless getFunctionsMapping", withBad("", { getMapping: `${FOREVER} (i32.const 0)` })),
  endless("an endless allocator", withBad("", { alloc: `${FOREVER} (i32.const 0)` })),
  endless(
    "an endless drop",
    withBad(result(11, 0, 8), { types: { Thing: { drop: FOREVER } } }),
    "import m\nm.bad().close()",
  ),
  endless(
    "an endless display",
    withBad(result(11, 0, 8), { types: { Thing: { display: FOREVER } } }),
    "import m\nprint(m.bad())",
  ),
  endless("endless tail calls", withBad("(call $spin)", { extra: "(func $spin (return_call $spin))" })),
  endless("an endless br_table", withBad("(loop (block (br_table 1 1 0 (local.get $argc))))")),
  endless("an endless loop with parameters", withBad("(i32.const 0) (loop (param i32) (br 0))")),
  endless(
    "an endless SIMD loop",
    withBad(
      "(loop (v128.store (i32.const 0) (i32x4.add (v128.load (i32.const 0)) (v128.const i32x4 1 2 3 4))) (br 0))",
    ),
  ),
  endless(
    "2^60 calls without a loop",
    withBad("(call $fork (i32.const 60))", {
      extra: `(func $fork (param i32) (if (local.tee 0 (i32.sub (local.get 0) (i32.const 1))) (then (call $fork (local.get 0)) (call $fork (local.get 0)))))`,
    }),
  ),
  endless(
    "a loop of large fills",
    withBad("(loop (memory.fill (i32.const 0) (i32.const 1) (i32.const 0x4000000)) (br 0))", {
      memory: "1024",
    }),
  ),
  endless(
    "a loop of large copies",
    withBad("(loop (memory.copy (i32.const 1) (i32.const 0) (i32.const 0x3000000)) (br 0))", {
      memory: "1024",
    }),
  ),
  endless(
    "a loop of table fills",
    withBad("(loop (table.fill $t (i32.const 0) (ref.func $f0) (i32.const 100000)) (br 0))", {
      extra: "(table $t 100000 funcref)",
    }),
  ),
  endless(
    "a loop of failing grows",
    withBad("(loop (drop (memory.grow (i32.const 1))) (br 0))", { memory: "1 1" }),
  ),
  endless(
    "a loop of random bytes",
    withBad("(loop (drop (call $random (i32.const 0) (i32.const 0x4000000))) (br 0))", {
      imports: WASI,
      memory: "1024",
    }),
  ),
  endless(
    "a sleep of years",
    withBad(
      `(i64.store (i32.const ${SPARE + 24}) (i64.const 0x100000000000000))
    (drop (call $poll (i32.const ${SPARE}) (i32.const 64) (i32.const 1) (i32.const 128)))`,
      { imports: WASI },
    ),
  ),
  endless(
    "ignoring a callback that ran out of time",
    withBad(`(loop ${callArgument(0, 0, "(local.get $ret)")} (br 0))`),
    "import m\nm.bad(func() { while true { } })",
  ),
  endless(
    "endless oversized results",
    withBad(result(6, 2, SPARE), at(...doubling)),
    "import m\nwhile true { try { m.bad() } except e { } }",
  ),
  endless(
    "endless oversized arguments",
    withBad(""),
    "import m\na := []\nfor i in range(60) { a = [a, a] }\nwhile true { try { m.bad(a) } except e { } }",
  ),
  endless("endless faults", withBad("unreachable"), "import m\nwhile true { try { m.bad() } except e { } }"),
  ends("an endless loop, by fuel", "FUEL_LIMIT", "fuel limit", withBad(FOREVER), { fuel: 100_000 }),

  greedy("growing without end", withBad("(loop (drop (memory.grow (i32.const 16))) (br 0))")),
  greedy("a large initial memory", withBad("", { memory: "1024" })),
  greedy("a large initial table", withBad("", { extra: "(table 900000 funcref)" })),
  greedy(
    "a growing table",
    withBad("(loop (drop (table.grow $t (ref.null extern) (i32.const 50000))) (br 0))", {
      extra: "(table $t 0 externref)",
    }),
  ),
  greedy(
    "retaining without end",
    withBad(`(call $retain ${arg(0)})`),
    "import m\nwhile true { m.bad(print) }",
  ),
  greedy(
    "a private file without end",
    withBad(
      `(drop (call $open (i32.const 3) (i32.const 0) (i32.const ${SPARE + 16}) (i32.const 1) (i32.const 1) (i64.const 64) (i64.const 0) (i32.const 0) (i32.const 0)))
    (loop (drop (call $write (i32.load (i32.const 0)) (i32.const ${SPARE}) (i32.const 1) (i32.const 8))) (br 0))`,
      { imports: WASI, extra: cells(SPARE, [0, 65536]) + data(SPARE + 16, "f") },
    ),
  ),

  refused(
    "a file that is not a module",
    "not a WebAssembly module",
    new TextEncoder().encode("<html></html>"),
  ),
  refused("a file that is cut short", "not a valid WebAssembly module", withBad("").slice(0, -9)),
  refused(
    "missing exports",
    "missing the exports 'getFunctionsMapping', 'scruff_call'",
    assemble('(module (memory (export "memory") 1))'),
  ),
  refused(
    "an export of the wrong type",
    "export 'scruff_init' has the type (i64), not () -> i32",
    withBad("", { extra: '(func (export "scruff_init") (param i64))' }),
  ),
  refused(
    "an import from elsewhere",
    "imports 'env.system'",
    withBad("", { imports: '(import "env" "system" (func))' }),
  ),
  refused(
    "an import named like a prototype",
    "imports 'scruff.constructor'",
    withBad("", { imports: '(import "scruff" "constructor" (func))' }),
  ),
  refused(
    "an imported global",
    "imports 'scruff.log'",
    withBad("", { imports: '(import "scruff" "log" (global i32))' }),
  ),
  refused(
    "an import of the wrong type",
    "import 'scruff.log' has the type (i64)",
    withBad("", { imports: '(import "scruff" "log" (func (param i64)))' }),
  ),
  refused(
    "an import that WASI lacks",
    "imports 'wasi_snapshot_preview1.sock_open'",
    withBad("", { imports: '(import "wasi_snapshot_preview1" "sock_open" (func))' }),
  ),
  refused("a shared memory", "shared", withBad("", { memory: "1 1 shared" })),
  refused("an instruction that the meter does not know", "instruction 0xfe", withBad("(atomic.fence)")),
  refused(
    "code that names the meter's own global",
    "not a valid WebAssembly module",
    withBad("(global.set 3 (i32.const 1000))"),
  ),
  refusedMapping("a newer ABI", "ABI version 2", { abi: 2, functions: "of a kind to come" }),
  refusedMapping("a mapping without a name", "has no 'name'", { name: undefined }),
  refusedMapping("a function without a number", "functions[0] of the mapping has no 'fn'", {
    functions: [{ name: "f" }],
  }),
  refusedMapping("a bad signature", "function 'f' has the bad signature '(a int'", {
    functions: [{ name: "f", fn: 0, signature: "(a int" }],
  }),
  refusedMapping("a signature with an unknown type", "no type 'Canvas'", {
    functions: [{ name: "f", fn: 0, signature: "(a: Canvas)" }],
  }),
  refusedMapping("two functions of one name", "two functions or properties named 'f'", {
    functions: [
      { name: "f", fn: 0 },
      { name: "m:f", fn: 0 },
    ],
  }),
  refusedMapping("a type named like a built-in one", "type 'bytes'", { types: [{ name: "bytes" }] }),
  refusedMapping("a property out of bounds", "its mapping holds 5 bytes", {
    properties: { p: { raw: [4, 5, 1e6] } },
  }),
  refused(
    "a mapping out of bounds",
    "its mapping holds 16 bytes",
    withBad("", { getMapping: "(i32.const -16)" }),
  ),
  refused(
    "a mapping that is not a dict",
    "the mapping is not a dict",
    withBad("", { getMapping: "(i32.const 0)" }),
  ),
  failsToStart("an init that fails", "in scruff_init, the module failed with code 42", {
    extra: '(func (export "scruff_init") (result i32) (i32.const 42))',
  }),
  failsToStart("a start function that aborts", "in its start function, the module aborted: no", {
    extra: `${data(SPARE, "no")} (func $start (call $abort (i32.const ${SPARE}) (i32.const 2))) (start $start)`,
  }),
  failsToStart("data out of bounds", "the module trapped", { extra: data(65535, "ab") }),
];
