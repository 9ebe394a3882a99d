import { readFileSync, rmSync, symlinkSync, writeFileSync, cpSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { inspectModule } from "scruff";
import { buildModule } from "scruff/toolchain";
import { beforeAll, describe, expect, test } from "vitest";
import { folderWith, ROOT } from "../support/run.js";
import { exampleIn } from "./manual.js";
import { compileFile, compileSource, expectedOutput, node, outputOf, scruff } from "./support.js";

const SHAPES = "tests/sdk/modules/shapes_as.ts";
const PRELUDE = `import m
func refusal(f) { try { f() } except error { return error.kind + " " + error.message } }
`;

const compile = (files, more) => buildModule({ name: "m", files, debug: true, ...more });

describe("classes and enums", () => {
  let m;
  beforeAll(async () => {
    m = await compileFile(SHAPES);
  });

  test.each([
    [
      "a subclass is taken where its base is expected",
      `ring := m.Ring(2)
       print(m.diameter(ring), ring.diameter(), ring.area(), ring.hole())  # expect: 4 4 9 1
       print(m.total([ring, m.Circle(1)]), ring.tag("a", "b"))  # expect: 12 a+b
       print(refusal(func() { m.total([ring, 1]) }))  # expect: INVALID_ARGUMENT shapes_as.total: argument 'shapes[1]' must be Shape, got int
       print(refusal(func() { m.diameter(1) }))  # expect: INVALID_ARGUMENT shapes_as.diameter: argument 'circle' must be Circle or Ring, got int`,
    ],
    [
      "an object that is returned as its base stays what it is, and is dropped once",
      `ring := m.Ring()
       print(m.same(ring) == ring, type(m.same(ring)), m.same(null))  # expect: true Ring null
       m.same(ring).close()
       ring.close()
       print(m.drop_count())  # expect: 1`,
    ],
    [
      "a subclass that is not exported crosses as its base, with its own behaviour",
      `print(type(m.dot()), m.dot().tag("a", "b"))  # expect: Circle a dot takes none of 2`,
    ],
    [
      "a plain subclass keeps its fields",
      `print(m.pens())  # expect: [{"color": 0, "styles": null}, {"color": 0, "styles": null, "width": 3}]`,
    ],
    [
      "static methods",
      `from m import Circle
       print(Circle.unit().area(), m.Units.inches(5))  # expect: 3 2
       print(m.Circle.widest(Circle(1), m.Ring(7), Circle(2)))  # expect: <Ring>`,
    ],
    [
      "getters and setters",
      `ring := m.Ring(2)
       ring.radius = 5
       ring.radius += 1
       print(ring.radius, ring.radius(), m.diameter(ring))  # expect: 6 6 12
       print(refusal(func() { ring.radius = 1e10 }))  # expect: INVALID_ARGUMENT shapes_as.Ring.radius: argument 'value' must be int, got float`,
    ],
    [
      "enums, and flags that combine",
      `print(m.Color, m.Style.Italic, m.paint(m.Color.Blue))  # expect: {"Blue": 2, "Green": 1, "Red": 0} 4 2
       print(m.paint(0, {"color": 1, "styles": {"title": [0, 1, 5]}}))  # expect: 1
       print(refusal(func() { m.paint(3) }))  # expect: INVALID_ARGUMENT shapes_as.paint: argument 'color' is 3, which is not a member of Color
       print(refusal(func() { m.paint(0, {"styles": {"title": [1, 6]}}) }))  # expect: INVALID_ARGUMENT shapes_as.paint: argument 'pen.styles["title"][1]' is 6, which is not a member of Style
       print(refusal(func() { m.paint(0, null, 1, -1) }))  # expect: INVALID_ARGUMENT shapes_as.paint: argument 'more[1]' is -1, which is not a member of Color`,
    ],
    [
      "the path to what does not fit in a callback's answer",
      `print(refusal(func() { m.pen_from(func() { return {"styles": {"a": [true]}} }) }))  # expect: BASIC 'value.styles["a"][0]' must be int, got bool
       print(m.pen_from(func() { return {} }).color)  # expect: 0`,
    ],
  ])("%s", async (_name, script) => {
    expect(await outputOf(PRELUDE + script, { m })).toBe(expectedOutput(script));
  });

  test("describes a static method", async () => {
    expect((await inspectModule(m)).functions).toContainEqual({
      name: "Circle.unit",
      kind: "static",
      signature: "() -> Circle",
      doc: "A circle of radius 1.",
    });
  });

  test("a fault names the functions, and in a debug build their lines", async () => {
    const script = 'import m\nprint(m.Ring(2).tag("a"), m.pens()[1].width)\nm.per_head(0)';
    expect(await outputOf(script, { m })).toMatch(/^a 3\n[^]*\bshare\b[^]*\bper_head\b/);

    const source = readFileSync(join(ROOT, SHAPES), "utf8");
    const lineOf = (text) => source.split("\n").findIndex((line) => line.includes(text)) + 1;
    const { wasm, diagnostics } = await compile({
      "m.ts": 'export * from "./src/shapes";',
      "src/shapes.ts": source,
    });
    expect(diagnostics).toEqual([]);
    const places = `share.*src/shapes.ts:${lineOf("amount / heads")}\\b[^]*per_head.*src/shapes.ts:${lineOf("share(100")}\\b`;
    expect(await outputOf(script, { m: wasm })).toMatch(new RegExp(`^a 3\n[^]*${places}`));
    expect(await outputOf("import m\nm.refuse(1)", { m: wasm })).toContain(
      `refuse (src/shapes.ts:${lineOf("throw")}:`,
    );
    expect(await outputOf("import m\nm.peek(8)", { m: wasm })).toContain("null pointer");
  });
});

test("the manual's module", async () => {
  const { source, script } = exampleIn("docs/assemblyscript.md");
  expect(await outputOf(script, { shop: await compileSource("shop.ts", source) })).toBe(
    expectedOutput(script),
  );
});

test("reports what scripts cannot be given", async () => {
  const lines = [
    ["export namespace util { export function f(): void {} }", "warning", "namespace 'util'"],
    ["export class Plain { x: i32; twice(): i32 { return 2; } }", "warning", "unless it is marked @object"],
    ["@object export class A { static count: i32 = 0; }", "warning", "static 'A.count'"],
    ["@object export class B { static of(s: Set<i32>): void {} }", "warning", "'Set<i32>' cannot pass"],
    ["@object export class C { set all(s: Set<i32>) {} }", "warning", "'Set<i32>' cannot pass"],
    [
      "@object export class D { f(g: () => void): void {} } export class E extends D {}",
      "error",
      "type Func",
    ],
    ["@object export class dict {}", "error", "already have a type named 'dict'"],
    ["interface I { f(): void; } export function g(i: I): void {}", "error", "an interface"],
  ];
  const { wasm, diagnostics } = await compile({ "m.ts": lines.map(([line]) => line).join("\n") });
  expect(wasm).toBeUndefined();
  expect(diagnostics.sort((a, b) => a.line - b.line)).toMatchObject(
    lines.map(([, severity, text], i) => ({ severity, line: i + 1, message: expect.stringContaining(text) })),
  );
});

describe("packages", () => {
  const answer = (name, value) => `export function ${name}(): i32 { return ${value}; }`;

  test("are found in node_modules, by ascMain, with their own dependencies, and with settings", async () => {
    const folder = folderWith({
      "node_modules/@org/main/package.json": '{ "ascMain": "./src/entry.ts" }',
      "node_modules/@org/main/index.ts": "not AssemblyScript",
      "node_modules/@org/main/src/entry.ts": `import { b } from "./beside"; ${answer("a", "b() + 1")}`,
      "node_modules/@org/main/src/beside.ts": 'export { b } from "inner";',
      "node_modules/@org/main/src/extra.ts": answer("c", 100),
      "node_modules/@org/main/node_modules/inner/assembly/index.ts": answer("b", 10),
      "store/linked/index.ts":
        "@object export class Thing {} export default function d(): i32 { return 1000; }",
      "shared.ts": answer("e", 10000),
      "m/module.json": '{ "defines": { "SCALE": -1.5 }, "stackSize": 65536 }',
      "m/m.ts": `import { a } from "@org/main";
        import { c } from "@org/main/extra";
        import d from "linked";
        import { e } from "../shared";
        export { Thing } from "linked";
        export const label = LABEL + (isDefined(ABSENT) ? "?" : "!");
        export function sum(): f64 { return SCALE * (a() + c() + d() + e()); }`,
    });
    symlinkSync(join(folder, "store/linked"), join(folder, "node_modules/linked"));
    expect(await scruff(folder, "module", "build", "m", "--debug", "-D", 'LABEL=a"b')).toMatchObject({
      status: 0,
    });
    const { stdout } = await scruff(folder, "-e", "import m; print(m.sum(), m.label, m.Thing())");
    expect(stdout).toBe('-16666.5 a"b! <Thing>\n');
  });

  test("have their errors placed in their own files", async () => {
    const { diagnostics } = await compile({
      "m.ts": 'export { f } from "broken";',
      "node_modules/broken/package.json": '{ "ascMain": "main.ts" }',
      "node_modules/broken/main.ts": answer("f", "missing"),
      "node_modules/broken/transform/package.json": "{}",
    });
    expect(diagnostics).toMatchObject([
      { severity: "error", file: "node_modules/broken/main.ts", line: 1 },
      { severity: "note", message: expect.stringContaining('"transforms": ["broken/transform"]') },
    ]);
  });
});

describe("transforms", () => {
  test("json-as works in a project that has no compiler of its own", async () => {
    const folder = folderWith({
      "m/asconfig.json": '{ "options": { "transform": ["json-as/transform"] } }',
      "m/m.ts": `import { JSON } from "json-as";
        @json class Line { name: string = ""; @lazy prices: f64[] = []; }
        export function parse(text: string): Line { return JSON.parse<Line>(text); }
        export function write(line: Line): string { return JSON.stringify(line); }
        @json @object export class Box { size: i32 = 2; text(): string { return JSON.stringify(this); } }`,
    });
    for (const name of ["json-as", "xjb-as"])
      cpSync(join(ROOT, "node_modules", name), join(folder, "node_modules", name), { recursive: true });
    const built = await scruff(folder, "module", "build", "m", "--json", "--debug");
    expect(JSON.parse(built.stdout).diagnostics).toEqual([]);
    const script = `import m
      text := m.write({"name": "é", "prices": [1.5]})
      print(text, m.parse(text), m.Box().text())`;
    expect((await scruff(folder, "-e", script)).stdout).toBe(
      '{"name":"é","prices":[1.5]} {"name": é, "prices": [1.5]} {"size":2}\n',
    );
  });

  test("one of the author's own gets each hook, and is named when it fails", async () => {
    const folder = folderWith({
      "m/module.json": '{ "transforms": ["./own.mjs"] }',
      "m/m.ts": "export const written = 1;",
      "m/answer.txt": "42",
      "m/own.mjs": `import { Transform } from "assemblyscript/transform";
        export default class extends Transform {
          async afterParse(parser) {
            const answer = await this.readFile("answer.txt", this.baseDir);
            if (!answer) throw new Error("no answer");
            parser.parseFile(\`export function answer(): i32 { return \${answer}; }\`, "made.ts", false);
            const entry = parser.sources.find((source) => source.normalizedPath === "m.ts");
            entry.statements.push(parser.sources.at(-1).statements.pop());
          }
          afterInitialize(program) { this.log("initialized", program === this.program); }
          afterCompile(module) { this.log("compiled", module.getNumFunctions() > 0); }
        }`,
    });
    expect((await scruff(folder, "module", "build", "m", "--debug")).stderr).toContain(
      "initialized true\ncompiled true",
    );
    expect((await scruff(folder, "-e", "import m; print(m.answer())")).stdout).toBe("42\n");
    rmSync(join(folder, "m/answer.txt"));
    expect(await scruff(folder, "module", "build", "m")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("The transform './own.mjs' failed: no answer"),
    });
  });
});

test("tsc understands a new module and the whole SDK, and finds a wrong use", async () => {
  const folder = folderWith();
  await scruff(folder, "module", "new", "m");
  for (const file of ["kit_as.ts", "echo_as.ts", "shapes_as.ts"])
    cpSync(join(ROOT, "tests/sdk/modules", file), join(folder, "m", file));
  writeFileSync(join(folder, "m/runtime.d.ts"), "declare function __collect(): void;");
  mkdirSync(join(folder, "m/lib/maths"), { recursive: true });
  writeFileSync(join(folder, "m/lib/maths/index.ts"), "export const ONE: i32 = 1;");
  writeFileSync(join(folder, "m/wrong.ts"), 'import { ONE } from "maths";\nValue.error(ONE);');
  const { stdout } = node(folder, join(ROOT, "node_modules/typescript/bin/tsc"), "-p", "m");
  expect(stdout).toMatch(/^m\/wrong.ts\(2,13\): error TS2345: .*\n$/);
});
