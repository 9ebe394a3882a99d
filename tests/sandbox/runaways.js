// Scripts that try to hang, exhaust or crash their host. They need only the public API, so browsers run them too.
const DOUBLED = "a := [1]\nfor i in range(60) { a = [a, a] }\n";
const MEGABYTE = 'repeat("x", 1000000) + to_string(i)';

const endless = {
  "an empty loop": "loop { }",
  "a loop that catches": "loop { try { loop { } } except e { } }",
  "exponential recursion": "func f(n) { if n == 0 { return 0 } return f(n - 1) + f(n - 1) }\nf(100)",
  "recursion that catches its overflow": "func f() { try { f() } except e { f() } }\nf()",
  "a huge range": "for i in range(9000000000000000) { }",
  "a loop in a callback": "map([1], func(x) { loop { } })",
  "a loop in an operator": "struct S { func op_add(self, o) { loop { } } }\nS {} + 1",
  "a generator that is never enough":
    "func* g() { loop { yield 1 } }\ng().filter(func(x) { return false }).next()",
  "a loop in a task": "spawn { loop { } }",
  "tasks that pass a ball":
    "a := channel()\nb := channel()\nspawn { loop { b.send(a.receive()) } }\nloop { a.send(1)\nb.receive() }",
  "comparing a doubled array": `${DOUBLED}b := [a, a]\na == b[0]`,
  "comparing long strings": 'a := repeat("x", 9000000)\nb := repeat("x", 9000000)\nloop { if a == b { } }',
  "long keys": 'a := repeat("x", 4000000)\nd := {}\nd[a + "y"] = 1\nloop { d[a + "y"] }',
  "copying on every write": "a := range(1000000)\nloop { b := a\na[0] = 1 }",
  "sorting again and again": "a := reverse(range(200000))\nloop { sort(a) }",
};

const greedy = {
  "a growing array": "a := []\nloop { a = push(a, 1) }",
  "a growing dict": "d := {}\ni := 0\nloop { d[i] = i\ni += 1 }",
  "a doubling string": 's := "x"\nloop { s = s + s }',
  "a string grown by characters": 's := ""\nloop { s = s + "0123456789" }',
  "lazily joined strings":
    'big := repeat("x", 1000000)\nall := []\nfor i in range(100000) { s := big + to_string(i)\ns[0]\nall = push(all, s) }',
  "one huge string": 'repeat("x", 4000000000)',
  "one huge array": "range(4000000000)",
  "a doubling spread": "a := [1]\nloop { a = [...a, ...a] }",
  "a linked list in a local": "func f() { mut list := null\nloop { list = [list] } }\nf()",
  "a chain of closures":
    "func wrap(f) { return func() { return f } }\nfunc g() { mut f := null\nloop { f = wrap(f) } }\ng()",
  "locals down a recursion": `func f(i) { let big := ${MEGABYTE}\nf(i + 1)\nreturn big }\nf(0)`,
  "temporaries down a recursion": `func f(i) { return [${MEGABYTE}, f(i + 1)] }\nf(0)`,
  "the result of a map": `map(range(100000), func(i) { return ${MEGABYTE} })`,
  "paused generators": `func* g(i) { let big := ${MEGABYTE}\nyield 1\nyield big }\nall := []\nfor i in range(100000) { it := g(i)\nit.next()\nall = push(all, it) }`,
  "a collected generator": "func* g() { loop { yield [1, 2, 3] } }\ng().collect()",
  "paused tasks": `never := channel()\nasync func f(i) { let big := ${MEGABYTE}\nawait never.receive()\nreturn big }\nfor i in range(100000) { f(i) }`,
  "endless spawning": "loop { spawn { } }",
  "a full channel": `c := channel()\nfor i in range(100000) { c.send(${MEGABYTE}) }`,
  "straight-line code": Array.from({ length: 200 }, (_, i) => `v${i} := repeat("x", ${4000000 + i})`).join(
    "\n",
  ),
  "printing a doubled array": `${DOUBLED}print(a)`,
  "JSON of a doubled array": `${DOUBLED}to_json(a)`,
};

function limited(scripts, limits, kind, message) {
  return Object.entries(scripts).map(([name, script]) => ({
    name: `${name} (${message})`,
    script,
    limits,
    grants: { clock: true },
    expect: { kind, message },
  }));
}

export const runaways = [
  ...limited({ ...endless, "a long sleep": "sleep(100000)" }, { timeoutMs: 150 }, "TIME_LIMIT", "time limit"),
  ...limited(
    Object.fromEntries(Object.entries(endless).filter(([name]) => !name.includes("long"))),
    { fuel: 300_000, timeoutMs: 60_000 },
    "FUEL_LIMIT",
    "fuel limit",
  ),
  ...limited(greedy, { maxMemoryMb: 16, timeoutMs: 60_000 }, "MEMORY_LIMIT", "memory limit"),
  ...limited(
    { "a flood of output": 'loop { try { print("flood") } except e { } }' },
    { maxOutputBytes: 10_000 },
    "OUTPUT_LIMIT",
    "output limit",
  ),
  ...limited({ "endless recursion": "func f() { f() }\nf()" }, {}, "STACK_OVERFLOW", "call stack"),
  ...limited(
    { "endless recursion beneath a builtin": "each := map\nfunc f(x) { each([x], f) }\nf(0)" },
    {},
    "STACK_OVERFLOW",
    "call stack",
  ),
  ...limited(
    { "returning a doubled array": `${DOUBLED}return a` },
    {},
    "INVALID_ARGUMENT",
    "result size limit",
  ),
];
