// Two engines share the searches, and must agree.
import fc from "fast-check";
import { expect, test } from "vitest";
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
