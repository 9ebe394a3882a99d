import { inspectModule } from "scruff";
import { buildModule } from "scruff/toolchain";
import { describe, expect, test } from "vitest";
import { compileSource, outputOf } from "./support.js";

const compile = (files, more) => buildModule({ name: "m", files, ...more });

describe("AssemblyScript", () => {
  test("follows imports, re-exports, aliases and base classes", async () => {
    const { wasm, diagnostics } = await compile({
      "m.ts": `\uFEFFimport { Shape as Figure, Side } from "./shapes";
        export * from "./shapes";
        export { twice as double } from "maths";
        @unmanaged class Raw { word: i32; }
        interface Named { name(): string; }
        class Result { score: i32 = 1; }
        enum Size { Small, Large }
        function size(figure: Figure, limit: Side, f: Func | null = null): Size { return figure.area() > limit ? Size.Large : Size.Small; }
        export function own(): Result { return new Result(); }
        export function join(mark: string = "-", ...words: string[]): string { return words.join(mark); }
        export { size };`,
      "shapes/index.ts": `export type Side = f64;
        class Base { constructor(protected side: Side) {} area(): f64 { return this.side * this.side; } }
        @object export class Shape extends Base { toString(): string { return "a shape"; } }`,
      "lib/maths/index.ts": "export function twice(n: i32): i32 { return n * 2; }",
    });
    expect(diagnostics).toEqual([]);
    const script = `import m\ns := m.Shape(3)\nprint(s, s.area(), s.size(5), m.double(4), m.own(), m.join("+", "a", "b"), m.join() == "")`;
    expect(await outputOf(script, { m: wasm })).toBe('a shape 9 1 8 {"score": 1} a+b true\n');
  });

  test.each([
    ['const s = "😀"; export function f(): i32 { return s; }', 50, "is not assignable to type 'i32'"],
    ["export function f(: i32 {}", 18, "Identifier expected"],
    ["export function f(s: Set<i32>): void {}", 22, "'Set<i32>' cannot pass"],
    ["export function f(g: () => void): void {}", 22, "has the type Func"],
    ["export function f<T>(x: T): void {}", 17, "generic function 'f'"],
    ["class A { private n: i32; } export function f(a: A): void {}", 7, "mark it @object"],
    ["export const f = (): i32 => 1;", 14, "Write `export function f`"],
    ['import { g } from "./nowhere";', 19, "not found"],
  ])("places the error in %s", async (line, column, message) => {
    const { wasm, diagnostics } = await compile({ "m.ts": `// A comment.\r\n${line}` });
    expect(wasm).toBeUndefined();
    expect(diagnostics[0]).toEqual({
      severity: "error",
      file: "m.ts",
      line: 2,
      column,
      message: expect.stringContaining(message),
    });
  });

  test("keeps a doc comment as text", async () => {
    const doc = 'Says "hi" \\ ${x} `é😀` </script>';
    const { wasm } = await compile({
      "m.ts": `/** ${doc} */\nexport function f(): void {}\n/* Not a doc. */\nexport function g(): void {}`,
    });
    const { functions } = await inspectModule(wasm);
    expect(functions.map(({ doc }) => doc)).toEqual([doc, ""]);
  });

  test("prints, tells the time and draws random numbers through WASI", async () => {
    const source = `export function f(): bool {
      console.log("é");
      console.error("careful");
      return Date.now() > 1_700_000_000_000 && performance.now() >= 0 && Math.random() != Math.random();
    }`;
    expect(
      await outputOf("import m\nprint(1)\nprint(m.f())", { m: await compileSource("m.ts", source) }),
    ).toMatch(/^1\né\ntrue\n.*careful\n$/);
  });

  test("reports a throw with its place, and survives a stack overflow", async () => {
    const source = `export function deep(s: string): string { return s + deep(s); }
      export function thrower(): void { throw new Error("no"); }`;
    const script = `import m
      try { m.deep("") } except error { print(error.kind) }
      try { m.thrower() } except error { print(error.message) }`;
    expect(await outputOf(script, { m: await compileSource("m.ts", source) })).toMatch(
      /^(MODULE_FAULT|STACK_OVERFLOW)\n.*no at m\.ts:2:41/,
    );
  });
});

describe("C", () => {
  test("places errors and warnings, also in a header, and reports progress", async () => {
    const stages = new Set();
    const { wasm, diagnostics } = await compile(
      {
        "my file.c": '#include "a.h"\nint f(void) { /* é😀 */ return missing; }',
        "include/a.h": "#warning old",
      },
      { onProgress: ({ stage }) => stages.add(stage) },
    );
    expect(wasm).toBeUndefined();
    expect(diagnostics).toMatchObject([
      { severity: "warning", file: "include/a.h", line: 1, column: 2 },
      {
        severity: "error",
        file: "my file.c",
        line: 2,
        column: 31,
        message: expect.stringContaining("'missing'"),
      },
    ]);
    expect([...stages]).toEqual(["load", "compile"]);
  });

  test("names an undefined symbol and the file that needs it", async () => {
    const { diagnostics } = await compile({
      "m.c": "#include <scruff.h>\nint absent(void);\nSCRUFF_MODULE(m, module) { return absent(); }",
    });
    expect(diagnostics).toEqual([{ severity: "error", file: "m.c", message: "undefined symbol: absent" }]);
  });

  test("loses no printf output, and keeps it in order", async () => {
    const source = `#include <scruff.h>
      static ScruffValue say(ScruffVM *vm, int argc, const ScruffValue *args) {
        static char buffer[1024];
        if (args[0].as_bool) setvbuf(stdout, buffer, _IOFBF, sizeof buffer);
        printf("a%d", 1);
        scruff_invoke(vm, args[1], 0, NULL);
        putchar('c');
        return scruff_null();
      }
      static ScruffValue trap(ScruffVM *vm, int argc, const ScruffValue *args) { printf("last words"); __builtin_trap(); }
      SCRUFF_MODULE(m, module) {
        printf("init ");
        scruff_function(module, "say", "(buffered: bool, f: func)", say);
        scruff_function(module, "trap", "()", trap);
        return 0;
      }`;
    const script = `import m
      try { m.trap() } except error { print("!") }
      for buffered in [false, true] { m.say(buffered, func() { print("b") }); print("d") }`;
    expect(await outputOf(script, { m: await compileSource("m.c", source) })).toBe(
      "init last words!\ninit a1b\ncd\na1b\ncd\n",
    );
  });
});

test("C++ streams print in order, and static objects are built once", async () => {
  const source = `#include <iostream>
    #include <scruff.hpp>
    static struct Banner { Banner() { std::cout << "built "; } } banner;
    SCRUFF_MODULE(m, module) {
      module.function("say", [](int n) { std::cout << n << ' '; });
      return 0;
    }`;
  const m = await compileSource("m.cpp", source);
  expect(await outputOf('import m\nm.say(1)\nprint("and")\nm.say(2)', { m })).toBe("built 1 and\n2 ");
});

test.each([
  ["m.ts", "export function scruff_init(): i32 { return 42; }"],
  ["m.c", "#include <scruff.h>\nSCRUFF_MODULE(m, module) { return 42; }"],
])("init code in %s fails the load with its code", async (file, source) => {
  expect(await outputOf("import m", { m: await compileSource(file, source) })).toMatch(/Cannot load m.*42/);
});

test.each([
  [{ "notes.txt": "" }, "no .ts, .c or .cpp file"],
  [{ "a.ts": "", "b.ts": "" }, "name the entry 'm.ts'"],
  [{ "../a.c": "" }, "not a plain relative path"],
])("refuses %j", async (files, message) => {
  expect(await compile(files)).toEqual({
    wasm: undefined,
    diagnostics: [{ severity: "error", message: expect.stringContaining(message) }],
  });
});
