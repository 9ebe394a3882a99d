import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parseAndOutline, parseByOutline } from "../../runtime/syntax/outline.js";
import { Source } from "../../runtime/syntax/source.js";
import { randomProgram } from "../engine/random/programs.js";
import { listCases } from "../support/cases.js";
import { folderWith, runCli } from "../support/run.js";

const PADDING = `# ${"x".repeat(4000)}\n`;
const program = (word) =>
  `${PADDING}func unused() { return 1 }\nfunc greet() { print(to_upper("${word}"))  1 / 0 }\ngreet()`;

function setUp() {
  const cwd = folderWith({ "a.ruff": program("one") });
  const cache = join(cwd, "cache");
  const run = (env) => runCli(["run", "a.ruff"], { cwd, env: { SCRUFF_CACHE: cache, ...env } });
  return { cwd, cache, run };
}

test("a text read by its outline has the tree that it had at first", () => {
  const texts = [
    ...listCases()
      .filter(({ status }) => status !== 3)
      .map(({ source }) => source),
    ...[1, 2, 3, 4].map(randomProgram),
  ];
  let skipped = 0;
  for (const text of texts) {
    const source = new Source("a", text);
    const { tree, outline } = parseAndOutline(source);
    expect(parseByOutline(source, outline)).toEqual(tree);
    skipped += outline.bodies.length;
  }
  expect(skipped).toBeGreaterThan(200);
});

test("a second run gives the same output and the same place for an error", async () => {
  const { cache, run } = setUp();
  const first = await run();
  expect(first).toMatchObject({ stdout: "ONE\n", stderr: expect.stringContaining("a.ruff:3:42"), status: 4 });
  expect(readdirSync(cache)).toHaveLength(1);
  expect(await run()).toEqual(first);
});

test("an edit of the same length is seen, and so is a syntax error in a function that never runs", async () => {
  const { cwd, run } = setUp();
  await run();
  writeFileSync(join(cwd, "a.ruff"), program("two"));
  expect((await run()).stdout).toBe("TWO\n");
  writeFileSync(join(cwd, "a.ruff"), program("two").replace("return 1", "return )"));
  expect(await run()).toMatchObject({ stdout: "", status: 3 });
});

test("an entry that is damaged, or a cache that cannot be written, changes nothing", async () => {
  const { cwd, cache, run } = setUp();
  const first = await run();
  const path = join(cache, readdirSync(cache)[0]);
  const whole = readFileSync(path, "utf8");
  for (const damaged of ["", whole.slice(0, -9), whole.replace("[[4", "[[3")]) {
    writeFileSync(path, damaged);
    expect(await run()).toEqual(first);
    expect(readFileSync(path, "utf8")).toBe(whole);
  }
  expect(await run({ SCRUFF_CACHE: join(cwd, "a.ruff", "below") })).toEqual(first);
  expect(await run({ SCRUFF_CACHE: "" })).toEqual(first);
  expect(readdirSync(cwd).sort()).toEqual(["a.ruff", "cache"]);
});
