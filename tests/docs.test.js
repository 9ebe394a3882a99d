import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { expectationsOf, linesOf } from "./support/cases.js";
import { folderWith, ROOT, runCli } from "./support/run.js";

const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
/** Their scripts need the modules or host code beside them, and run with those. */
const TESTED_ELSEWHERE = ["README.md", "docs/modules.md", "docs/embedding.md"];

const read = (page) => readFileSync(join(ROOT, page), "utf8");
const blocks = (page, language) =>
  Array.from(
    read(page).matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, "gms")),
    (match) => match[1],
  );

async function expectToPrintItsMarks(source, cwd) {
  const { stdout, stderr, status } = await runCli(["-e", source], { cwd });
  expect({ lines: linesOf(stdout), stderr, status }).toEqual({
    lines: expectationsOf(source).lines,
    stderr: "",
    status: 0,
  });
}

describe.each(PAGES)("%s", (page) => {
  const scripts = TESTED_ELSEWHERE.includes(page) ? [] : blocks(page, "ruff");
  for (const [i, source] of scripts.entries())
    test(`script ${i + 1} prints what it says`, () => expectToPrintItsMarks(source, folderWith()));

  test("links lead somewhere", () => {
    const anchorsOf = (path) =>
      Array.from(readFileSync(path, "utf8").matchAll(/^#+ (.*)/gm), ([, title]) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, "")
          .replaceAll(" ", "-"),
      );
    const prose = read(page).replace(/```.*?```|`[^`\n]*`/gs, "");
    const broken = Array.from(prose.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)).filter(
      ([, file, anchor]) => {
        const target = file ? join(ROOT, dirname(page), file) : join(ROOT, page);
        return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor.replace(/-\d$/, "")));
      },
    );
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});

test("the README's module builds, and its script and embedding run", async () => {
  const cwd = folderWith({ "geo.ts": blocks("README.md", "ts")[0] });
  expect(await runCli(["module", "build", "geo.ts"], { cwd })).toMatchObject({ status: 0 });
  await expectToPrintItsMarks(blocks("README.md", "ruff")[0], cwd);

  const [embedding] = blocks("README.md", "js");
  const logged = [];
  const body = embedding.replace(/^import (.*) from "scruff";/, "const $1 = scruff;");
  await new (async () => {}).constructor("scruff", "console", body)(await import("scruff"), {
    log: (value) => logged.push(String(value)),
  });
  expect(logged).toEqual(Array.from(embedding.matchAll(/console\.log.*\/\/ (.*)/g), (match) => match[1]));
});
