import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { RuntimeBuilder } from "scruff";
import { expect, test } from "vitest";
import { NO_LIMITS, runModule, withModule } from "./run.js";
import { arg, argCell, data, increment, moduleOf, result, returnCell, returnInt, SPARE } from "./wat.js";

const TEXT = SPARE + 512;
const say = (offset, length) => `(call $log (i32.const ${TEXT + offset}) (i32.const ${length}))`;
const live = returnInt("(i32.sub (global.get $kept) (global.get $count))");

const wasm = moduleOf({
  functions: {
    "make() -> Thing": `${increment("$kept")} ${result(11, 0, "(global.get $kept)", 0)}`,
    "at(ptr: int, type: int)": result(11, 0, arg(0), arg(1)),
    "id(thing: Thing) -> int": returnInt(arg(0)),
    "size(thing: Thing)": returnInt(1),
    "Loud.size(loud: Loud)": returnInt(2),
    "close(door: Door)": returnInt(3),
    "use(loud: Loud, f: func)": `(call $call ${arg(1)} (i32.const 0) (i32.const 0) (local.get $ret)) ${say(7, 4)}`,
    echo: returnCell(argCell(0)),
    "drops()": returnInt("(global.get $count)"),
    "live()": live,
    "trap()": "unreachable",
  },
  types: {
    Thing: { drop: increment("$count"), display: result(4, 4, TEXT + 7) },
    Loud: { drop: say(0, 7) },
    Door: {},
    Broken: { drop: "unreachable" },
  },
  extra: data(TEXT, "droppedused"),
});

test("an object has a type, methods and a display, and one pointer is one object", async () => {
  const script = `a := m.make()
    return [type(a), a.id(), to_string([a]), to_string(m.at(1, 2)), m.echo([a])[0] == a, m.at(1, 0) == a, m.at(1, 2) == a, m.make() == a]`;
  expect(await runModule(wasm, script)).toEqual(["Thing", 1, "[used]", "<Door>", true, true, false, false]);
});

test("types have their own methods, and a module's own close is an ordinary one", async () => {
  const script =
    "door := m.at(1, 2)\nreturn [m.make().size(), m.at(1, 1).size(), door.close(), door.close()]";
  expect(await runModule(wasm, script)).toEqual([1, 2, 3, 3]);
  await expect(runModule(wasm, "m.id(m.at(1, 2))")).rejects.toThrow(
    "argument 'thing' must be Thing, got Door",
  );
});

test("closing drops once, and the object is then refused", async () => {
  const script = `a := m.make()
    a.close()
    a.close()
    reused := m.at(1, 0)
    try { m.echo({"k": a}) } except e { return [m.drops(), e.message, to_string(a), reused.id(), reused == a] }`;
  expect(await runModule(wasm, script)).toEqual([
    1,
    "m.echo: the Thing is closed",
    "<Thing (closed)>",
    1,
    false,
  ]);
});

test("an object that is closed during a call that uses it is dropped after that call", async () => {
  const { stderr } = await withModule(wasm, 'a := m.at(1, 1)\na.use(func() { a.close() })\neprint("after")');
  expect(stderr).toBe("used\ndropped\nafter\n");
});

test("disposal drops what is left, once each", async () => {
  const { stderr } = await withModule(
    wasm,
    "a := m.at(1, 1)\nb := m.at(2, 1)\nc := m.at(2, 1)\nm.at(3, 1).close()",
  );
  expect(stderr).toBe("dropped\n".repeat(3));
});

test("a discarded instance's objects are gone, and are never dropped", async () => {
  const script = `a := m.at(1, 1)
    try { m.trap() } except e { }
    print(a)
    a.close()
    a.size()`;
  const { stdout, stderr, error } = await withModule(wasm, script);
  expect([stdout, stderr]).toEqual(["<Loud (gone)>\n", ""]);
  expect(error.message).toContain("the Loud is gone");
});

test("a drop that traps is an error of close, and a warning when nobody asked for it", async () => {
  await expect(runModule(wasm, "m.at(1, 3).close()")).rejects.toThrow("m.Broken.drop: the module trapped");
  const { stderr, value } = await withModule(wasm, "m.at(1, 3)\nreturn 1");
  expect([value, stderr]).toEqual([1, expect.stringContaining("Warning: dropping a Broken failed")]);
});

test("another module holds an object only as a handle", async () => {
  const runtime = await new RuntimeBuilder().withModule("m", wasm).withModule("other", wasm.slice()).build();
  expect(await runtime.run("import m\nimport other\na := m.make()\nreturn other.echo(a).id()")).toBe(1);
  await expect(runtime.run("other.id(a)")).rejects.toThrow("is a Thing of another module");
});

test.each([
  ["with", { timeoutMs: 60_000 }],
  ["without", NO_LIMITS],
])(
  "a synchronous loop drops the objects that it has finished with, and no others, %s limits",
  async (_, limits) => {
    const script = `func work() {
        kept := []
        most := 0
        for i in range(200000) {
          thing := m.make()
          if i % 1000 == 0 { kept = push(kept, func() { return thing.id() }) }
          if m.live() > most { most = m.live() }
        }
        return [most, len(map(kept, func(f) { return f() }))]
      }
      return work()`;
    const [most, kept] = await runModule(wasm, script, { limits });
    expect(kept).toBe(200);
    expect(most).toBeLessThan(50_000);
  },
);

test.each([
  "things().filter(func(thing) { return churn() != null }).collect()",
  "things().map(func(thing) { return churn() }).collect()",
  "each([1, 2], func(i) { return churn() })",
  "keep([m.make(), m.make()], func(thing) { return churn() != null })",
  'values(func() { pair := Pair {}; return {"a": pair.first, "b": pair.second} }())',
])("a builtin keeps what it holds while its callback's garbage is dropped: %s", async (gather) => {
  const script = `func churn() { for i in range(60000) { m.make() }; return m.make() }
    func* things() { yield m.make(); yield m.make() }
    struct Pair { first = churn(), second = churn() }
    each := map
    keep := filter
    return [len(map(${gather}, func(thing) { return thing.id() })), m.live() < 50000]`;
  expect(await runModule(wasm, script, { limits: NO_LIMITS })).toEqual([2, true]);
});

test("large objects are collected before they fill the memory limit", async () => {
  // Each takes a megabyte, from a list of those that have been dropped if it can.
  const make = `(local.set $i (global.get $kept))
    (if (local.get $i) (then (global.set $kept (i32.load (local.get $i))))
      (else (local.set $i (i32.shl (memory.grow (i32.const 16)) (i32.const 16)))))
    ${result(11, 0, "(local.get $i)")}`;
  const drop = `(i32.store ${arg(0)} (global.get $kept)) (global.set $kept ${arg(0)})`;
  const large = moduleOf({
    functions: { make, pages: returnInt("(memory.size)") },
    types: { Large: { drop } },
  });
  const pages = await runModule(large, "for i in range(20000) { m.make() }\nreturn m.pages()", {
    limits: { maxMemoryMb: 64, fuel: 1e12 },
  });
  expect(pages / 16).toBeLessThan(32);
});

test("an object that JavaScript has collected is dropped at the next call", async () => {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  const runtime = await new RuntimeBuilder().withModule("m", wasm).withLimits(NO_LIMITS).build();
  await runtime.run("import m\nkept := m.make()\nfor i in range(10) { m.make() }");
  await expect
    .poll(
      async () => {
        collect();
        await setImmediate();
        return runtime.run("return [m.drops(), kept.id()]");
      },
      { timeout: 20_000 },
    )
    .toEqual([10, 1]);
});
