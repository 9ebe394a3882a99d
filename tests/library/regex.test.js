// Three engines share the searches, and must agree.
import fc from "fast-check";
import { expect, test } from "vitest";
import { Automaton } from "../../runtime/stdlib/regex/automaton.js";
import { Backtracker } from "../../runtime/stdlib/regex/backtracker.js";
import { parsePattern } from "../../runtime/stdlib/regex/parse.js";
import { sizeOf } from "../../runtime/stdlib/regex/tree.js";
import { fuzzing } from "../support/random.js";
import { applied } from "./support.js";

const { pattern } = fc.letrec((tie) => ({
  atom: fc.oneof(
    { maxDepth: 2 },
    fc.constantFrom(..."abéÉ😀.", "\\w", "\\W", "\\d", "[^a]", "[a-é]", "\\p{Lu}", "\\PL", "[^\\s\\d]"),
    fc
      .tuple(fc.constantFrom("", "?:", "?i:", "?s:"), tie("pattern"))
      .map(([kind, body]) => `(${kind}${body})`),
  ),
  // Each branch reads something, since engines differ on how often an empty turn repeats.
  branch: fc
    .tuple(
      fc.constantFrom("", "", "^", "(?m:^)", "(?-u:\\b)"),
      tie("atom"),
      tie("atom"),
      fc.constantFrom("", "*", "+?", "?", "{2}", "{0,2}?", "{2,}", "$"),
    )
    .map((parts) => parts.join("")),
  pattern: fc.array(tie("branch"), { minLength: 1, maxLength: 2 }).map((branches) => branches.join("|")),
}));
const text = fc.string({ unit: fc.constantFrom(..."aabAéÉ😀1 \n"), minLength: 4, maxLength: 12 });

test("a pattern matches the same with a branch that RE2 cannot run", async () => {
  const samples = fc.sample(fc.tuple(text, pattern), { seed: 11, numRuns: 300 });
  // RE2 takes a pattern over once it has had a long text.
  const warmUp = (extra) => `regex_match(repeat("aabAéÉ😀1 \\n", ${extra ? 0 : 5000}), x[1] + "${extra}")`;
  const replaced = (extra) =>
    applied(`[${warmUp(extra)}, regex_replace(x[0], x[1] + "${extra}", "<$0|$1|$2>")][1]`, samples);
  const expected = await replaced("");
  expect(expected.filter((result) => result.includes("<")).length).toBeGreaterThan(50);
  expect(await replaced("|[a&&b]")).toEqual(expected);
});

function backtrackerFor(source) {
  const tree = parsePattern(source);
  return Backtracker.of(tree, sizeOf(tree.root));
}

test("the backtracker finds in ASCII text what the automaton does", () => {
  const ascii = fc.string({ unit: fc.constantFrom(..."aabAkK1_ \n\r"), maxLength: 12 });
  const tail = fc.constantFrom("", "", "|", "(?m:$)", "\\B", "(b)?", "(?i:\u212a)", "(?R)(?m:$)", "[a&&b]*");
  const samples = fc.sample(fc.tuple(ascii, pattern, tail), fuzzing(400));
  let matches = 0;
  for (const [text, start, end] of samples) {
    const tree = parsePattern(start + end);
    const matcher = backtrackerFor(start + end)?.matcher(text);
    if (!matcher) continue;
    const automaton = new Automaton(tree);
    const label = JSON.stringify([text, start + end]);
    let from = 0;
    for (let places; (places = automaton.search(text, from)); matches++) {
      const groups = Array.from({ length: tree.groupCount + 1 }, (_, i) => i);
      expect([matcher.find(), matcher.start(), groups.map((i) => matcher.group(i))], label).toEqual([
        true,
        places[0],
        groups.map((i) => (places[2 * i] < 0 ? null : text.slice(places[2 * i], places[2 * i + 1]))),
      ]);
      from = Math.max(places[1], places[0] + 1);
    }
    expect(matcher.find(), label).toBe(false);
  }
  expect(matches).toBeGreaterThan(samples.length / 2);
});

test.for([
  ["[a-z]+", 100_000, true],
  ["^\\d+-\\d+-\\d+$", 100_000, true],
  ["\\w+(\\.\\w+)*@x", 60, true],
  ["\\s+$", 500, true],
  ["\\s+$", 5000, false],
  ["(a+)+$", 30, false],
  ["(?:a|a)*b", 30, false],
  ["(?:a|aa)+$", 60, false],
  ["(?:a?b?c){0}(?:a|a){25}b", 30, false],
  ["a*a*a*a*a*b", 60, false],
  [".*.*.*=", 200, false],
])("whether the backtracker may search for %s in %i characters", ([source, length, expected]) => {
  expect(backtrackerFor(source)?.affords(length) ?? false).toBe(expected);
});
