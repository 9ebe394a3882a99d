import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { compileModule, inspectModule, RuntimeBuilder } from "scruff";
import { describe, expect, test } from "vitest";
import { NO_LIMITS, runModule, withModule } from "./run.js";
import {
  arg,
  argCell,
  argLen,
  assemble,
  data,
  increment,
  moduleOf,
  repeat,
  result,
  returnCell,
  returnInt,
  SPARE,
} from "./wat.js";

const echo = returnCell(argCell(0));
const tags = `(local.set $i (i32.const 0)) (block (loop (br_if 1 (i32.eq (local.get $i) (local.get $argc)))
    (i64.store offset=${SPARE} (i32.shl (local.get $i) (i32.const 3)) (i64.load32_u (i32.add (local.get $argv) (i32.shl (local.get $i) (i32.const 4)))))
    (local.set $i (i32.add (local.get $i) (i32.const 1))) (br 0)))
  ${result(13, "(local.get $argc)", SPARE)}`;
const callFirst = (ret) =>
  `(call $call ${arg(0)} ${argCell(1)} (i32.sub (local.get $argc) (i32.const 1)) ${ret})`;
const SPARE_CELL = `(i32.const ${SPARE})`;

const wasm = moduleOf({
  functions: {
    echo,
    "m:prefixed": returnInt(1),
    "tags(a: float, b?: int[], c?: float[]?, ...rest: int | string)": tags,
    "five(a: bool, b: null, c: bytes, d: dict, e: array)": tags,
    "floats(a: float[])": echo,
    "ints(a: int[])": echo,
    "second(a: float, b: int)": returnCell(argCell(1)),
    "widen(a: float)": echo,
    "after_text(s: string)": returnInt(`(i32.load8_u (i32.add ${arg(0)} ${argLen(0)}))`),
    "apply(f: func, ...args: any)": callFirst("(local.get $ret)"),
    "keep_argument(f: func, a: any)": `${callFirst(SPARE_CELL)} (drop (memory.grow (i32.const 1))) ${returnCell(argCell(1))}`,
    "iterate(f: func, a: any, n: int)": `(v128.store (local.get $ret) (v128.load ${argCell(1)}))
      ${repeat(arg(2), `(call $call ${arg(0)} (local.get $ret) (i32.const 1) (local.get $ret))`)}`,
    "wrap(f: func)": `${callFirst(SPARE_CELL)} ${result(10, 6, SPARE + 512, 7)}`,
    "fail()": result(10, 6, SPARE + 512, 7),
    "keep(f: func)": `(call $retain ${arg(0)}) (global.set $kept ${arg(0)})`,
    "fire(n: int)": `(call $call (global.get $kept) (local.get $argv) (i32.const 1) ${SPARE_CELL}) ${echo}`,
    "forget()": "(call $release (global.get $kept))",
    "read(name: string)": `(call $global ${arg(0)} ${argLen(0)} (local.get $ret))`,
    "say(text: string)": `(call $log ${arg(0)} ${argLen(0)})`,
    "grow()": `(drop (memory.grow (i32.const 1))) ${result(4, 6, SPARE + 512)}`,
    "heap()": returnInt("(global.get $heap)"),
    "starts()": returnInt("(global.get $count)"),
  },
  mapping: { properties: { version: "1.2", sizes: [1, 2] }, later: { raw: [99] } },
  extra: `${data(SPARE + 512, "failed")} (func (export "_initialize") ${increment("$count")})`,
});

describe.each([
  ["with limits", {}],
  ["without limits", NO_LIMITS],
])("%s", (_, limits) => {
  const run = (script, settings) => runModule(wasm, script, { limits, ...settings });
  const messageOf = (call) => run(`try { ${call} } except e { return e.message }`);

  test("functions and properties are members, and constructors run once", async () => {
    const script =
      "m.sizes.push(3)\nsizes := m.sizes\nsizes[0] = 9\nreturn [m.prefixed(), m.version, m.sizes, m.starts(), m.starts()]";
    expect(await run(script)).toEqual([1, "1.2", [1, 2], 1, 1]);
  });

  test("values keep their types", async () => {
    const script = `struct P { x: int, func twice(self) { return self.x * 2 } }
      d := {}
      d[10] = 1
      d[2] = 2
      return [type(m.echo(2.0)), type(m.widen(2)), m.echo(P { x: 4 }).twice(), keys(m.echo(d)), m.echo(print) == print,
        to_string(m.echo([Ok(1), None])), to_string(m.second(0.5, 9223372036854775807)), m.second(1.0, -3), m.after_text("é")]`;
    expect(await run(script)).toEqual([
      "float",
      "float",
      8,
      ["2", "10"],
      true,
      "[Ok(1), None]",
      "9223372036854775807",
      -3,
      0,
    ]);
  });

  test("a signature decides how arguments are passed", async () => {
    const script =
      'return [m.tags(1), m.tags(1.5, [1], [1, 2.5], 1, "a"), m.tags(1, [], null), m.five(true, null, bytes([1]), {}, [1])]';
    expect(await run(script)).toEqual([[3], [3, 13, 14, 2, 4], [3, 13, 0], [1, 0, 5, 7, 6]]);
  });

  test.each([
    ["m.tags()", "m.tags expects at least 1 arguments, got 0"],
    ["m.second(1.5)", "m.second expects 2 arguments, got 1"],
    ["m.second(1.5, 2.0)", "m.second: argument 'b' must be int, got float"],
    ['m.widen("1")', "m.widen: argument 'a' must be float, got string"],
    ["m.tags(1, [1, 2.0])", "m.tags: argument 'b' must be int[], got an array with float at index 1"],
    ["m.tags(1, [], [], 1, 2.5)", "m.tags: argument 'rest' must be int or string, got float"],
    [
      "a := [1]\nfor i in range(60) { a = [a, a] }\nm.echo(a)",
      "m.echo: the value is too large (over 256 MB)",
    ],
    [
      "a := []\nfor i in range(3000) { a = [a] }\nm.echo(a)",
      "m.echo: the value is nested more than 2000 deep",
    ],
  ])("%s is refused", async (call, message) => expect(await messageOf(call)).toBe(message));

  test("a large packed array is an ordinary array with value semantics", async () => {
    const script = `a := m.ints(m.ints(range(1000)))
      b := a
      b[0] = 9007199254740993
      c := m.floats(m.ints(a))
      changed := m.ints(a)
      changed[1] = 5
      return [len(a), a[0], to_string(m.ints(b)[0]), type(c[3]), c[999], m.ints(changed)[1], m.echo(m.ints(a)) == range(1000)]`;
    expect(await run(script)).toEqual([1000, 0, "9007199254740993", "float", 999, 5, true]);
  });

  test("memory may grow during a call, a callback and the writing of arguments", async () => {
    const script = `big := repeat("é😀x", 100000)
      kept := m.keep_argument(func(a) { m.grow()\nreturn m.echo([big, big]) }, ["outer", {"k": 1}])
      return [m.grow(), kept, m.echo(["a", big, "b", big + big]) == ["a", big, "b", big + big]]`;
    expect(await run(script)).toEqual(["failed", ["outer", { k: 1 }], true]);
  });

  test("a callback's result may be the next one's argument", async () => {
    const script =
      'return [m.iterate(func(a) { return [a[0] + "x", a[1]] }, ["", len], 3)[0], m.apply(func() { return func() { return 5 } })()]';
    expect(await run(script)).toEqual(["xxx", 5]);
  });

  test("many calls and callbacks take no more of the module's memory", async () => {
    const script = `func work(n) {
        for i in range(n) { m.apply(func(s) { return m.echo([s, s]) }, repeat("x", i % 3000)) }
        m.iterate(func(s) { return repeat("y", 5000) }, "", n)
        return m.heap()
      }
      return work(3000) - work(20000)`;
    expect(await run(script)).toBe(0);
  });

  test("a returned error has its message, module, function and code", async () => {
    const script =
      "try { m.fail() } except e { return [e.message, e.kind, e.module, e.function, e.code, e.line] }";
    expect(await run(script)).toEqual(["failed", "BASIC", "m", "fail", 7, 2]);
  });

  test("a script's error passes through as itself, or is the cause of the module's own", async () => {
    const script = `func bad() { return 1 / 0 }
      try { m.apply(func() { return m.apply(bad) }) } except e { first := [e.kind, e.line] 
        try { m.wrap(bad) } except f { 
          try { m.fail() } except g { return [first, f.message, f.cause.kind, g.cause] } } }`;
    expect(await run(script)).toEqual([["ARITHMETIC", 2], "failed", "ARITHMETIC", null]);
  });

  test("endless recursion through a module is catchable, and the next call works", async () => {
    const script =
      "func down() { return m.apply(down) }\ntry { down() } except e { return [e.message, m.echo(1)] }";
    expect(await run(script)).toEqual([expect.stringMatching(/stack (depth|overflow)/), 1]);
  });

  test("a retained function lasts until it is released", async () => {
    const script = `m.keep(func(n) { print(m.second(0.5, n + 1)) })
      print(m.fire(1), m.fire(5))
      m.forget()
      m.fire(1)`;
    const { stdout, error } = await withModule(wasm, script, { limits });
    expect(stdout).toBe("2\n6\n1 5\n");
    expect(error.message).toContain("invalid handle");
  });

  test("globals are read only with a grant, which a list narrows", async () => {
    const script =
      'a := [1]\nb := 2\nfunc get(name) { try { return m.read(name) } except e { return e.kind } }\nreturn [get("a"), get("b"), get("c")]';
    const denied = "PERMISSION_DENIED";
    expect(await run(script)).toEqual([denied, denied, denied]);
    expect(await run(script, { options: { grants: { vm: ["a"] } } })).toEqual([[1], denied, denied]);
    expect(await run(script, { options: { grants: { vm: true } } })).toEqual([[1], 2, "LOOKUP_FAILED"]);
  });

  test("log writes a line to the error stream", async () => {
    expect((await withModule(wasm, 'm.say("é")', { limits })).stderr).toBe("é\n");
  });
});

test("a pin accepts the module's own SHA-256 and no other", async () => {
  const sha256 = createHash("sha256").update(wasm).digest("hex");
  const load = (pin) => runModule(wasm, "return m.version", { options: { sha256: pin } });
  expect(await load(sha256.toUpperCase())).toBe("1.2");
  await expect(load("0".repeat(64))).rejects.toThrow(`its SHA-256 is ${sha256}`);
  await expect(load("")).rejects.toThrow("64 hexadecimal digits");
});

test("a grant that modules cannot have is refused", async () => {
  await expect(runModule(wasm, "", { options: { grants: { "net-client": true } } })).rejects.toThrow(
    "cannot be granted 'net-client'",
  );
});

test("runtimes share a compiled module, and none of its state", async () => {
  const count = `${increment("$count")} ${returnInt("(global.get $count)")}`;
  const builder = new RuntimeBuilder().withModule(
    "m",
    await compileModule(moduleOf({ functions: { count } })),
  );
  const [first, second] = [await builder.build(), await builder.withLimits(NO_LIMITS).build()];
  expect(await first.run("import m\nm.count()\nreturn m.count()")).toBe(2);
  expect(await second.run("import m\nreturn m.count()")).toBe(1);
});

test("a module is described as plain data", async () => {
  const described = moduleOf({
    functions: { "area(c: Canvas) -> float": "", loose: "" },
    types: { Canvas: {} },
    mapping: { properties: { version: "1.2" } },
  });
  expect(await inspectModule(described)).toEqual({
    name: "m",
    abi: 1,
    functions: [
      { name: "area", signature: "(c: Canvas) -> float", doc: "" },
      { name: "loose", signature: null, doc: "" },
    ],
    properties: [{ name: "version", type: "string", value: "1.2" }],
    types: [{ name: "Canvas", methods: ["close", "area"] }],
    access: ["vm"],
    wasi: false,
  });
});

test("the module on the ABI page works", async () => {
  const [, text] = /```wat\n(.*?)```/s.exec(
    readFileSync(new URL("../../docs/abi.md", import.meta.url), "utf8"),
  );
  expect(await runModule(assemble(text), "return m.answer()")).toBe(42);
});
