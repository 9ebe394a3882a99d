// How a C or C++ build treats another project's code. The compiler runs in this process, and so stays warm.
import { buildModule } from "scruff/toolchain";
import { describe, expect, test } from "vitest";
import { Plan } from "../../runtime/toolchain/c/plan.ts";
import { SourceTree } from "../../runtime/toolchain/c/tree.ts";
import { compileFile, compileSource, glue, outputOf } from "./support.js";

const MAIN = "int main(void) { return 0; }";

async function build(files, settings) {
  const { wasm, diagnostics } = await buildModule({ name: "m", files, ...settings });
  const messages = diagnostics.map(({ severity, file = "", message }) => `${file}: ${severity}: ${message}`);
  return { wasm, messages, result: wasm && (await outputOf("import m\nprint(m.f())", { m: wasm })).trim() };
}

function planOf(files, settings = {}) {
  const tree = new SourceTree(Object.keys(files), (path) => new TextEncoder().encode(files[path]));
  return new Plan(tree, settings, { majorVersion: 22, hasSetjmp: true });
}

const empty = (...paths) => Object.fromEntries(paths.map((path) => [path, "int x(void) {}"]));

describe("the choice of sources", () => {
  test.each([
    ...["tests/a.c", "src/unit_tests/a.c", "Examples/a.cpp", "src/a_test.cc", "test_a.c", "fuzz/a.c"],
    ...["contrib/x/a.c", "bench.c", "src/a-fuzzer.c", "win32/a.c"],
  ])("leaves out %s", (path) => {
    expect(planOf(empty("m.c", "lib/x/src/x.c", `lib/x/${path}`)).sources).toEqual(["m.c", "lib/x/src/x.c"]);
  });

  test.each([
    ["latest.c", "int x(void) {}"],
    ["contest/a.c", "int domain(void) {}"],
    ["a.c", `/* Use it so:\n${MAIN} */ const char *usage = "${MAIN}"; // ${MAIN}`],
    ["a.c", `#ifdef SELF_TEST\n${MAIN}\n#endif`],
  ])("keeps %s with %j", (path, text) => {
    expect(planOf({ [`lib/x/${path}`]: text }).sources).toEqual([`lib/x/${path}`]);
  });

  test("leaves out a program, and a file that includes one", () => {
    const files = {
      ...empty("lib/x/core.c"),
      "lib/x/cli.c": `#if A\n#endif\nint\nmain (int c, char **v)\n{}`,
    };
    expect(planOf({ ...files, "lib/x/one.c": '#include "core.c"\n#include "cli.c"' }).sources).toEqual([
      "lib/x/core.c",
    ]);
  });

  test("takes a file that only includes sources in place of its parts", () => {
    const files = { ...empty("lib/x/a.c", "lib/x/b.c"), "lib/x/all.c": '#include "a.c"' };
    expect(planOf({ ...files, "lib/x/fast.c": '#include "b.c"\nint y(void) {}' }).sources).toEqual(
      ["all", "b", "fast"].map((name) => `lib/x/${name}.c`),
    );
  });

  test("links a checkout's archive only if it holds WebAssembly", () => {
    const files = { "lib/x/native.a": "!<arch>\n\x7fELF", "lib/x/wasm.a": "!<arch>\n\0asm\x01\0\0\0" };
    expect(planOf(files).selection.archives).toEqual(["lib/x/wasm.a"]);
  });

  test.each([
    [{ exclude: ["lib/x/src", "o*.c"] }, "m.c lib/x/a.c"],
    [{ sources: ["lib/**/b.c", "lib/x/tests/*.c"] }, "m.c other.c lib/x/src/b.c lib/x/tests/t.c"],
    [{ sources: ["./m.c", "../y/"] }, "m.c ../y/y.c"],
  ])("follows %j", (settings, expected) => {
    const files = empty(
      "m.c",
      "other.c",
      "lib/x/a.c",
      "lib/x/src/b.c",
      "lib/x/tests/t.c",
      "../y/y.c",
      "../y/tests/t.c",
    );
    expect(planOf(files, settings).sources.join(" ")).toBe(expected);
  });
});

test("checkouts build as they come, each with its own headers", async () => {
  const files = {
    "m.c": glue('#include <sums/sums.h>\n#include "other.h"', "scaled(6) + other()"),
    "config.h": "#error the glue's own",
    "lib/sums/include/sums/sums.h": "int scaled(int n);\n#warning not the author's",
    "lib/sums/src/config.h": "#define ZERO 0",
    "lib/sums/src/common/one.txt": "1",
    "lib/sums/src/compat/string.h": "#error for another platform",
    "lib/sums/src/core/sums.c": `#include "sums/sums.h"
      #include "config.h"
      #include <string.h>
      int scaled(int n) { return n * SCALE * (ZERO +
      #include "../common/one.txt"
      ); }`,
    "lib/sums/example.c": MAIN,
    "lib/sums/tests/check.c": `#include "a_test_framework.h"\n${MAIN}`,
    "lib/other/other.h": "int other(void);",
    "lib/other/config.h": "#define OTHER 100",
    "lib/other/src/other.c": `#include "config.h"
      #include <signal.h>
      #include <stdio.h>
      #include <stdlib.h>
      #include <sys/mman.h>
      #include <time.h>
      #include <unistd.h>
      int other(void) {
        char name[L_tmpnam];
        int *page = mmap(0, 4, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        signal(SIGINT, SIG_IGN);
        return *page + system(NULL) + OTHER * (clock() >= 0 && getpid() && !tmpfile() && !tmpnam(name));
      }`,
  };
  expect(await build(files, { defines: { SCALE: "7" } })).toMatchObject({ result: "142", messages: [] });
});

test("a wrong guess about a library is corrected, and reported", async () => {
  const { result, messages } = await build({
    "m.c": glue("int a(void), b(void);", "a() + b()"),
    "lib/x/a.c": "int a(void) { return 1; }",
    "lib/x/a2.c": "int a(void) { return 1; }",
    "lib/x/tools/b.c": "int b(void) { return 2; }",
    "lib/x/tools/c.c": "#error never compiled",
    "lib/x/win.c": "#include <windows.h>",
  });
  expect(result).toBe("3");
  expect(messages).toEqual([
    expect.stringMatching(/^lib\/x\/tools\/b.c: warning: .* compiled for b$/),
    expect.stringMatching(/^lib\/x\/win.c: warning: left out.*'windows.h' file not found/),
    expect.stringMatching(/lib\/x\/a.c and lib\/x\/a2.c both define a/),
  ]);
});

test("a broken file that is needed gives its error, and no test's stand-in is taken", async () => {
  const { wasm, messages } = await build({
    "m.c": glue("int a(void);", "a()"),
    "lib/x/a.c": "int a(void) { return VERSION; }",
    "lib/x/tests/mock.c": "int a(void) { return 0; }",
    "lib/x/win.c": "#include <windows.h>",
  });
  expect([wasm, ...messages]).toEqual([
    undefined,
    "lib/x/a.c: error: use of undeclared identifier 'VERSION'",
    "m.c: error: undefined symbol: a",
  ]);
});

test("a duplicate symbol names both files", async () => {
  const { messages } = await build({ "a b.c": "int twice = 1;", "-c.c": "int twice = 2;" });
  expect(messages).toEqual([": error: duplicate symbol: twice; defined in -c.c; defined in a b.c"]);
});

test("function names are in every build, and lines only with debug", async () => {
  const files = {
    "m.c": glue(
      "volatile int n = 1; __attribute__((noinline)) int per_head(void) { return 9 / n; }",
      "per_head()",
    ),
  };
  for (const debug of [false, true]) {
    const module = new WebAssembly.Module((await build(files, { debug })).wasm);
    const text = (name) => Buffer.from(WebAssembly.Module.customSections(module, name)[0] ?? []).toString();
    expect(text("name")).toContain("per_head");
    expect([text(".debug_line").includes("m.c"), text("scruff.debug") === "\x01"]).toEqual([debug, debug]);
  }
});

test("longjmp returns to its setjmp, again and again", async () => {
  const prelude = `#include <setjmp.h>
    static jmp_buf here;
    __attribute__((noinline)) static void give_up(int n) { volatile char frame[1000]; frame[0] = n; longjmp(here, frame[0]); }
    static int attempt(int n) { int code = setjmp(here); if (!code) give_up(n); return code; }
    static int total(void) { int sum = 0; for (int i = 0; i < 1000; i++) sum += attempt(i % 2 * 41); return sum; }`;
  const m = await compileSource("m.c", glue(prelude, "total()"));
  expect(await outputOf("import m\nprint(m.f())", { m })).toBe("21000\n");
});

describe("C++ exceptions", () => {
  const run = async (script, configure) =>
    outputOf(`import m\n${script}`, { m: await compileFile("tests/sdk/modules/throws_cpp.cpp") }, configure);

  test.each([
    [
      "are caught by type",
      "for kind in range(6) { print(m.handle(kind)) }",
      "counted\n42\ntext\nright 2\npointer 2\nother",
    ],
    [
      "run destructors, and can be thrown on",
      "print(m.unwind(), m.alive())",
      "inner1 inner1 outer1 counted0  0",
    ],
    ["can be kept and nested", "print(m.keep(), m.alive())", "outer < made 0"],
    [
      "come from libc++",
      "for kind in range(4) { print(m.from_library(kind)) }",
      "invalid_argument\nout_of_range\nout_of_range\nbad_cast",
    ],
    ["do not catch a longjmp", "print(m.jump())", "5"],
    [
      "are the script's errors when they leave a function",
      "for kind in [0, 1, 2, 5, 6, 7] { try { m.raise(kind) } except error { print(error.message) } }\nprint(m.alive())",
      "counted\nC++ threw 42\ntext\nC++ threw an exception of type odd::Thing\na string\nours\n0",
    ],
    [
      "give way to a callback's error",
      'try { m.after_callback(func() { throw("first") }) } except error { print(error.message, m.handle(1)) }',
      "first 42",
    ],
  ])("%s", async (_name, script, expected) => expect(await run(script)).toBe(`${expected}\n`));

  test("stop the module when they leave a noexcept function", async () => {
    expect(await run("m.break_promise()")).toContain("std::terminate was called: counted");
  });

  test("cannot swallow a limit", async () => {
    expect(await run("m.spin()", (builder) => builder.withLimits({ timeoutMs: 1000 }))).toContain(
      "time limit",
    );
  });
});
