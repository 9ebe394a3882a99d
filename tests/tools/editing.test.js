import { describe, expect, test } from "vitest";
import { askAt, MAIN, serviceWith } from "./support.js";

const SHAPES = `
# A place.
export struct Point {
    # From the left.
    x: float
    y: float = 0.0
    /// How far out it is.
    func length(self) -> float { return sqrt(self.x * self.x + self.y * self.y) }
    func moved(by) { return Point { x: x + by, y: y } }
}
export enum Shape { Circle(float), Rect }
// Makes one
// at the origin.
export func origin() { return Point { x: 0.0 } }
export const LIMIT := -10
hidden := 1
`;
const OTHERS = { "geo/shapes.ruff": SHAPES };
const IMPORT = "from geo.shapes import origin, Point, Shape, LIMIT\n";

describe("hover", () => {
  test.for([
    ["pu‸sh([], 1)", "push(items: array, item: any) -> array", "The array with the item at its end."],
    ['"a".upp‸er()', "upper(text: string) -> string"],
    [`${IMPORT}origin‸()`, "func origin()", "Makes one\nat the origin."],
    [`${IMPORT}origin().‸length()`, "func length(self) -> float", "How far out it is."],
    [`${IMPORT}func f(p: Point) { return p.x‸ }`, "Point.x: float", "From the left."],
    [`${IMPORT}print(Point { ‸y: 1.0 })`, "Point.y: float"],
    [`${IMPORT}print(Shape::‸Rect)`, "Shape::Rect"],
    [`${IMPORT}print("\${LIM‸IT}")`, "const LIMIT := -10"],
    [`${IMPORT}p := origin().moved(1)\nprint(p‸)`, "p: Point"],
    ["func f(names: Array<string>, n) { return na‸mes }", "names: Array<string>"],
    [
      'extern "native" func now(zone: string) -> int\nnow‸("utc")',
      'extern "native" func now(zone: string) -> int',
    ],
    ['x := 1 # Not about y.\nlet y := upper("a")\ny‸', "let y: string", ""],
    ["keys := ke‸ys({})", "keys(dict: any) -> array"],
  ])("%s", async ([source, declaration, doc]) => {
    expect(await askAt("hover", source, OTHERS)).toMatchObject({
      declaration,
      ...(doc !== undefined && { doc }),
    });
  });

  test("reaches into a native module", async () => {
    const { declaration, start, end } = await askAt("hover", 'import text\ntext.dist‸ance("a", "b")');
    expect([declaration, start, end]).toEqual([expect.stringMatching(/^text\.distance\(.*-> int$/), 17, 25]);
  });

  test.for(["# pri‸nt", 'print("le‸n")', "un‸known", "", "i‸f true {}"])(
    "has nothing for %s",
    async (source) => {
      expect(await askAt("hover", source)).toBeUndefined();
    },
  );
});

describe("completion", () => {
  const labels = async (source) =>
    (await askAt("completions", source, OTHERS)).items.map(({ label }) => label);

  test.for([
    [`${IMPORT}origin().‸`, ["x", "y", "length", "moved"]],
    [`${IMPORT}print(Shape::C‸)`, ["Circle", "Rect"]],
    [`${IMPORT}p := Point { y: 1.0, x‸: 2.0 }`, ["x"]],
    ["import geo.shapes as s\ns.‸", ["Point", "Shape", "origin", "LIMIT"]],
    ["from geo.shapes import Point, ‸", ["Shape", "origin", "LIMIT"]],
    ["import geo.‸", ["shapes"]],
    ["import ‸", ["geo", "hash", "text", "trie", "vec", "cli", "FFI"]],
    ["# pri‸", []],
    ['print("pri‸")', []],
    ["let ‸ := 1", []],
    ["x := 1.‸", []],
  ])("%s", async ([source, expected]) => expect(await labels(source)).toEqual(expected));

  test("offers what is in sight, nearest first", async () => {
    const found = await labels(
      "top := 1\nfunc f(a) {\n if a { let gone := 1 }\n let b := 2\n ‸\n let later := 3\n}",
    );
    expect(found.slice(0, 4)).toEqual(["a", "b", "top", "f"]);
    expect(found).toEqual(expect.arrayContaining(["print", "while"]));
    expect(found.filter((label) => ["gone", "later"].includes(label))).toEqual([]);
  });

  test("offers the builtins that take the receiver", async () => {
    const found = await labels('name := "a"\nprint("${name.‸}")');
    expect([found.includes("upper"), found.includes("len"), found.includes("push")]).toEqual([
      true,
      true,
      false,
    ]);
  });

  test("gives the word to replace", async () => {
    expect(await askAt("completions", "print(gr‸öße)")).toMatchObject({ start: 6, end: 11 });
  });
});

describe("signature help", () => {
  test.for([
    ['replace("a,b", [1, 2], ‸"c")', "to: string"],
    ['"a".replace(‸"a", "b")', "from: string"],
    ['"a" |> replace("a", ‸"b")', "to: string"],
    ["print(1, 2, 3‸)", "...values: any"],
    ["func f(a: int, b: Map<string, int>) {}\nf(len([]), [‸])", "b: Map<string, int>"],
    [`${IMPORT}origin().moved(‸1)`, "by"],
    ["add := func(a, b) { return a + b }\nplus := add\nplus(1, ‸2)", "b"],
  ])("%s", async ([source, parameter]) => {
    const { declaration, parameters, active } = await askAt("signatureHelp", source, OTHERS);
    expect(declaration.slice(parameters[active].start, parameters[active].end)).toBe(parameter);
  });

  test.for(["print(1)‸", "map([], func(x) { ‸ })", "func f(a, ‸b) {}"])("has none for %s", async (source) => {
    expect(await askAt("signatureHelp", source)).toBeUndefined();
  });
});

test("the service follows its files as they change", async () => {
  const service = serviceWith({ [MAIN]: "import lib\nf(1)", "lib.ruff": "export func f(a) {}" });
  const codes = async () => (await service.diagnostics(MAIN)).map(({ code }) => code);
  expect(await codes()).toEqual([]);
  service.setFiles({ [MAIN]: "import lib\nf(1)", "lib.ruff": "export func f() {}" });
  expect(await codes()).toEqual(["argument-count"]);
  service.setFiles({ [MAIN]: "import lib\nf(1)", "lib.ruff": "export func g() {}" });
  expect(await codes()).toEqual(["undefined-name"]);
  service.setFiles({ [MAIN]: "import lib\nf(1)" });
  expect(await codes()).toEqual(["unknown-module"]);
  await expect(service.diagnostics("lib.ruff")).rejects.toMatchObject({ name: "ScruffError", kind: "IO" });
});
