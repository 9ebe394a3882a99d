import { chmodSync, linkSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { printed, scruff } from "../cli/support.js";
import { folderWith, runCli } from "../support/run.js";

describe("check", () => {
  const files = { "main.ruff": "from lib import f\nf(1)\n", "lib.ruff": "export func f() { return nope }\n" };

  test("shows the warnings of a script and its imports, and fails on them only with --strict", async () => {
    const stderr = [
      "main.ruff:2:1: warning: f expects 0 arguments, got 1 [argument-count]",
      " 2 | f(1)",
      "   | ^",
      "  help: func f()",
      "lib.ruff:1:26: warning: Undefined variable: nope [undefined-name]",
      " 1 | export func f() { return nope }",
      `   | ${" ".repeat(25)}^\n`,
    ].join("\n");
    expect(await scruff(["check", "main.ruff"], files)).toEqual({
      stdout: "check passed: main.ruff\n",
      stderr,
      status: 0,
    });
    expect(await scruff(["check", "--strict", "-q", "main.ruff"], files)).toEqual({
      stdout: "",
      stderr,
      status: 1,
    });
    expect(await scruff(["check", "-q", "main.ruff"], files)).toEqual(printed(""));
  });

  test("reports each file once, and goes on past one that is missing", async () => {
    const { stdout, status } = await scruff(["check", "--json", "missing.ruff", "."], files);
    expect(stdout.trim().split("\n").map(JSON.parse)).toMatchObject([
      { file: "missing.ruff", status: "error", diagnostics: [{ code: "IO" }] },
      {
        file: "lib.ruff",
        status: "ok",
        diagnostics: [{ severity: "warning", code: "undefined-name", line: 1, column: 26, end_column: 30 }],
      },
      { file: "main.ruff", status: "ok", diagnostics: [{ code: "argument-count", help: "func f()" }] },
    ]);
    expect(status).toBe(5);
  });

  test("fails on each syntax error in a module on the module path", async () => {
    const { stderr, status } = await scruff(
      ["check", "--module-path", "far", "-"],
      { "far/bad.ruff": "a := )\nb := ]" },
      { input: "import bad" },
    );
    expect(stderr.match(/bad.ruff:\d:\d: syntax error/g)).toEqual([
      "bad.ruff:1:6: syntax error",
      "bad.ruff:2:6: syntax error",
    ]);
    expect(status).toBe(3);
  });
});

describe("lint", () => {
  const UNTIDY =
    'let a := 1; const b := 2\r\nfunc f() {\r\n  return read_file("x")\r\n  print(nope)\r\n}\r\nlet {key} := {}\r\nexport let shared := 1\r\n';

  test("prints Kujo's columns, and passes with warnings", async () => {
    const { stdout, status } = await scruff(["lint", "a.kujo"], { "a.kujo": UNTIDY });
    expect(
      stdout
        .trim()
        .split("\n")
        .map((line) => line.split("\t").slice(0, 3).join(" ")),
    ).toEqual([
      "warning unused-variable a.kujo:1:5",
      "warning unused-variable a.kujo:1:19",
      "warning missing-error-handling-pattern a.kujo:3:10",
      "warning unreachable-code a.kujo:4:3",
      "warning undefined-name a.kujo:4:9",
      "warning unused-variable a.kujo:6:6",
    ]);
    expect(status).toBe(0);
  });

  test("--fix and --json", async () => {
    const cwd = folderWith({ "a.kujo": UNTIDY });
    const { stdout } = await runCli(["lint", "--fix", "--json", "a.kujo"], { cwd });
    expect(JSON.parse(stdout)[0]).toEqual({
      rule_id: "unused-variable",
      file: "a.kujo",
      line: 1,
      column: 5,
      severity: "warning",
      message: "Variable 'a' is declared but never used",
      fix: { replacement_line: "let _a := 1; const b := 2", description: expect.any(String) },
    });
    expect(readFileSync(join(cwd, "a.kujo"), "utf8")).toBe(
      UNTIDY.replace("a :=", "_a :=").replace("b :=", "_b :="),
    );
    expect((await runCli(["lint", "--fix", "a.kujo"], { cwd })).stdout).toMatch(
      /^no safe lint fixes applied\n/,
    );
  });

  test.for([
    ['let _n: int := "1"', "obvious-type-mismatch"],
    ['x := "open', "lexer-error"],
    ["x := )", "syntax-error"],
    ['x := )\ny := "open', "syntax-error"],
  ])("fails on %s", async ([source, rule]) => {
    expect(await scruff(["lint", "-"], {}, { input: source })).toMatchObject({
      stdout: expect.stringContaining(`error\t${rule}\t`),
      status: 4,
    });
  });
});

describe("format", () => {
  const files = { "messy.ruff": "if a{\nb( 1 )}", "tidy.ruff": "x := 1\n", "bad.ruff": "x := (" };

  test.for([
    [["messy.ruff", "--indent", "2"], "if a {\n  b(1)\n}\n", 0],
    [["--check", "messy.ruff"], "needs formatting\n", 4],
    [["--check", "tidy.ruff"], "already formatted\n", 0],
    [["--check", "."], "needs formatting: messy.ruff\nalready formatted: tidy.ruff\n", 4],
    [["--write", "bad.ruff"], "", 3],
    [["missing.ruff"], "", 5],
    [["--indent=wide", "tidy.ruff"], "", 2],
    [["--write", "-"], "", 2],
    [["."], "", 2],
  ])("%j", async ([args, stdout, status]) =>
    expect(await scruff(["format", ...args], files)).toMatchObject({ stdout, status }),
  );

  test("--json", async () => {
    const { stdout, status } = await scruff(
      ["format", "--json", "--check", "--no-sort-imports", "--line-length=80", "messy.ruff"],
      files,
    );
    expect(JSON.parse(stdout)).toEqual({
      command: "format",
      file: "messy.ruff",
      status: "needs_formatting",
      changed: true,
      options: { indent: 4, line_length: 80, sort_imports: false, check: true, write: false },
      formatted_source: "if a {\n    b(1)\n}\n",
    });
    expect(status).toBe(4);
  });

  test.skipIf(process.platform === "win32")("--write keeps a file's encoding, mode and links", async () => {
    const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16();
    const cwd = folderWith({
      "wide.ruff": utf16('x:="é"\r\n'),
      "marked.ruff": "\ufeffx:=1",
      "twin.ruff": "x:=2",
    });
    const path = (name) => join(cwd, name);
    chmodSync(path("marked.ruff"), 0o750);
    symlinkSync("marked.ruff", path("link.ruff"));
    linkSync(path("twin.ruff"), path("other"));
    expect(await runCli(["format", "--write", "wide.ruff", "link.ruff", "twin.ruff"], { cwd })).toEqual(
      printed("formatted wide.ruff\nformatted link.ruff\nformatted twin.ruff\n"),
    );
    expect(readFileSync(path("wide.ruff"))).toEqual(utf16('x := "é"\r\n'));
    expect(["marked.ruff", "other"].map((name) => readFileSync(path(name), "utf8"))).toEqual([
      "\ufeffx := 1\n",
      "x := 2\n",
    ]);
    expect([
      statSync(path("marked.ruff")).mode & 0o777,
      lstatSync(path("link.ruff")).isSymbolicLink(),
    ]).toEqual([0o750, true]);
    expect(readdirSync(cwd)).toHaveLength(5);
  });
});
