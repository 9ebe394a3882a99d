import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { listBuiltins } from "scruff";
import { expect, test } from "vitest";
import { currentPage, PAGE } from "../../scripts/library-reference.js";
import { ROOT } from "../support/run.js";

const TESTS = join(ROOT, "tests");
const builtins = await listBuiltins();
const names = builtins.map(({ name }) => name);

test("every builtin of Kujo 1.0 exists, and no name is declared twice", () => {
  const wanted = readFileSync(join(TESTS, "library/kujo-builtins.txt"), "utf8").trim().split(/\s+/);
  expect(wanted).toHaveLength(345);
  expect(wanted.filter((name) => !names.includes(name))).toEqual([]);
  expect(names.filter((name, index) => names.indexOf(name) !== index)).toEqual([]);
});

test("some test calls each builtin", () => {
  const sources = readdirSync(TESTS, { recursive: true })
    .filter((path) => /\.(ruff|test\.js)$/.test(path))
    .map((path) => readFileSync(join(TESTS, path), "utf8"));
  const called = new Set(sources.join("\n").match(/(?<![.\w])\w+(?=\()/g));
  const untested = builtins.filter(({ name, category }) => category !== "Not supported" && !called.has(name));
  expect(untested.map(({ name }) => name)).toEqual([]);
});

test("docs/library.md is current; `node scripts/library-reference.js` rewrites it", async () => {
  expect(readFileSync(PAGE, "utf8")).toBe(await currentPage());
});
