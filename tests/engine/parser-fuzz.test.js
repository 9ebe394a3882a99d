import { expect, test } from "vitest";
import { listCases } from "../support/cases.js";
import { fuzzSeeds, Random } from "../support/random.js";
import { runScript } from "../support/run.js";

const PIECES = /"[^"\n]*"|\w+|\s+|[^\w\s]+?/g;
const STRAY = [
  "(",
  ")",
  "{",
  "}",
  "[",
  "]",
  '"',
  "${",
  "\\",
  "...",
  "::",
  ":=",
  "?",
  "/*",
  "\0",
  "😀",
  "“",
  "func",
  "yield",
  "await",
  "1e999",
  "-",
  ".",
  ",",
];

function mutate(source, random, vocabulary) {
  const pieces = source.replace(/#.*/g, "").match(PIECES);
  random.times(3, () => {
    const at = random.below(pieces.length);
    const isWord = /^[\w"]/.test(pieces[at]);
    random.oneOf(
      () => pieces.splice(at, 1),
      () => pieces.splice(at, 0, random.pick(STRAY)),
      () => pieces.splice(at, 0, ...pieces.slice(random.below(pieces.length)).slice(0, 6)),
      ...Array(4).fill(() => isWord && (pieces[at] = random.pick(random.below(2) ? vocabulary : pieces))),
    );
  });
  return pieces.join("");
}

test("a damaged program gives a result or a clean error with a place", { timeout: 0 }, async () => {
  const sources = listCases()
    .filter(({ name, portable }) => portable && !/^(library|tasks)\//.test(name))
    .map(({ source }) => source);
  const vocabulary = [...new Set(sources.join(" ").replace(/#.*/g, "").match(/\w+/g))];
  const kinds = new Set();
  for (const seed of fuzzSeeds(1500)) {
    const random = new Random(seed);
    const source = mutate(random.pick(sources), random, vocabulary);
    const { error } = await runScript(source, (builder) =>
      builder.withLimits({ fuel: 20_000, timeoutMs: 500, maxCallDepth: 100 }),
    );
    kinds.add(error?.kind);
    if (!error) continue;
    expect(error.name, `seed ${seed}: ${source}`).toBe("ScruffError");
    expect(error.kind, `seed ${seed}: ${error.cause?.stack}\n${source}`).not.toBe("INTERNAL");
    expect(error.place, `seed ${seed}: ${error.message}\n${source}`).toBeDefined();
  }
  expect([...kinds]).toEqual(expect.arrayContaining([undefined, "SYNTAX", "LOOKUP_FAILED"]));
});
