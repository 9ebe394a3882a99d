import { expect, test } from "vitest";
import { compile } from "../../runtime/embed/compiled.ts";
import { listCases } from "../support/cases.js";
import { fuzzSeeds, Random } from "../support/random.js";
import { askAt, MAIN, marksIn, serviceWith } from "./support.js";

test.for([
  ["a := (1 +\nlet b := 2 2 ]\nprint(nope)", ["2: SYNTAX: let", "3: undefined-name: nope"]],
  [
    "func f() {\n    x := ]\n    y := )\n    return z\n}\nf(1)",
    ["2: SYNTAX: ]", "3: SYNTAX: )", "4: undefined-name: z", "6: argument-count: f"],
  ],
  [
    'print("open)\nx := \'a\'\ny := "\\q"\nprint(x, y, z)',
    ['1: SYNTAX: "open)', "2: SYNTAX: 'a'", "3: SYNTAX: \\", "4: undefined-name: z"],
  ],
  [
    "func f() {\n    if true {\n        print(1)\n    print(2)\n}\nfunc g() { return nope }",
    ["4: SYNTAX: print", "6: undefined-name: nope"],
  ],
  ["func f() {\n    print(1)\n\nfunc g() {}\ng(1)", ["4: SYNTAX: func", "5: argument-count: g"]],
  ["print(1)\n}\nprint(nope)", ["2: SYNTAX: }", "3: undefined-name: nope"]],
  ["x := [\n1,\n2 3,\n4\n]\nprint(x)", ["3: SYNTAX: 3"]],
  ["func f(a b) {\n    return a + b\n}\nf(1, 2)", ["1: SYNTAX: b"]],
  ["x :=\u00a01\nprint(x, y)", ["1: SYNTAX: \u00a0", "2: undefined-name: y"]],
  ["print(nope)\n/* open", ["1: undefined-name: nope", "2: SYNTAX: /"]],
  [
    "if 1 > 2 {\n    print(1)\n} elif 2 > 1 {\n    print(nope)\n} else {}",
    ["3: SYNTAX: elif", "4: undefined-name: nope"],
  ],
  ['if true {} elif false {}\nprint("open)', ["1: SYNTAX: elif", '2: SYNTAX: "open)']],
])("each fault is reported once: %j", async ([source, marks]) =>
  expect(await marksIn(source)).toEqual(marks),
);

test.for([
  ["if a { print(1) } elif b { print(2) }", "'else if'"],
  ["a := 1\nif a {} elif a {}", "'else if'"],
  ["try { print(1) } catch e { print(e) }", "'except'"],
  ["if true and false { print(1) }", "'&&'"],
  ["def f(a):\n    return a", "'func'"],
])("%j gets a hint", async ([source, hint]) => {
  const found = await serviceWith(source).diagnostics(MAIN);
  expect(found.map(({ help }) => help).join()).toContain(hint);
});

const TYPING = "struct P { x: int }\nfunc f(p: P, count) {\n    ";

test.for([
  "p.‸",
  "print(p.‸",
  "if p.‸",
  "for i in range(p.‸",
  'd := {"k": [p.‸',
  "y := 1 + p.‸x *",
  "try { p.‸ }",
])("completion works in the unfinished %s", async (line) => {
  for (const rest of ["", "\n}", "\n    z := 1\n    return z\n}\nprint(1)"]) {
    const { items } = await askAt("completions", TYPING + line + rest);
    expect(
      items.map(({ label }) => label),
      rest,
    ).toEqual(["x"]);
  }
});

test.for(["f(p, ‸", "f(p, ‸\n    z := 1\n}", "if f(p, co‸\n}"])(
  "signature help works in the unfinished %j",
  async (line) => {
    expect(await askAt("signatureHelp", TYPING + line)).toMatchObject({
      declaration: "func f(p: P, count)",
      active: 1,
    });
  },
);

test.for([
  ["nested too deeply", `x := ${"(".repeat(5000)}`],
  ["blocks nested too deeply", "if true {\n".repeat(3000)],
  ["nested faults", `${"f(func() {".repeat(60)}${"} 1)".repeat(60)}`],
  ["all faults", '@ ) "\n'.repeat(20_000)],
  ["too long", "1\n".repeat(600_000)],
])("text that is %s gets a bounded list", async ([, source]) => {
  const errors = (await serviceWith(source).diagnostics(MAIN)).filter(({ severity }) => severity === "error");
  expect(errors.length).toBeGreaterThan(0);
  expect(errors.length).toBeLessThanOrEqual(100);
});

test("damaged scripts have errors just when they do not compile, and every question has an answer", async () => {
  const cases = listCases().filter(({ source }) => source.length < 2500);
  const strays = [
    ..."(){}[]\"\\.,:?#\n'",
    "${",
    "::",
    ":=",
    "/*",
    "func ",
    "import ",
    "from ",
    "struct ",
    "elif ",
    "😀",
  ];
  for (const seed of fuzzSeeds(300)) {
    const random = new Random(seed);
    let { source } = random.pick(cases);
    random.times(3, () => {
      const at = random.below(source.length + 1);
      source =
        source.slice(0, at) +
        random.pick([random.pick(strays), ""]) +
        source.slice(at + random.pick([0, 1, 9, 9999]));
    });
    let compiles = true;
    try {
      compile(source);
    } catch {
      compiles = false;
    }
    const service = serviceWith(source);
    const found = await service.diagnostics(MAIN);
    expect(
      found.some(({ severity }) => severity === "error"),
      source,
    ).toBe(!compiles);
    expect(
      found.filter(({ start, end }) => !(0 <= start && start <= end && end <= source.length)),
      source,
    ).toEqual([]);
    for (const question of ["hover", "completions", "signatureHelp", "hover", "signatureHelp"])
      await service[question](MAIN, random.below(source.length + 1));
  }
});
