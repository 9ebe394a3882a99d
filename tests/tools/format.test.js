import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Lexer } from "../../runtime/syntax/lexer.ts";
import { parse } from "../../runtime/syntax/parser.ts";
import { Source } from "../../runtime/syntax/source.ts";
import { randomProgram } from "../engine/random/programs.js";
import { fuzzSeeds, Random } from "../support/random.js";
import { ROOT } from "../support/run.js";
import { formatted } from "./support.js";

test.for([
  ["x:=a+-1*(b-c)/ f (1,2) [0]", "x := a + -1 * (b - c) / f(1, 2)[0]"],
  ['d={ "a":[ 1,...r ],k :P{x:1} }', 'd = {"a": [1, ...r], k: P { x: 1 }}'],
  ["let{a,b}:=d;[p,[q]]=e", "let {a, b} := d; [p, [q]] = e"],
  [
    "func * g(a:Map < string,int [ ] ? >,b:[int])->int{yield ! a}",
    "func* g(a: Map<string, int[]?>, b: [int]) -> int { yield !a }",
  ],
  ["x=a ?. b??c|>f( )?", "x = a?.b ?? c |> f()?"],
  ["x = a? .b? ?", "x = a? .b? ?"],
  ["if(a<b){}else if!c{return-1}", "if (a < b) {} else if !c { return -1 }"],
  [
    "match s{case A :: B(x)if x>1:{f(x)}default:{}}",
    "match s { case A::B(x) if x > 1: { f(x) } default: {} }",
  ],
  ['print( "a  ${ 1+2 }\\"" )', 'print("a  ${ 1+2 }\\"")'],
  [
    "\n\nif a\n{\n\n\tb()\n\n\n\n\tc() }\nelse\n{ d()\n\n}\n\n",
    "if a {\n    b()\n\n    c()\n} else {\n    d()\n}",
  ],
  [
    "if a &&\nb {\nc\n.d()\n.e(func() {\nf()\n})\n}",
    "if a &&\n    b {\n    c\n        .d()\n        .e(func() {\n            f()\n        })\n}",
  ],
  ["f(\na,\n{\n1: 2})", "f(\n    a,\n    {\n        1: 2\n    }\n)"],
  [
    "#!/bin/scruff\nif a { # why\n# first\nb(/* in */1)    # lined up\n// last\n}\n/* a\n  b */",
    "#!/bin/scruff\nif a { # why\n    # first\n    b( /* in */ 1)    # lined up\n    // last\n}\n/* a\n  b */",
  ],
])("%j", async ([source, expected]) => expect(await formatted(source)).toBe(`${expected}\n`));

test.for([
  ["result := compute(first_one, second_one)", "result := compute(\n  first_one,\n  second_one\n)"],
  [
    "if ready { start(engine); go(far) } else { stop() }",
    "if ready {\n  start(engine);\n  go(far)\n} else {\n  stop()\n}",
  ],
  ["each(items, func(x) { return x * 2 })", "each(items, func(x) {\n  return x * 2\n})"],
  ["ok := first_test && second_test && third", "ok := first_test &&\n  second_test && third"],
  ['out := items |> sort |> join(", ")', 'out := items\n  |> sort\n  |> join(", ")'],
  ["p := [2, 3, 5, 7, 11, 13, 17, 19, 23, 29]", "p := [\n  2, 3, 5, 7, 11, 13, 17, 19,\n  23, 29\n]"],
  ['print("one string that is much too long")', 'print("one string that is much too long")'],
  ["f(a, b) # a comment does not make a line long", "f(a, b) # a comment does not make a line long"],
  ["n := xs.map(double).filter(is_odd).take(3)", "n := xs.map(double)\n  .filter(is_odd)\n  .take(3)"],
  ["[1, 2, 3].map(double)?.skip(1).take(3)", "[1, 2, 3]\n  .map(double)\n  ?.skip(1)\n  .take(3)"],
])("wraps %s", async ([source, expected]) => {
  expect(await formatted(source, { indent: 2, lineLength: 30 })).toBe(`${expected}\n`);
});

test("keeps line endings and a byte-order mark, and leaves a broken file alone", async () => {
  expect(await formatted("\ufeffif a {\r\nb }")).toBe("\ufeffif a {\r\n    b\r\n}\r\n");
  expect(await formatted(" \n")).toBe("");
  expect(await formatted("x := (")).toBeUndefined();
  await expect(formatted("x", { indent: -1 })).rejects.toMatchObject({ kind: "INVALID_ARGUMENT" });
});

describe("imports", () => {
  const others = {
    "a.ruff": "export func f() { print(1) }\nexport n := 1 + 2",
    "b.ruff": "export func f() {}",
    "loud.ruff": "print(1)",
    "via.ruff": "import noisy",
    "noisy.ruff": "x := args()",
  };

  test("are sorted in runs, with their comments", async () => {
    const source =
      "# Head.\nimport text # t\nimport loud\nfrom a import n\n\nimport vec\nimport b\nx := 1\nimport hash";
    const sorted =
      "# Head.\nfrom a import n\nimport loud\nimport text # t\n\nimport b\nimport vec\nx := 1\nimport hash\n";
    expect(await formatted(source, {}, others)).toBe(sorted);
    expect(await formatted(source, { sortImports: false }, others)).toBe(`${source}\n`);
  });

  test.for([
    "import b\nimport a\n",
    "import via\nimport loud\n",
    "import unknown\nimport a\n",
    "import text\nimport hash; x := 1\n",
  ])("keep their order where it may matter: %j", async (source) =>
    expect(await formatted(source, {}, others)).toBe(source),
  );
});

/** The tree without its positions. */
function meaningOf(text) {
  const plain = (key, value) =>
    key === "at" || key === "end" ? undefined : typeof value === "bigint" ? `${value}n` : value;
  return JSON.stringify(parse(new Source("", text)).body, plain);
}

/** Tokens and comments alike, without the space between them. */
const inkOf = (text) => text.replace(/\s+/g, "");
const lineCommentsOf = (text) => text.match(/(?<=^|\s)# [^\r\n"]*$/gm) ?? [];

async function expectToHold(source, options) {
  const once = await formatted(source, { ...options, sortImports: false });
  expect(meaningOf(once), source).toBe(meaningOf(source));
  expect(inkOf(once)).toBe(inkOf(source));
  expect(lineCommentsOf(once)).toEqual(expect.arrayContaining(lineCommentsOf(source)));
  expect(await formatted(once, { ...options, sortImports: false })).toBe(once);
}

function parses(text) {
  try {
    return !!meaningOf(text);
  } catch {
    return false;
  }
}

const SCRIPTS = ["tests", "examples", "runtime"]
  .flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(ROOT, folder, name)),
  )
  .filter((path) => /\.(ruff|kujo)$/.test(path))
  .map((path) => readFileSync(path, "utf8"))
  .filter(parses);

test("keeps the meaning and comments of every script in the project, and settles at once", async () => {
  expect(SCRIPTS.length).toBeGreaterThan(100);
  for (const source of SCRIPTS)
    for (const options of [{}, { indent: 2, lineLength: 30 }]) await expectToHold(source, options);
});

/** The same tokens, with blanks and comments of all kinds between them. */
function scrambled(source, random) {
  const gaps = [
    " ",
    " ",
    " ",
    " ",
    "\t ",
    "\n",
    "\n\n\n",
    " # note\n",
    "\n// note\n",
    " /* note */ ",
    " /* two\nlines */",
  ];
  const tokens = new Lexer(new Source("", source)).tokens(0);
  const isLineSensitive = (i) =>
    /^(throw|test|test_group|extern|from|as)$/.test(tokens[i].text) || tokens[i + 1]?.text === "as";
  return tokens
    .map(({ at }, i) => source.slice(at, tokens[i + 1]?.at) + (isLineSensitive(i) ? "" : random.pick(gaps)))
    .join("");
}

test("does the same for random programs in random layouts", async () => {
  let tried = 0;
  for (const seed of fuzzSeeds(60)) {
    const random = new Random(seed);
    const program = randomProgram(seed);
    for (const source of [
      program,
      scrambled(program, random),
      scrambled(random.pick(SCRIPTS), random),
    ].filter(parses)) {
      await expectToHold(source, { indent: random.below(5), lineLength: random.pick([0, 20, 60, 100]) });
      tried++;
    }
  }
  expect(tried).toBeGreaterThan(2 * fuzzSeeds(60).length);
});
