import { describe, expect, test } from "vitest";
import { RuntimeBuilder } from "scruff";
import { runCli, runScript } from "../support/run.js";
import { runaways } from "./runaways.js";

const ENGINES = { optimiser: (builder) => builder, interpreter: (builder) => builder.withInterpreter() };

describe.each(Object.entries(ENGINES))("%s", (_, choose) => {
  const within = (limits) => (builder) => choose(builder).withLimits(limits).withGrants({ clock: true });

  test.for(runaways)("contains $name, and runs on", async ({ script, limits, expect: expected }) => {
    const runtime = await within(limits)(new RuntimeBuilder().withOutput(() => {})).build();
    const error = await runtime.run(script).catch((thrown) => thrown);
    expect(error).toMatchObject({ kind: expected.kind, message: expect.stringContaining(expected.message) });
    expect(await runtime.run("return 6 * 7")).toBe(42);
    await runtime.dispose();
  });

  test("a limit's error has a place", async () => {
    const busy = await runScript("func spin() {\n  loop { }\n}\nspin()", within({ fuel: 1000 }));
    expect(busy.error.scriptStack).toEqual(["at spin (script:2:3)", "at <top level> (script:4:1)"]);
    const asleep = await runScript("\nsleep(100000)", within({ timeoutMs: 20 }));
    expect(asleep.error.place).toEqual({ file: "script", line: 2, column: 1 });
  });

  test("a short loop pays for its turns too", async () => {
    const { error } = await runScript("for i in range(500) { }", within({ fuel: 100 }));
    expect(error).toMatchObject({ kind: "FUEL_LIMIT", place: { line: 1 } });
  });

  test("garbage does not count against the memory limit", async () => {
    const script = `
      func waste(i) { let big := repeat("x", 1000000) + to_string(i)  return len(big) }
      func walk(kept, depth) { waste(depth)  if depth == 0 { return len(kept) } return walk(kept, depth - 1) }
      let text := repeat("y", 2000000)
      let many := map(range(1000), func(i) { return text })
      return walk(range(500000), 100) + len(many)`;
    expect(await runScript(script, within({ maxMemoryMb: 16, timeoutMs: 60_000 }))).toMatchObject({
      value: 501000,
    });
  });

  test("the call depth is exact, and its error can be caught", async () => {
    const script = "n := 0\nfunc f() { n += 1  f() }\ntry { f() } except e { return n }";
    expect((await runScript(script, within({ maxCallDepth: 50 }))).value).toBe(50);
  });

  test("operator methods count towards the call depth", async () => {
    const script =
      "n := 0\nstruct S { func op_add(self, o) { n += 1  return self + o } }\ntry { S {} + 1 } except e { return n }";
    expect((await runScript(script, within({ maxCallDepth: 50 }))).value).toBe(50);
  });

  test("builtins that run in handlers at the end of the stack do not bring the process down", async () => {
    const script = `func f() { try { map([1], func(x) { f() }) } except e { parse_json("[1.5]")  trim(" a ")  throw(e) } }
      try { f() } except e { return e.kind }`;
    expect((await runScript(script, within({ timeoutMs: 60_000 }))).value).toBe("STACK_OVERFLOW");
  });
});

test("a call from a host function does not refuel the run that made it", async () => {
  const builder = new RuntimeBuilder().withLimits({ fuel: 5000 });
  const runtime = await builder.withNative("refuel", () => runtime.call("idle")).build();
  const error = await runtime.run("func idle() { }\nloop { await refuel() }").catch((thrown) => thrown);
  expect(error.kind).toBe("FUEL_LIMIT");
});

test.for([
  ["equal strings", 'to_upper(repeat("x", 100000))'],
  ["slices of long strings", 'substring(to_string(i) + repeat("x", 100000), 0, 20)'],
])("%s that are counted as small take little memory", async ([, item]) => {
  const script = `a := []\nfor i in range(3000) { a = push(a, ${item}) }\nprint(len(a))`;
  // Kept whole, they would take 300 MB.
  const env = { NODE_OPTIONS: "--max-old-space-size=100" };
  expect(await runCli(["--max-memory-mb", "8", "-e", script], { env })).toMatchObject({
    stdout: "3000\n",
    status: 0,
  });
});

test("a large array sorts the same under limits, where it is sorted in parts", async () => {
  const script = "return sort(map(range(300000), func(i) { return i * 7919 % 300000 - 0.5 * (i % 2) }))";
  const { value } = await runScript(script, (builder) => builder.withLimits({ timeoutMs: 60_000 }));
  const expected = Array.from({ length: 300000 }, (_, i) => ((i * 7919) % 300000) - 0.5 * (i % 2));
  expect(value.join()).toBe(expected.sort((a, b) => a - b).join());
});

test.for([
  'func work(n) { return join(map(range(n), to_string), ",") }\nfor i in range(100000) { print(len(work(i))) }',
  "for i in range(100000) { if i % 100 == 0 { print(i) } }",
  "loop { mut n := 0\nwhile n < 700 { n += 1 }\nprint(n) }",
])("fuel stops program %# at the same place every time, on either engine", async (script) => {
  const runs = [];
  for (const choose of [ENGINES.optimiser, ENGINES.optimiser, ENGINES.interpreter]) {
    const { stdout, error } = await runScript(script, (builder) =>
      choose(builder).withLimits({ fuel: 50_000 }),
    );
    runs.push({ stdout, kind: error.kind, place: error.place });
  }
  expect(runs[0].kind).toBe("FUEL_LIMIT");
  expect(runs[0].stdout.length).toBeGreaterThan(100);
  expect(runs).toEqual([runs[0], runs[0], runs[0]]);
});

test.for([
  ["source size", "x := 1\n".repeat(200_000), "longer than the limit"],
  ["brackets", "[".repeat(100_000), "nesting depth of 256"],
  ["signs", `${"-".repeat(100_000)}x`, "nesting depth of 256"],
  ["blocks", "if true {".repeat(100_000), "nesting depth of 128"],
  ["calls", `f${"()".repeat(100_000)}`, "nesting depth of 256"],
  ["patterns", `let ${"[".repeat(100_000)}`, "nesting depth of 256"],
  ["interpolations", '"${'.repeat(100_000), "nested too deeply"],
])("refuses too much of %s", async ([, source, message]) => {
  expect((await runScript(source)).error).toMatchObject({
    kind: "SYNTAX",
    message: expect.stringContaining(message),
  });
});

test.for([
  ["a sum", `x := 1\nreturn ${Array(20_000).fill("x").join(" + ")}`, 20_000],
  ["an array", `x := 1\nreturn len([${Array(20_000).fill("[x]").join()}])`, 20_000],
  ["an array of calls", `func f() { return 1 }\nreturn len([${Array(5000).fill("f()").join()}])`, 5000],
  [
    "a chain of else-ifs",
    `x := 4999\n${Array.from({ length: 5000 }, (_, i) => `if x == ${i} { return ${i} }`).join(" else ")}`,
    4999,
  ],
  ["an interpolation", `x := 1\nreturn len("${"${x}".repeat(20_000)}")`, 20_000],
  ["nested brackets", `return len(${"[".repeat(200)}${"]".repeat(200)})`, 1],
  ["nested blocks", `${"for i in range(1) {".repeat(120)} return 7 ${"}".repeat(120)}`, 7],
])("runs %s longer than real programs have", async ([, source, value]) => {
  expect(await runScript(source, (builder) => builder.withLimits({ timeoutMs: 60_000 }))).toMatchObject({
    value,
  });
});
