import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { CLI, folderWith, ROOT } from "../support/run.js";
import { printed, scruff } from "./support.js";

const numbered = (count) => Array.from({ length: count }, (_, i) => `é ${i}\n`).join("");
const printing = (count) => `for i in ${count} { print("é", i) }\n`;

function start(args) {
  const child = spawn(process.execPath, args, { cwd: ROOT });
  onTestFinished(() => child.kill("SIGKILL"));
  return child;
}

function gathered(child) {
  let text = "";
  child.stdout.setEncoding("utf8").on("data", (part) => (text += part));
  return () => text;
}

describe("output before a busy loop", () => {
  const program = `${printing(15_000)}loop { }`;
  const embedding = `import { RuntimeBuilder } from "scruff";
    await (await new RuntimeBuilder().build()).run(${JSON.stringify(program)});`;

  test.for([
    ["-e", [CLI, "-e", program]],
    ["the REPL", [CLI, "repl"]],
    ["an embedded runtime", ["--input-type=module", "-e", embedding]],
  ])("arrives from %s", async ([, args]) => {
    const child = start(args);
    child.stdin.write(`${program.replace("\n", ";")}\n`);
    await expect.poll(gathered(child), { timeout: 30_000 }).toBe(numbered(15_000));
  });

  const ownThread = ["--max-old-space-size=512"];
  test.skipIf(process.platform === "win32").for([
    ["SIGINT", []],
    ["SIGINT", ownThread],
    ["SIGTERM", ownThread],
    ["SIGHUP", ownThread],
  ])("is sent before %s ends the run, with the flags %j", async ([signal, flags]) => {
    // Making a folder sends no output, so the signal finds the lines still in the buffer.
    const marker = join(folderWith(), "printed");
    const child = start([...flags, CLI, "-e", `${printing(3)}create_dir(args()[0])\nloop { }`, marker]);
    const stdout = gathered(child);
    await expect.poll(() => existsSync(marker), { timeout: 30_000, interval: 1 }).toBe(true);
    child.kill(signal);
    expect(await once(child, "close")).toEqual([null, signal]);
    expect(stdout()).toBe(numbered(3));
  });
});

test("a reader that has stopped does not keep a signal from ending the run", async () => {
  const child = start([CLI, "-e", `loop { print("more") }`]);
  await once(child.stdout, "readable");
  await new Promise((resolve) => setTimeout(resolve, 300));
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
});

test("two threads that send in turn neither lose nor repeat a line", async () => {
  const program = `for i in 16000 { print("é", i); mut n := 0; for j in 4000 { n = (n + j) % 7 } }`;
  expect(await scruff(["-e", `${program}\nprint(repeat("é", 100000))`])).toEqual(
    printed(`${numbered(16_000)}${"é".repeat(100_000)}\n`),
  );
});

describe("a full heap", () => {
  const small = { env: { NODE_OPTIONS: "--max-old-space-size=32" } };
  const stopped = {
    status: 4,
    stderr: expect.stringMatching(/^(<eval>.*)?error: Stopped at the engine's memory limit/),
  };
  const FILLERS = {
    "small objects": `mut a := []; loop { a = push(a, {"t": [1]}) }`,
    "large arrays": "mut a := []; loop { a = push(a, range(10000000)) }",
    "one string": `mut s := "x"; loop { s = s + "abcdefghijklmnopqrstuvwxyz" }`,
    "one dict": "mut d := {}; mut i := 0; loop { d[to_string(i)] = i; i += 1 }",
    "one array, with no loop": "a := range(30000000); sleep(60000)",
  };

  test.for(Object.keys(FILLERS))("of %s ends the run with its output", async (kind) => {
    const result = await scruff(["-e", `print(1); print(2); ${FILLERS[kind]}`], {}, small);
    expect(result).toEqual({ ...stopped, stdout: "1\n2\n" });
  });

  test("ends the REPL", async () => {
    const input = `1\n${FILLERS["large arrays"]}\n`;
    expect(await scruff(["repl"], {}, { ...small, input })).toEqual({ ...stopped, stdout: "1\n" });
  });

  test("names the test that filled it", async () => {
    const files = { "a.ruff": "", "b.ruff": FILLERS["large arrays"] };
    const result = await scruff(["test", "a.ruff", "b.ruff"], files, small);
    expect(result).toEqual({ ...stopped, stdout: "ok   a.ruff\nFAIL b.ruff\n" });
  });

  test.for([
    ["large values", Array.from({ length: 60 }, (_, i) => `a${i} := range(1000000)`).join("\n")],
    ["a busy loop", "mut a := null; loop { a = [a, 1, 2, 3] }"],
  ])("of %s stops a script on the main thread", async ([, filler]) => {
    // With the flag hidden, the small heap passes for the usual one.
    const env = { NODE_OPTIONS: "--max-old-space-size=400 --require ./hide.cjs" };
    const files = { "hide.cjs": "delete process.env.NODE_OPTIONS;" };
    const result = await scruff(["-e", printing(12_000) + filler], files, { env });
    expect(result).toMatchObject({ ...stopped, stdout: numbered(12_000) });
  });

  test("is not one of garbage", async () => {
    const program = "mut n := 0; for i in 40 { n += len(range(2000000)) } print(n)";
    expect(await scruff(["-e", program], {}, small)).toEqual(printed("80000000\n"));
  });
});

test("long chains of data and of generators need no more stack than there is", async () => {
  const program = `mut a := null; mut b := null
    for i in 50000 { a = Some({"n": [a]}); b = Some({"n": [b]}) }
    print(a == b, a == Some({"n": [b]}), len(to_string(a)))`;
  expect(await scruff(["-e", program])).toEqual(printed("true false 750004\n"));
  const chain = `func* one() { yield 1 }
    mut g := one(); for i in 5000 { g = g.map(func(x) { return x + 1 }) } print(g.collect())`;
  expect(await scruff(["-e", chain])).toEqual(printed("[5001]\n"));
});

test("arrays sort however deep they nest", async () => {
  const program = `mut a := [1]; mut b := [1]
    for i in 50000 { a = [a]; b = [b] }
    let rows := [[a, 3], [b, 2], [a], [b, 2, 0]]
    let tails := func(sorted) { return map(sorted, func(row) { return slice(row, 1, 3) }) }
    print(tails(sort(rows)), tails(sort_by(rows, func(row) { return row })))`;
  expect(await scruff(["-e", program])).toEqual(printed("[[], [2], [2, 0], [3]] [[], [2], [2, 0], [3]]\n"));
});

test.each([
  ["let each := map", "each"],
  ['let tools := {"each": map}', 'tools["each"]'],
  ["func pick() { return map # by name\n}", "pick()"],
  ["func same(f) { return f }", "same(map)"],
])("recursion goes deep beneath a builtin that is passed on: %s", async (setup, each) => {
  const program = `${setup}
    func deep(n) { if n == 0 { return 0 } return ${each}([n - 1], deep)[0] + 1 }
    print(deep(3000))`;
  expect(await scruff(["-e", program])).toEqual(printed("3000\n"));
});
