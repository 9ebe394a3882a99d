import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, runCli } from "../support/run.js";
import { scruff } from "./support.js";

const snapshotsIn = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true })
      .filter((name) => name.endsWith(".out"))
      .map((name) => [name.replaceAll("\\", "/"), readFileSync(join(folder, name), "utf8")]),
  );
const KUJO_REPORT =
  "[KUJOVM001] [vm] Runtime Error: Undefined variable: nope\n  --> 0:0\n   = help: Define it.";

test("snapshots pass beside other tests, as Kujo wrote them or as an editor saved them", async () => {
  const { stdout, status } = await scruff(["test", "--runtime", "vm"], {
    "tests/a.kujo": 'eprint("warned")\nprint("one (took ~3ms)\\ntwo")',
    "tests/a.out": "\uFEFFCompiler optimization: 1\r\none (took ~12ms)\r\ntwo\r\nwarned\r\n",
    "tests/b.kujo": "print(1)\nnope",
    "tests/b.out": `1\n${KUJO_REPORT}`,
    "tests/c.ruff": "print(1) # expect: 1",
    "tests/deep/d.ruff": 'test "block" { print("aside") }',
    "tests/deep/d.out": "",
  });
  expect(stdout.replaceAll("\\", "/").split("\n")).toEqual([
    ...["a.out", "b.out", "c.ruff", "deep/d.out", "deep/d.ruff > block"].map((name) => `ok   tests/${name}`),
    ...["", "Passed 3/3 tests with snapshots", "5 passed, 0 failed", ""],
  ]);
  expect(status).toBe(0);
});

test.for([
  ["print(1)\nprint(2)", "1\n3", 't.out:2: expected "3", got "2"'],
  ["print(1)", "1\n2", 't.out:2: expected "2", got no more output'],
  ["print(1)", "", 't.out:1: expected no more output, got "1"'],
  ["print(1)\n1/0", "1", "Division by zero"],
  ["other", KUJO_REPORT, "Undefined variable: other"],
  ['print("Undefined variable: nope")', KUJO_REPORT, "t.out:1"],
  ["exit(2)", "", "ended with status 2, and printed nothing"],
  ['test "x" { assert(false) }', "", "FAIL t.ruff > x"],
  ["print(1) # expect: 2", "1", 'expected "2", got "1"'],
])("%j fails with the snapshot %j", async ([source, snapshot, reason]) => {
  const { stdout, status } = await scruff(["test"], { "t.ruff": source, "t.out": snapshot });
  expect(stdout).toContain(reason);
  expect(stdout).toContain("Passed 0/1");
  expect(status).toBe(1);
});

test("a .kujo script with a snapshot runs without its blocks, as on Kujo, and the report says so", async () => {
  const files = { "t.kujo": 'print(1)\ntest "x" { assert(false) }' };
  expect((await scruff(["test"], files)).status).toBe(1);
  expect(await scruff(["test"], { ...files, "t.out": "1" })).toMatchObject({
    stdout: expect.stringContaining("ok   t.out (its test blocks are left to test-run)\n"),
    status: 0,
  });
});

test("--update writes the snapshots that then pass", async () => {
  const cwd = folderWith({
    "tests/new.kujo": 'print("é\\n")',
    "tests/fails.kujo": "1/0",
    "tests/marked.ruff": "print(1) # expect: 1",
    "tests/wide.ruff": Buffer.from("\ufeffprint(1) # expect: 1", "utf16le"),
    "tests/blocks.kujo": '# Run with: kujo test-run\ntest "x" { }',
    "tests/deep/helper.ruff": 'write_file("ran.out", "")',
    "tests/deep/old.ruff": "print(2)",
    "tests/deep/old.out": "1",
  });
  expect((await runCli(["test", "--update"], { cwd })).status).toBe(0);
  expect(snapshotsIn(cwd)).toEqual({
    "tests/new.out": "é",
    "tests/fails.out": expect.stringContaining("Division by zero"),
    "tests/deep/old.out": "2",
  });
  expect(await runCli(["test", "-q", "--runtime=interpreter"], { cwd })).toMatchObject({
    stdout: "\nPassed 3/3 tests with snapshots\n6 passed, 0 failed\n",
    status: 0,
  });
});

test.for(["(", "loop { }", 'test "x" { }\n1/0'])(
  "--update keeps the snapshot of %j, and fails",
  async (source) => {
    const cwd = folderWith({ "t.ruff": source, "t.out": "kept" });
    expect((await runCli(["test", "--update", "--fuel=100000"], { cwd })).status).toBe(1);
    expect(snapshotsIn(cwd)).toEqual({ "t.out": "kept" });
  },
);

test("no script is run for its first snapshot unless it or its folder was chosen", async () => {
  const cwd = folderWith({ "deploy.ruff": "print(1)" });
  expect((await runCli(["test", "--update"], { cwd })).stdout).toBe("No tests found in .\n");
  expect((await runCli(["test", "."], { cwd })).stdout).toContain("run with --update");
  expect(snapshotsIn(cwd)).toEqual({});
  await runCli(["test", "--update", "deploy.ruff"], { cwd });
  expect(snapshotsIn(cwd)).toEqual({ "deploy.out": "1" });
});

test("--update leaves a file that is not text", async () => {
  const binary = Buffer.from([0x7f, 0x45, 0x4c, 0x46, 0xff]);
  const cwd = folderWith({ "a.ruff": "print(1)", "a.out": binary });
  expect((await runCli(["test", "--update"], { cwd })).stdout).toContain("a.out is not UTF-8 text");
  expect(readFileSync(join(cwd, "a.out"))).toEqual(binary);
});

test("a snapshot that cannot be read fails its test", async () => {
  expect(await scruff(["test"], { "t.ruff": "print(1)", "t.out/x": "" })).toMatchObject({
    stdout: expect.stringContaining("Cannot read 't.out'"),
    status: 1,
  });
});

test("an unknown --runtime is refused", async () => {
  expect(await scruff(["test", "--runtime", "jit"])).toMatchObject({
    stderr: expect.stringContaining("--runtime is one of vm, interpreter, dual, not 'jit'"),
    status: 2,
  });
});

test("the snapshot of an error holds however the script is named", async () => {
  const cwd = folderWith({ "tests/a.ruff": 'func f() { throw("a/b") }\nf()' });
  const status = async (words, from = cwd) => (await runCli(["test", ...words], { cwd: from })).status;
  expect(await status(["--update"])).toBe(0);
  expect(await status(["./tests/a.ruff", join(cwd, "tests")])).toBe(0);
  expect(await status([], join(cwd, "tests"))).toBe(0);
  writeFileSync(join(cwd, "tests/a.ruff"), 'func f() { throw("c/b") }\nf()');
  expect(await status([])).toBe(1);
});
