// Patterns that turn quadratic when a copy or a scan hides in them.
import { RuntimeBuilder } from "scruff";
import { medianMs } from "./timing.js";

const READER = "func last(items) { return items[len(items) - 1] }\n";
const PATTERNS = {
  "a = push(a, x)": "mut a := []\nfor i in range(n) { a = push(a, i) }\nreturn len(a)",
  "a = a.push(x)": "mut a := []\nfor i in range(n) { a = a.push(i) }\nreturn len(a)",
  "a[i] = x": "mut a := range(n)\nfor i in range(n) { a[i] = 1 }\nreturn sum(a)",
  "push, and pass to a reader": "mut a := []\nfor i in range(n) { a = push(a, i)\nlast(a) }\nreturn len(a)",
  "a[i] = x, and pass to a reader": "mut a := range(n)\nfor i in range(n) { a[i] = last(a) }\nreturn len(a)",
  "push in a closure, and pass to a reader":
    "mut a := []\nadd := func(x) { a = push(a, x)\nreturn last(a) }\nfor i in range(n) { add(i) }\nreturn len(a)",
  'd["xs"] = push(d["xs"], x)':
    'mut d := {"xs": []}\nfor i in range(n) { d["xs"] = push(d["xs"], i) }\nreturn len(d["xs"])',
  "filling a dict":
    'mut d := {}\nfor i in range(n) { if !has_key(d, "k${i}") { d["k${i}"] = i } }\nreturn len(d)',
  "appending while reading the length": 'mut s := ""\nwhile len(s) < n { s = s + "😀" }\nreturn len(s)',
  "scanning emoji by index":
    'let s := repeat("a😀", n / 2)\nmut seen := 0\nfor i in range(len(s)) { if s[i] == substring(s, i, i + 1) { seen += 1 } }\nreturn seen',
};
const SMALL = 50_000;

export async function measure() {
  const runtime = await new RuntimeBuilder().withLimits({ timeoutMs: 60_000, maxMemoryMb: Infinity }).build();
  const rows = [];
  for (const [name, body] of Object.entries(PATTERNS)) {
    await runtime.run(`${READER}func pattern(n) {\n${body}\n}`);
    const time = (n) =>
      medianMs(7, async () => {
        if ((await runtime.call("pattern", [n])) !== n) throw new Error(`Wrong result for ${name}`);
      });
    const large = await time(10 * SMALL);
    rows.push({
      measure: `Ten times the size: \`${name}\``,
      value: large / (await time(SMALL)),
      unit: "times",
      target: "about 10",
    });
  }
  return rows;
}
