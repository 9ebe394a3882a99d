import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { printed, scruff } from "./support.js";

describe("check", () => {
  const files = {
    "good.ruff": 'print("ran")',
    "src/bad.kujo": "x := 1\ny := (",
    "src/node_modules/x.ruff": "(",
  };

  test("runs nothing", async () => {
    expect(await scruff(["check", "good.ruff"], files)).toEqual(printed("check passed: good.ruff\n"));
    expect(await scruff(["check", "-q", "-"], files, { input: "1/0" })).toEqual(printed(""));
  });

  test("goes on past an error", async () => {
    expect(await scruff(["check", "src", "good.ruff"], files)).toEqual({
      stdout: "check passed: good.ruff\n",
      stderr: expect.stringMatching(/^src.bad.kujo:2:7: syntax error: .*\n.*\n.*\n$/),
      status: 3,
    });
  });

  test("--json", async () => {
    const { stdout, status } = await scruff(["check", "--json", "."], files);
    expect(stdout.trim().split("\n").map(JSON.parse)).toMatchObject([
      { version: 1, file: "good.ruff", status: "ok", statement_count: 1, diagnostics: [] },
      {
        status: "error",
        diagnostics: [{ code: "SYNTAX", file: join("src", "bad.kujo"), line: 2, column: 7 }],
      },
    ]);
    expect(status).toBe(3);
  });
});

const BLOCKS = `import helper
print("top")
let base = 40
test_setup { extra := 2 }
test "adds" { print("inside")\n assert_equal(plus(base, extra), 42) }
test_group "group" { test "breaks" { print("clue")\n assert_equal(1, 2) } }`;
const HELPER = "export func plus(a, b) { return a + b }";

describe("test", () => {
  test("finds the tests in tests/, and passes over other scripts", async () => {
    const files = {
      "tests/a.ruff": 'print(1) // expect: 1\r\nprint("") # expect:\r\n',
      "tests/deep/b.kujo": "1/0 # error: Division\n# exit: 4",
      "tests/c.ruff": "( # error: syntax\n# exit: 3",
      "tests/helper.ruff": 'throw("# expect: not a comment")',
      "other.ruff": "# expect: 1",
    };
    const { stdout, status } = await scruff(["test"], files);
    expect(stdout.replaceAll("\\", "/")).toBe(
      "ok   tests/a.ruff\nok   tests/c.ruff\nok   tests/deep/b.kujo\n\n3 passed, 0 failed\n",
    );
    expect(status).toBe(0);
  });

  test.for([
    ["print(1) # expect: 1\nprint(2) # expect: 3", 't.ruff:2: expected "3", got "2"'],
    ["# expect: 1", "got no more output"],
    ["print(1)\nprint(2) # expect: 1", 'unexpected output "2"'],
    ["print(1) # expect: 1\n1/0", "ended with status 4, expected 0"],
    ["1/0 # error: overflow", 'standard error lacks "overflow"'],
    ["assert(false)", "t.ruff:1:1: error"],
    ['test "x" { ( }', "syntax error"],
    ['test "x" { exit(0) }', "exited with status 0"],
    ['test "x" { }\nexit(0)', "exited before its test blocks"],
    ['test "x" { loop { } }', "fuel limit"],
  ])("fails %j", async ([source, reason]) => {
    const { stdout, status } = await scruff(["test", "--fuel=100000", "t.ruff"], { "t.ruff": source });
    expect(stdout).toContain(reason);
    expect([stdout.split("\n").at(-2), status]).toEqual(["0 passed, 1 failed", 1]);
  });

  test("runs test blocks, and shows the output of those that fail", async () => {
    const { stdout, status } = await scruff(["test"], { "t.ruff": BLOCKS, "helper.ruff": HELPER });
    expect(stdout).toMatch(
      /^ok {3}t.ruff > adds\nFAIL t.ruff > group > breaks\n +clue\n +t.ruff:8:2: .*1 passed, 1 failed\n$/s,
    );
    expect(status).toBe(1);
  });

  test("finding none is a failure", async () => {
    expect(await scruff(["test"])).toMatchObject({ stdout: "No tests found in .\n", status: 1 });
  });
});

describe("test-run", () => {
  test("reports as Kujo does", async () => {
    const { stdout, stderr, status } = await scruff(["test-run", "-v", "t.ruff"], {
      "t.ruff": BLOCKS,
      "helper.ruff": HELPER,
    });
    const rule = "=".repeat(60);
    expect(stdout.replace(/\d+ms/g, "Nms").split("\n")).toEqual([
      ...["inside", "clue", "", rule, "Test Results", rule, "  ✓ adds (Nms)", "  ✗ breaks (Nms)"],
      ...[
        "    Error: Assertion failed: expected Int(2), got Int(1)",
        "",
        "Tests: 2 total, 1 passed, 1 failed",
      ],
      ...["Time:  Nms", rule, "", "1 test(s) failed", ""],
    ]);
    expect(stderr).toContain("t.ruff:8:2");
    expect(status).toBe(1);
  });

  test.for([
    ['test "x" { }', "All tests passed!", 0],
    ["print(1)", "No tests found in t.ruff", 4],
  ])("%j", async ([source, text, status]) => {
    expect(await scruff(["test-run", "t.ruff"], { "t.ruff": source })).toMatchObject({
      stdout: expect.stringContaining(text),
      status,
    });
  });
});
