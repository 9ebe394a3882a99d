import { describe, expect, test } from "vitest";
import { compile, currentCall, RuntimeBuilder } from "scruff";
import { ROOT, runCli } from "../support/run.js";
import { failureOf, later, listsModule, PLACES } from "./support.js";

const lists = await listsModule();

describe.each(PLACES)("globals and modules from the host, with %s", (method, start) => {
  test("set makes or changes a global, for hot code too", async () => {
    const runtime = await start();
    await runtime.set("config", { rate: 2 });
    await runtime.run(`const STEP := 1
      mut scale := 0.5
      func total() { mut sum := 0
        for i in range(1000) { sum += config["rate"] * STEP * scale }
        return sum }`);
    expect(await runtime.call("total")).toBe(1000);
    await Promise.all([runtime.set("config", { rate: 3 }), runtime.set("STEP", 2), runtime.set("scale", 4)]);
    expect(await runtime.call("total")).toBe(24_000);
    await runtime.set("twice", (n) => 2 * n);
    expect(await runtime.run('config["rate"] = twice(4)\nreturn config')).toEqual({ rate: 8 });
    await runtime.set("cafe\u0301", 5);
    expect(await runtime.run("return cafe\u0301")).toBe(5);
    expect((await failureOf(runtime.set("a b", 1))).message).toContain("'a b' is not");
  });

  test("import gives a module's functions and values, and scripts share the module", async () => {
    const counter = 'mut n := 0\nexport func next() { n += 1\nreturn n }\nexport const NAME := "counter"';
    const runtime = await start((builder) =>
      builder.withModules({ lists, "std/counter": counter, endless: "loop { }" }),
    );
    const { next, NAME } = await runtime.import("std/counter");
    expect([await next(), await runtime.run("from std.counter import next\nreturn next()"), NAME]).toEqual([
      1,
      2,
      "counter",
    ]);
    const { keep } = await runtime.import("lists");
    expect(await keep([1, 2, 3], (n) => n > 1)).toEqual([2, 3]);
    expect(await runtime.get("lists")).toBeUndefined();
    expect((await failureOf(runtime.import("list"))).report).toMatch(/Module not found: list.*'lists'/s);
    expect((await failureOf(runtime.import("../x"))).kind).toBe("INVALID_ARGUMENT");
    expect((await failureOf(runtime.import("endless", { limits: { fuel: 100 } }))).kind).toBe("FUEL_LIMIT");
  });

  test("a resolver is asked once for each module that is found nowhere else", async () => {
    const asked = [];
    const store = {
      "shop.prices": "import rates\nexport func of(n) { return n * rates.vat() }",
      rates: { vat: () => 2 },
      compiled: compile("export x := 5"),
      binary: lists,
    };
    const runtime = await start((builder) =>
      builder.withModule("known", "").withResolver((name, importer) => {
        asked.push([name, importer, currentCall().context]);
        return later(store[name]);
      }),
    );
    const source = "import known\nfrom shop.prices import of\nreturn of(4)";
    expect(await runtime.run(source, { name: "main", context: 1 })).toBe(8);
    expect(await runtime.run(source)).toBe(8);
    expect(asked).toEqual([
      ["shop.prices", "main", 1],
      ["rates", "shop.prices", 1],
    ]);
    expect(await runtime.import("compiled")).toEqual({ x: 5 });
    expect(await runtime.run("import binary\nreturn binary.keep([1], func(n) { return true })")).toEqual([1]);
    expect((await failureOf(runtime.run("import absent"))).kind).toBe("MODULE_NOT_FOUND");
  });

  test("a resolver's failure is the import's, and one that hangs meets the limit or the signal", async () => {
    const original = new Error("the store is down");
    const answers = {
      down: () => Promise.reject(original),
      broken: () => "let := 1",
      slow: () => new Promise(() => {}),
    };
    const runtime = await start((builder) => builder.withResolver((name) => answers[name]()));
    expect((await failureOf(runtime.run("import down"))).cause).toBe(original);
    expect(await runtime.run("try { import down } except e { return e.message }")).toBe(original.message);
    expect((await failureOf(runtime.run("import broken"))).kind).toBe("SYNTAX");
    expect((await failureOf(runtime.run("import slow", { limits: { timeoutMs: 20 } }))).kind).toBe(
      "TIME_LIMIT",
    );
    expect((await failureOf(runtime.run("import slow", { signal: AbortSignal.timeout(20) }))).kind).toBe(
      "CANCELLED",
    );
  });

  test("`await using` disposes of it", async () => {
    const runtime = await new RuntimeBuilder()[method]();
    await runtime[Symbol.asyncDispose]();
    expect((await failureOf(runtime.run("1"))).message).toBe("The runtime has been disposed");
  });
});

test("module inspect --types declares what import gives", async () => {
  const { stdout } = await runCli([
    "module",
    "inspect",
    `${ROOT}/tests/native/release-0.1.0/kit_c.wasm`,
    "--types",
  ]);
  expect(stdout).toContain("  add: (a: number, b: number) => Awaitable<number>;\n");
  expect(stdout).toContain("count?: number | bigint) => Awaitable<Counter>;");
});
