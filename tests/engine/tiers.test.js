// Most test scripts are too brief to get hot, so here they meet each tier at once.
import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { CASE_GRANTS, linesOf, listCases } from "../support/cases.js";
import { ORACLE, runInTier, TIERS } from "./tiers.js";

const GROWTH = new URL("../bench/growth/", import.meta.url);
const CASES = listCases().filter(({ portable, errors, status }) => portable && errors.length + status === 0);

const DEEP = `
func down(n) { if n == 0 { return 0 }; return 1 + down(n - 1) }
for i in range(100) { down(5) }
print(down(9990))
try { down(20000) } except error { print(error.kind) }`;

const LOCALS = Array.from({ length: 150 }, (_, i) => `v${i}`);
const wideStep = (call) =>
  `${LOCALS.map((name) => `let ${name} := [n]`).join("\n")}\ntotal = ${call} + len([${LOCALS}]) / 150`;
const DEEP_AND_WIDE = `
func plain(n) { if n == 0 { return 0 }; mut total := 0; ${wideStep("plain(n - 1)")}; return total }
func looped(n) { mut total := 0; for i in range(min(n, 1)) { ${wideStep("looped(n - 1)")} }; return total }
func* lazy(n) { mut total := 0; if n > 0 { for below in lazy(n - 1) { ${wideStep("below")} } }; yield total }
for i in range(30) { plain(3); looped(3); lazy(3).collect() }
print(plain(1500), looped(1500), lazy(1500).collect())`;

const WAITS_ANYWHERE = `
async func later(n) { await async_sleep(0); return n }
func helper(n) { return await later(n) }
func* numbers() { for i in range(12) { yield helper(i) } }
print(sum(map(range(12), func(n) { return 2 * helper(n) })), sum(numbers().collect()))`;

const FAILS_MIDWAY = `
func add(state, n) {
  state["items"] = push(state["items"], n)
  if n % 50 == 49 { throw("no") }
  return state
}
func fill() {
  mut state := {"items": []}
  for n in range(200) { try { state = add(state, n) } except error { } }
  print(len(state["items"]), state["items"][49])
}
fill()`;

const PROMISE_AS_CONDITION = `async func later() { return false }
func fill(gates) {
  mut items := []
  for gate in gates {
    try {
      more := push(items, 1)
      if gate { }
      items = more
    } except error { print(len(items), error.line) }
  }
}
fill(map(range(40), func(n) { if n % 20 == 19 { return later() } return channel() }))`;

const CHANGES_TYPE = `
func twice(x) { return x + x }
mut last := 1
for i in range(61) { last = twice(last) }
print(last, twice(0.25), twice("a"))
try { twice(twice(last)) } except error { print(error.kind) }`;

const HOARDS = `
func hoard() {
  mut rows := []
  loop { rows = push(rows, [len(rows), 1, 2]) }
}
hoard()`;

const NESTED_TURNS = `
mut steps := 0
func note() { steps += 1 }
func twice() { note(); note() }
func thrice() { twice(); note() }
loop { for i in range(5) { thrice(); twice() } }`;

describe.each(Object.entries(TIERS))("%s", (_, tier) => {
  test("the cases print what they expect", async () => {
    for (const { name, source, lines } of CASES) {
      const { output } = await runInTier(source, { ...tier, grants: CASE_GRANTS });
      expect(linesOf(output), name).toEqual(lines);
    }
  });

  test("fuel runs out at the very step, in inlined calls and at the end of a slice", async () => {
    for (let fuel = 4092; fuel < 4102; fuel++) {
      const { output, globals } = await runInTier(NESTED_TURNS, { ...ORACLE, limits: { fuel } });
      expect(await runInTier(NESTED_TURNS, { ...tier, runsOnce: false, limits: { fuel } })).toMatchObject({
        output,
        globals,
      });
    }
  });

  test.for([
    ["recursion goes to the full depth", DEEP, "9990\nSTACK_OVERFLOW\n"],
    ["so does that of functions with many variables", DEEP_AND_WIDE, "1500 1500 [1500]\n"],
    ["helpers, callbacks and generators can wait", WAITS_ANYWHERE, "132 66\n"],
    ["an error in mid-change leaves the caller's value as it was", FAILS_MIDWAY, "196 50\n"],
    ["so does a condition that fails, which has its place", PROMISE_AS_CONDITION, "19 7\n38 7\n"],
    ["hot code that meets other types goes on", CHANGES_TYPE, `${2n ** 61n} 0.5 aa\nARITHMETIC\n`],
  ])("%s", async ([, source, expected]) => {
    expect((await runInTier(source, { ...tier, grants: CASE_GRANTS })).output).toBe(expected);
  });

  test("the memory limit sees a hot function's variables", async () => {
    const { output } = await runInTier(HOARDS, { ...tier, limits: { maxMemoryMb: 4, fuel: 1e6 } });
    expect(output).toContain("memory limit of 4 MB");
  });
});

test("a literal that is handed on along countless paths does not hold up the optimiser", async () => {
  const moves = ["b = a", "c = b", "d = c", "e = d"].map((move) => `${move}\n`.repeat(200)).join("");
  const source = `func f() { a := [1, 2]\n${moves}return len(e) }\nt := 0\nfor i in 50 { t += f() }\nprint(t)`;
  expect((await runInTier(source, TIERS["optimised at once"])).output).toBe("100\n");
});

test.for(readdirSync(GROWTH))("%s prints the same with no copies as with all", async (name) => {
  const source = readFileSync(new URL(name, GROWTH), "utf8").replace("args()[0]", '"300"');
  const { output } = await runInTier(source, ORACLE);
  expect(output).not.toMatch(/error|false/);
  expect((await runInTier(source, {})).output).toBe(output);
});

test("precompiled code is found for each function and loop", async () => {
  const { output, found, missed } = await runInTier(FAILS_MIDWAY + DEEP, TIERS.precompiled);
  expect(output).toBe("196 50\n9990\nSTACK_OVERFLOW\n");
  expect(found.size).toBeGreaterThan(3);
  expect(missed.size).toBe(0);
});

test("precompiled code guesses types across calls, fields and items, and has a fallback", async () => {
  const program = (last) => `struct V { x  func op_add(self, o) { return V { x: self.x + o.x } } }
    func total(vs) { mut sum := V { x: 0.0 }  for v in vs { sum = sum + v }  return sum.x }
    func grow(n) { mut x := 1  for i in range(n) { x = x * 3 }  return x }
    for i in range(200) { total([V { x: 0.5 }, V { x: 1.0 }])  grow(${last}) }
    print(total([V { x: 0.5 }, V { x: 1.0 }]), grow(${last}))`;
  const small = await runInTier(program(5), TIERS.precompiled);
  expect(small.output).toBe("1.5 243\n");
  // A product that outgrows 53 bits was not foreseen, so other code is asked for.
  const large = await runInTier(program(39), TIERS.precompiled);
  expect(large.output).toBe(`1.5 ${3n ** 39n}\n`);
  expect(large.found.size).toBeGreaterThan(small.found.size);
  expect(small.missed.size + large.missed.size).toBe(0);
});
