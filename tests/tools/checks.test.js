import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { moduleOf } from "../native/wat.js";
import { runScript } from "../support/run.js";
import { MAIN, marksIn, serviceWith } from "./support.js";

const OTHERS = {
  "lib.ruff":
    "export func area(w, h) { return w * h }\nexport struct Box { w: int }\nexport async func load() { return 1 }\nfunc secret_one() {}",
  "again.ruff": "from lib import area\nexport area",
  "ring.ruff": "from main import anything\nexport anything",
  "m.wasm": moduleOf({
    functions: {
      "open(path: string) -> File": "",
      "File.read(file: File, count: int) -> bytes": "",
      "sum(items: int[])": "",
      untyped: "",
    },
    types: { File: {} },
  }),
  "broken.wasm": new Uint8Array([1, 2, 3]),
  "kit.wasm": readFileSync(new URL("../native/release-0.1.0/kit_c.wasm", import.meta.url)),
};
const ASYNC = "async func fetch() { return [1] }\n";
const POINT = "struct P { x: int\n func twice(self) { return self.x * 2 } }\n";

/** For each code, programs with one mistake: ‸ is before the word that is marked, and a second item is part of the help. */
const MISTAKES = {
  "undefined-name": [
    ['func greet(name) { return name }\nfunc later() { return ‸gret("a") }', "'greet'"],
    ['print("${‸nmae}")\nname := 1', "'name'"],
    ["if true { let x := 1 }\nprint(‸x)", "end of its block"],
    ["if true { y := 1 }\nprint(‸y)"],
    ["for i in 3 {}\nprint(‸i)"],
    ["func f() { t := 1 }\nfunc g() { return ‸t }"],
    ["func f() { n := ‸n + 1 }"],
    ["print(‸z)\nz := 1"],
    ["‸count += 1"],
    ["import lib as l\n‸area(1, 2)", "from lib import area"],
    ["match 1 { case other: { print(‸other) } }", "binds nothing"],
    ["print(‸True)", "'true'"],
    [`${POINT}‸P(1)`, "P { x: ... }"],
    ["from lib import Box\n‸Box(1)", "Box { w: ... }"],
    ["struct Point { x: int }\n‸Piont { x: 1 }", "'Point'"],
    ['test "a" { v := 1 }\ntest "b" { print(‸v) }'],
  ],
  "unknown-module": [["import ‸tetx\nanything()", "'text'"], ["from ‸lib.deep import f"]],
  "invalid-module": [["import ‸broken"]],
  "unknown-member": [
    ['import hash\nprint(hash.‸crc33("a"))', "'crc32'"],
    ["from lib import ‸aera", "'area'"],
    ["from lib import ‸secret_one", "'export'"],
    ['import m\nm.open("a").‸raed(1)', "'read'"],
    ['lib := load_lib("m")\nlib.‸opn("a")', "'open'"],
    ['import FFI\nFFI.load("kit.wasm").‸nothing_like_it()'],
    [`${POINT}P { x: 1 }.‸twise()`, "'twice'"],
    ["items := [1]\nprint(items.‸length)", "len("],
    ['"a".‸uper()', "'upper'"],
    ["enum Color { Red }\nmatch 1 { case Color::‸Rde: {} }", "'Red'"],
  ],
  "unknown-field": [
    ["struct P { x: int }\nprint(P { ‸y: 1 })"],
    ["import lib\nb := Box { w: 1 }\nb.‸h = 2"],
    ["struct A { total: int\n func f(self) { return self.‸totl } }", "'total'"],
    [`${POINT}func make() { return P { x: 1 } }\nmake().‸y`],
    [`${POINT}func f(p: P) { return p.‸y }`],
  ],
  "argument-count": [
    ["func area(w, h) { return w * h }\nprint(‸area(2))", "func area(w, h)"],
    ["from again import area\n‸area(1)"],
    ["import lib as l\nl.‸area(1, 2, 3)"],
    ["f := func(a) { return a }\n‸f()"],
    ["print(‸len())"],
    ['print("a".‸upper(1))'],
    ['print("a" |> ‸split)'],
    [`${POINT}P { x: 1 }.‸twice(2)`],
    ["struct S { func bare() { return 1 } }\nS {}.‸bare(1)"],
    ['import m\nm.open("a").‸read()'],
    ["from cli import parse\n‸parse()"],
  ],
  "argument-type": [
    ['import text\nprint(text.distance(‸1, "b"))'],
    ['print(sqrt(‸"4"))'],
    ["print(factorial(‸2.0))"],
    ["print(upper(‸null))"],
    ["n := 5\nprint(upper(‸n))"],
    ['print(join(‸"a" + "b", ","))'],
    ["print(reduce([], func(a, b) {}, ‸0))"],
    ['import m\nm.sum(‸[1, "2"])'],
    ['import m\nm.open("a").read(‸"all")'],
  ],
  "lost-change": [
    ["struct Account { balance: int\n func deposit(self, n) { ‸self.balance += n } }"],
    ["struct C { n: int\n func next(self) { ‸self.n += 1\n return self.n } }"],
    ["struct C { n: int\n func up(self) { ‸self.n += 1\n print(self) } }"],
    ["struct C { n: int\n func bump() { ‸n += 1 } }"],
    ['func put(d) { ‸d["k"] = 1 }'],
    ["for row in [[1]] { ‸row[0] = 2 }"],
    ['func add(d, x) { ‸d["xs"] = push(d["xs"], x) }'],
    ['func pay(d) { if d["n"] > 0 { ‸d["n"] -= 1 } }'],
    [`${POINT}func move(p) { ‸p.x += 1 }`, "Return it"],
    [`${POINT}func move(all) { for p in all { ‸p.x = p.x + 1 } }`, "collection's item"],
  ],
  "unused-result": [
    ["mut items := []\n‸push(items, 1)", "items = push(items, ...)"],
    ["func f(items) { items.‸push(1) }", "items = items.push(...)"],
    ["func f(box) { box.items.‸sort() }", "box.items = box.items.sort()"],
    ["func f(d, k) { ‸push(d[k[0]], 1) }", "d[k[0]] = push(d[k[0]], ...)"],
    ["items := [2, 1]\nitems |> ‸sort"],
    ["items := [1]\n‸pop(items)", "[items, item] = pop(items)"],
    ['d := {"a": 1}\nd.‸remove("a")'],
    [
      "struct C { n: int\n func up(self) { self.n += 1\n return self } }\nc := C { n: 0 }\nc.‸up()",
      "c = c.up(",
    ],
  ],
  "overwritten-global": [
    ["total := 0\nfunc f() { ‸total := 5 }", "line 1"],
    ["func inner() { ‸i := 0 }\nfunc outer() { inner() }\ni := 0\nouter()"],
    ["func f() { ‸r := 1 }\nfor n in 3 { r := f() }"],
    ["func name() {}\nfunc g() { ‸name := 1 }"],
  ],
  "constant-assignment": [
    ["let a := 1\n‸a = 2"],
    ["func f() { const a := [1]\n‸a[0] = 2 }"],
    ["let a := 1\nfunc f() { ‸a = a + 1 }\nf()"],
  ],
  "duplicate-declaration": [["let a := 1\nlet ‸a := 2"]],
  "invalid-regex": [
    ['print(regex_match("ab", ‸"a(?=b)"))', "Look-ahead"],
    ['const P := "(a"\nprint("a".regex_split(‸P))'],
    ['print(regex_replace("aa", ‸"(a)\\\\1", ""))', "Back-references"],
  ],
  "missing-await": [
    [`${ASYNC}print(‸fetch())`],
    [`${ASYNC}got := fetch()\nprint(‸got[0])`],
    [`${ASYNC}for x in ‸fetch() {}`],
    [`${ASYNC}if ‸fetch() {}`],
    [`${ASYNC}‸fetch()`],
    ["from lib import load\nprint(1 + ‸load())"],
    ['print(upper(‸async_read_file("a")))'],
    ["‸async_sleep(5)"],
  ],
  "unsupported-builtin": [['‸ai_chat("hello")']],
};

describe.each(Object.keys(MISTAKES))("%s", (code) => {
  test.for(MISTAKES[code])("%s", async ([marked, advice = ""]) => {
    const found = await serviceWith({ ...OTHERS, [MAIN]: marked.replace("‸", "") }).diagnostics(MAIN);
    expect(found).toMatchObject([{ severity: "warning", code, start: marked.indexOf("‸") }]);
    expect(`${found[0].message} ${found[0].help}`).toContain(advice);
  });
});

/** Each is close to a mistake, and runs. */
const SOUND = [
  "print(later())\nfunc later() { return 1 }",
  "func f() { return late }\nlate := 1\nf()",
  "func f() { if true { x := 1 }\n return x }\nf()",
  "try { let kept := 1 } except e { print(e) }\nprint(kept)",
  "for i in 2 { last := i }\nprint(last)",
  "if true { shared := 1 }\nfunc f() { return shared }\nf()",
  "for i in 2 { if i > 0 { print(previous) }\n previous := i }",
  'd := {"a": 1}\nkeys := keys(d)\nfunc f() { len := len([1])\n return len }\nf()',
  "func len(a, b) { return a }\nlen(1, 2)",
  "f := func(a) {}\nf = func() {}\nf()",
  'x := 1\nx = "a"\nprint(upper(x))',
  'x := null\nfunc set() { x = "a" }\nset()\nprint(upper(x))',
  "x := 1\nx += 0.5\nprint(sqrt(x), sqrt(4))",
  'func maybe(b) { if b { return 1 }\n return "a" }\nprint(upper(maybe(false)))',
  "struct P { x: int\n func get_x() { return x + self.x } }\nP { x: 1 }.get_x()",
  "struct P { x: int\n func with(self, x) { self.x = x\n return self } }\nprint(P { x: 1 }.with(2))",
  "struct S { n: int\n func push(self, x) { print(x) } }\nfunc f(s) { s.push(1) }\nf(S { n: 1 })",
  'd := {"remove": func(k) { print(k) }}\nd.remove("a")',
  "print(Undeclared { a: 1 }.a, Any::Thing)",
  'd := {"a": 1}\nprint(d.b, [1].map(str).collect())',
  'func put(d) { d["k"] = 1\n return d }\nput({})',
  "func sums(a) { for i in 2 { print(a[0])\n a[0] += 1 } }\nsums([1])",
  'func f(d) { show := func() { print(d) }\n d["k"] = 1\n show() }\nf({})',
  'func f(d) { d["a"] = 1\n d["b"] = d["a"]\n return d["b"] }\nf({})',
  "count := 0\nfunc up() { count := count + 1 }\nfunc reset() { count = 0 }\nup()",
  "func f() { result := 1\n return result }\nlet result := f()",
  "func f() { _ := 1 }\n_ := f()\nf()",
  "let a := 1\nif true { let a := 2 }\nfunc f() { mut a := 1\n a = 2 }",
  `${ASYNC}pending := fetch()\nprint(await pending, await promise_all([fetch()]))`,
  'async func log() { print("a") }\nlog()',
  'map([1], print)\ntry { split("a", "") } except e {}',
  'test_setup { let base := 1\n n := 0 }\ntest_teardown { print(n, made) }\ntest "a" { made := base }\ntest_group "g" { test "b" { made := n } }',
  "match Some(1) { case Some(v) if v > 0: { print(v) } case n if true: { print(n) } }",
  "func f() { r := [1]\n r[0] = 2\n return r }\nlet r := f()",
  "# scruff-ignore\nfunc f() { return host_value }\nfunc g() { return other } # scruff-ignore: undefined-name",
];

test.for(SOUND)("nothing is wrong with %s", async (source) => {
  expect(await marksIn(source)).toEqual([]);
  expect((await runScript(source)).error).toBeUndefined();
});

test.for([
  'extern "native" let host\nhost.anything(1)',
  "import m\nm.untyped(1, 2, 3)",
  "func resize(shape) { shape.radius = 2 }",
  "import m\nstruct S { read: int }\nfunc f(file) { file.read = 1 }",
  "from ring import anything\nexport anything\nanything(1)",
])("what is not known is let be: %s", async (source) => expect(await marksIn(source, OTHERS)).toEqual([]));

test("a comment silences only the codes that it names, and a string silences none", async () => {
  expect(await marksIn('len(a, 1) # scruff-ignore: argument-count\nprint(b, "# scruff-ignore")')).toEqual([
    "1: undefined-name: a",
    "2: undefined-name: b",
  ]);
});

test("chains that are longer than the stack is deep", async () => {
  const aliases = Array.from({ length: 20_000 }, (_, i) => `v${i + 1} := v${i}`).join("\n");
  expect(
    await marksIn(`v0 := "a"${' + "b"'.repeat(50_000)}\n${aliases}\nprint(upper(v20000), nope)`),
  ).toEqual(["20002: undefined-name: nope"]);
});
