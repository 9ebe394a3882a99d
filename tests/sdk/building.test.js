// `module build` on C and C++: its settings, its cache, installed compilers and editors.
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith } from "../support/run.js";
import { CLANG, glue, has, scruff } from "./support.js";

const CLANGD = "clangd-19";

const LIBRARY = {
  "m/m.c": glue("#include <x.h>", "a() + b()"),
  "m/lib/x/include/x.h": "int a(void), b(void);",
  "m/lib/x/src/a $#.h": "#define A 1",
  "m/lib/x/src/a.c": '#include "a $#.h"\nint a(void) { return A; }',
  "m/lib/x/src/b.c": "#ifndef B\n#define B 10\n#endif\nint b(void) { return B; }",
};

/** Builds `m`, and gives what its `f` returns and how many objects were written. */
async function buildIn(folder, ...flags) {
  const store = join(folder, "m/bin/.objects");
  const entries = () =>
    statSync(store, { throwIfNoEntry: false })?.isDirectory()
      ? readdirSync(store).flatMap((name) =>
          name.startsWith(".") ? [] : `${name} ${statSync(join(store, name)).mtimeMs}`,
        )
      : [];
  const before = entries();
  const build = await scruff(folder, "module", "build", "m", ...flags);
  expect(build.status, build.stderr).toBe(0);
  const { stdout, stderr } = await scruff(folder, "--untrusted", "-e", "import m; print(m.f())");
  return [(stdout + stderr).trim(), entries().filter((entry) => !before.includes(entry)).length];
}

test("the packaged Clang follows module.json out of the folder, and compiles only what changed", async () => {
  const folder = folderWith({
    "m/m.c": glue('#include <y.h>\n#include "far.h"', "y() + FAR + LEVEL + sizeof TEXT + big()").replace(
      "static ScruffValue f",
      "static int big(void) { volatile char frame[600000]; frame[0] = 0; return frame[0]; }\nstatic ScruffValue f",
    ),
    "m/module.json": JSON.stringify({
      version: 1,
      sources: ["../vendor/y"],
      exclude: ["../vendor/y/src/old.c"],
      defines: { LEVEL: 1, TEXT: '"a $b"' },
      flags: ["-funsigned-char", "-std=c++17"],
      stackSize: 1_000_000,
    }),
    "vendor/y/include/y.h": "int y(void);",
    "vendor/y/src/y.c": '#include "../include/y.h"\nint y(void) { return (char)200; }',
    "vendor/y/src/old.c": "int y(void) { return 0; }",
    "headers/far.h": "#define FAR 1000",
  });
  expect(await buildIn(folder, "-Iheaders", "-D", "LEVEL=20")).toEqual(["1225", 3]);
  writeFileSync(join(folder, "headers/far.h"), "#define FAR 2000");
  expect(await buildIn(folder, "-I", "headers", "-DLEVEL=20")).toEqual(["2225", 1]);
});

test.each([
  ["{", "module.json: "],
  ["[]", "must hold an object"],
  ['{"version": 2}', "reads version 1"],
  ['{"source": []}', "Did you mean 'sources'?"],
  ['{"flags": "-O3"}', "'flags' must be an array of strings"],
  ['{"defines": ["A"]}', "'defines' must be an object"],
  ['{"defines": {"a b": 1}}', "Cannot define 'a b'"],
  ['{"stackSize": "1M"}', "'stackSize' must be a number of bytes"],
  ['{"include": ["absent"]}', "absent: No such file"],
  ['{"sources": ["lib/*.c"]}', "'lib/*.c' in the sources matches no"],
])("module.json with %s is refused", async (text, message) => {
  const { status, stderr } = await scruff(folderWith({ "m.c": "", "module.json": text }), "module", "build");
  expect([status > 0, stderr]).toEqual([true, expect.stringContaining(message)]);
});

test.each([
  ["absent-clang", "Cannot run absent-clang: No such file"],
  [process.execPath, "is not Clang"],
])("--clang %s is refused", async (program, message) => {
  const result = await scruff(folderWith({ "m.c": "" }), "module", "build", "--clang", program);
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

describe.runIf(has(CLANG))("an installed Clang", () => {
  test("compiles again just what a change can reach", async () => {
    const folder = folderWith({ ...LIBRARY, "m/lib/x/src/win.c": "#include <windows.h>" });
    const build = (...flags) => buildIn(folder, "--clang", CLANG, ...flags);
    const write = (path, text) => writeFileSync(join(folder, "m", path), text);
    expect(await build()).toEqual(["11", 5]);
    expect(await build()).toEqual(["11", 0]);
    write("lib/x/src/a $#.h", "#define A 2");
    expect(await build()).toEqual(["12", 1]);
    expect((await build("--debug"))[0]).toBe("12");
    expect(await build()).toEqual(["12", 0]);
    expect((await build("-DB=30"))[0]).toBe("32");

    // A new header hides the library's, though no file that was read has changed.
    mkdirSync(join(folder, "m/include"));
    write("include/x.h", "#define a() 100\nint b(void);");
    expect(await build("-DB=30")).toEqual(["130", 1]);
  });

  test("is not troubled by a damaged or unwritable cache", async () => {
    const folder = folderWith(LIBRARY);
    const store = join(folder, "m/bin/.objects");
    await buildIn(folder, "--clang", CLANG);
    for (const name of readdirSync(store)) writeFileSync(join(store, name), "!", { flag: "a" });
    expect(await buildIn(folder, "--clang", CLANG)).toEqual(["11", 4]);
    rmSync(store, { recursive: true });
    writeFileSync(store, "");
    expect(await buildIn(folder, "--clang", CLANG)).toEqual(["11", 0]);
  });

  test("has setjmp, and C glue gets a C++ library's exception as an error", async () => {
    const folder = folderWith({
      "m/m.c": glue(
        "#include <setjmp.h>\njmp_buf here;\nint fail(void);",
        "setjmp(here) ? fail() : (longjmp(here, 1), 0)",
      ),
      "m/lib/x.cpp": '#include <stdexcept>\nextern "C" int fail() { throw std::range_error("too far"); }',
    });
    expect((await buildIn(folder, "--clang", CLANG))[0]).toContain("error: too far");
  });
});

describe.runIf(has(CLANGD))("clangd", () => {
  function expectNoErrors(folder, file) {
    const { status, stderr } = spawnSync(CLANGD, [`--check=${file}`, "--check-locations=false"], {
      cwd: folder,
      encoding: "utf8",
    });
    expect([status, stderr]).toEqual([0, expect.stringContaining("0 errors")]);
  }

  test.each(["c", "cpp"])("understands a new module in %s", async (language) => {
    const folder = folderWith();
    await scruff(folder, "module", "new", "m", "--lang", language);
    expectNoErrors(folder, `m/m.${language}`);
  });

  test("finds a library's headers after a build", async () => {
    const folder = folderWith();
    await scruff(folder, "module", "new", "m", "--lang", "c");
    mkdirSync(join(folder, "m/lib/x"));
    writeFileSync(join(folder, "m/lib/x/x.h"), "enum { X = GIVEN };");
    writeFileSync(join(folder, "m/m.c"), glue("#include <x.h>", "X"));
    await scruff(folder, "module", "build", "m", "-DGIVEN", "--clang", CLANG);
    expectNoErrors(folder, "m/m.c");
  });
});
