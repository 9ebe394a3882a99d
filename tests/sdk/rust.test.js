import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inspectModule } from "scruff";
import { beforeAll, describe, expect, test } from "vitest";
import { folderWith, runCli } from "../support/run.js";
import { exampleIn } from "./manual.js";
import { buildCrate, compileRust, lacksRust } from "./rust-support.js";
import { expectedOutput, outputOf, scruff } from "./support.js";

const PRELUDE = `import tour
func problem(f) { try { f() } except error { return error.message } }
`;

describe.skipIf(lacksRust)("a module in Rust", () => {
  let tour;
  beforeAll(async () => {
    tour = await compileRust("tour_rust");
  });

  test.each([
    [
      "enums are variants",
      `print(tour.turn(Shape::Rect(1, 2)), tour.turn(Shape::Dot), tour.other(Color::Red))  # expect: Shape::Rect(2, 1) Shape::Dot Color::Green
       print(problem(func() { tour.other("Red") }))  # expect: tour.other: argument 'color' must be Color::Red or Color::Green, got string
       print(problem(func() { tour.turn(Shape::Rect(1)) }))  # expect: tour.turn: argument 'shape' must be Shape::Rect of length 2, got length 1
       print(problem(func() { tour.turn(Shape::Rect(1, -1)) }))  # expect: tour.turn: argument 'shape[1]' is -1, which is out of range for u32`,
    ],
    [
      "tuples, arrays, sets and maps",
      `print(tour.LIMITS, tour.type(["é", [1, 2]], null, [7, 7]))  # expect: [1, [0.5, 2]] [é, 3, 1]
       print(problem(func() { tour.type(["ab", [1, 2]], null, []) }))  # expect: tour.type: argument 'argument1[0]' must be one character, got 2
       print(tour.invert({1: "a", -2: "b"}))  # expect: {"a": 1, "b": -2}
       print(problem(func() { tour.invert({"01": "a"}) }))  # expect: tour.invert: argument 'map (its key "01")' must be int, got string`,
    ],
    [
      "any standard error is raised, and one inside a result is Err",
      `print(problem(func() { tour.parse("x") }))  # expect: invalid digit found in string
       print(tour.parse_all("1", ""))  # expect: [1, Err(cannot parse integer from empty string)]
       print(problem(func() { tour.Node("") }))  # expect: a node needs a name`,
    ],
    [
      "a callback's arguments are spread, and its answer is checked",
      `print(tour.spread(func(a, b) { return [a, [b]] }, [[1], 2]))  # expect: [[1], [2]]
       print(problem(func() { tour.spread(func() { return [[1, "x"]] }, []) }))  # expect: 'value[0][1]' must be int, got string`,
    ],
    [
      "static methods and fields",
      `node := tour.Node.many(["a", "b"])[1]
       node.name += "!"
       print(node, node.name)  # expect: <b!> b!`,
    ],
    [
      "an object that the module keeps outlasts the script's reference",
      `parent := tour.Node("parent")
       child := tour.Node("child")
       parent.adopt(child)
       print(parent.children()[0] == child)  # expect: true
       child.close()
       print(child, parent.children())  # expect: <Node (closed)> [<child>]`,
    ],
    [
      "borrows are checked, and a refusal leaves the object whole",
      `node := tour.Node("a")
       print(problem(func() { node.rename_after(node) }))  # expect: tour.Node.rename_after: argument 'other' is a Node that is in use
       node.visit(func(same) { print(same == node, same) })  # expect: true <Node (in use)>
       print(problem(func() { node.visit(func(same) { same.finish(1) }) }))  # expect: tour.Node.finish: argument 'self' is a Node that is in use
       print(problem(func() { node.spare() }))  # expect: A script cannot refer to a Node inside another value; keep it as an Object<Node>
       print(problem(func() { node.finish(256) }) != null, node.finish(2), node)  # expect: true aa <Node (used up)>
       print(problem(func() { node.name }))  # expect: tour.Node.name: argument 'self' is a Node that is used up`,
    ],
  ])("%s", async (_name, script) => {
    expect(await outputOf(PRELUDE + script, { tour })).toBe(expectedOutput(script));
  });

  test("prints in order with the script", async () => {
    const script = 'import tour\nprint(tour.say(func() { print("b") }))';
    expect(await outputOf(script, { tour })).toBe("ab\nctrue\ncareful\n");
  });

  test("describes itself", async () => {
    const { functions } = await inspectModule(tour);
    expect(functions.map(({ name }) => name)).not.toContain("absent");
    expect(functions).toEqual(
      expect.arrayContaining([
        { name: "type", signature: "(argument1: array, argument2: bool?, last: array) -> array", doc: "" },
        { name: "Node.rename_after", signature: "(self: Node, other?: Node?) -> null", doc: "" },
        { name: "Node.name", kind: "getter", signature: "(self: Node) -> string", doc: "What it is called." },
      ]),
    );
  });

  test("a panic gives its message and place, and the function's name", async () => {
    expect(await outputOf("import tour\ntour.per_head(0)", { tour })).toMatch(
      /attempt to divide by zero at lib.rs:11:5\n[^]*at tour_rust::share\b[^]*::per_head\b/,
    );
  });

  test("reports what scripts cannot be given, each in its place", async () => {
    const lines = [
      ["pub fn a<T>(_: T) {}", "which is generic"],
      ["pub async fn b() {}", "which is async"],
      ["pub fn c(_: impl Fn()) {}", "scruff::Func"],
      ["pub fn d(_rest: scruff::Rest<i32>, _: i32) {}", "must be last"],
      ["pub struct E { _hidden: i32 }", "has private fields"],
      ["pub struct F(pub i32);", "no named fields"],
      ["pub use std::process::id;", "only what is defined in this `mod`"],
      ["pub fn g(_: std::fs::File) {}", "File"],
      ["pub fn i(_: &'static str) {}", "only for the call"],
      ["pub fn h() -> i128 { 0 }", "i128"],
    ];
    const source = `#[scruff::module] mod wrong {\n${lines.map(([line]) => line).join("\n")}\n}`;
    const { wasm, diagnostics } = await buildCrate("wrong", source);
    expect(wasm).toBeUndefined();
    expect(diagnostics).toHaveLength(lines.length);
    lines.forEach(([, text], i) => {
      const place = { severity: "error", file: "lib.rs", line: i + 2 };
      expect(diagnostics).toContainEqual(
        expect.objectContaining({ ...place, message: expect.stringContaining(text) }),
      );
    });
  });

  test("the manual's module", async () => {
    const { source, script } = exampleIn("docs/rust.md");
    const { wasm, diagnostics } = await buildCrate("shop", source);
    expect(diagnostics).toEqual([]);
    expect(await outputOf(script, { shop: wasm })).toBe(expectedOutput(script));
  });

  test("an error from #[init] fails the load", async () => {
    const source =
      '#[scruff::module] mod unready { #[init] fn start() -> scruff::Result { Err("no licence")? } }';
    const { wasm } = await buildCrate("unready", source);
    expect(await outputOf("import unready", { unready: wasm })).toMatch(
      /Cannot load unready.*scruff_init.*no licence/,
    );
  });

  test("a new module builds from a fresh clone, passes its test, and has lines in a debug build", async () => {
    const folder = folderWith();
    expect((await scruff(folder, "module", "new", "type", "--lang", "rust")).status).toBe(0);
    rmSync(join(folder, "type/.scruff"), { recursive: true });
    expect(await scruff(folder, "module", "build", "type", "--debug")).toMatchObject({ status: 0 });
    expect((await scruff(folder, "test", "type")).status).toBe(0);
    const { stderr } = await scruff(folder, "-e", "import type; type.add(9223372036854775807, 1)");
    expect(stderr).toMatch(/add with overflow at src\/lib.rs:6:9\n[^]*at .*::add\b.*src\/lib.rs:6\b/);

    const manifest = join(folder, "type/Cargo.toml");
    writeFileSync(manifest, readFileSync(manifest, "utf8").replace("[lib]", "[lib"));
    expect(await scruff(folder, "module", "build", "type")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("Cargo failed"),
    });
  });
});

test.each([
  [{}, "Install Rust from"],
  [{ "tools/cargo": "" }, "rustup target add wasm32-wasip1"],
])("with the tools %j, a build says what to install", async (tools, advice) => {
  const folder = folderWith({ ...tools, "m/Cargo.toml": "" });
  const { status, stderr } = await runCli(["module", "build", "m"], {
    cwd: folder,
    env: { PATH: join(folder, "tools") },
  });
  expect([status, stderr]).toEqual([1, expect.stringContaining(advice)]);
  expect(existsSync(join(folder, "m/.scruff"))).toBe(false);
});
