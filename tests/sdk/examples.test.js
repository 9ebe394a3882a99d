import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { createTestRuntime } from "scruff/testing";
import { describe, expect, test } from "vitest";
import { folderWith, ROOT } from "../support/run.js";
import { CLANG, compileFile, compileSource, expectedOutput, has, node, scruff } from "./support.js";

const read = (path) => readFileSync(join(ROOT, path), "utf8");

async function expectScriptToPass(folder, file) {
  const expected = expectedOutput(readFileSync(join(folder, file), "utf8"));
  expect(expected).not.toBe("");
  expect(await scruff(folder, "run", file)).toEqual({ status: 0, stdout: expected, stderr: "" });
}

/** A copy in which `import "scruff"` works, as in a user's project. */
function projectFrom(path) {
  const folder = folderWith();
  if (path) cpSync(join(ROOT, path), folder, { recursive: true });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules/scruff"), "junction");
  return folder;
}

test("hello.ruff", () => expectScriptToPass(join(ROOT, "examples"), "hello.ruff"));

describe("examples/modules", () => {
  const rows = Array.from(read("examples/modules/README.md").matchAll(/^\| `(\w+)` .*`scruff (.*?)` +\|$/gm));

  test("has a row in its README for each folder", () => {
    const folders = readdirSync(join(ROOT, "examples/modules")).filter((name) => name !== "README.md");
    expect(rows.map(([, name]) => name).sort()).toEqual(folders);
  });

  test.for(rows.map(([, name, command]) => [name, command]))("%s", async ([name, command], { skip }) => {
    if (name === "stb" && !existsSync("/usr/include/stb") && process.env.CI !== "true") {
      console.warn("SKIPPED: the stb example needs /usr/include/stb (apt-get install libstb-dev)");
      skip();
    }
    const folder = projectFrom(`examples/modules/${name}`);
    // The playground's test builds the C++ example with the packaged Clang, which takes ten times as long.
    const compiler = name === "vortex" && has(CLANG) ? ["--clang", CLANG] : [];
    expect(await scruff(folder, ...command.split(" "), ...compiler)).toMatchObject({
      status: 0,
      stderr: expect.not.stringContaining("warning"),
    });
    await expectScriptToPass(folder, "main.ruff");
    if (name === "lovm2") expect(node(folder, "--test", "session.test.mjs").stdout).toContain("# pass 2");
  });
});

describe("examples/playground", () => {
  async function folderFor(script, source) {
    const wasm = await compileFile(`examples/playground/${source}`);
    return folderWith({
      "main.ruff": read(`examples/playground/${script}`),
      [source.replace(/\.\w+$/, ".wasm")]: wasm,
    });
  }

  test("picture.ruff returns a picture", async () => {
    const folder = await folderFor("picture.ruff", "fractal.ts");
    const runtime = await createTestRuntime(folder);
    const { width, height, rgba } = await runtime.run(read("examples/playground/picture.ruff"));
    expect([width, height, rgba.length]).toEqual([640, 400, 640 * 400 * 4]);
    expect(new Set(rgba).size).toBeGreaterThan(200);
  });

  test("timing.ruff gets the same answer both ways", async () => {
    const { stdout } = await scruff(await folderFor("timing.ruff", "primes.c"), "run", "main.ruff");
    expect(stdout).toMatch(/^script: 41538 primes in \d+ ms\nmodule: 41538 primes in \d+ ms\n$/);
  });

  test("runaway.ruff is stopped", async () => {
    const result = await scruff(
      await folderFor("runaway.ruff", "spin.ts"),
      "run",
      "--timeout-ms",
      "1000",
      "main.ruff",
    );
    expect(result).toEqual({
      status: 4,
      stdout: "Calling a function that never returns...\n",
      stderr: expect.stringContaining("time limit"),
    });
  });
});

describe("docs/modules.md", () => {
  const page = read("docs/modules.md");
  const files = new Map(
    Array.from(page.matchAll(/^```\w+\n((?:\/\/|#) (\w+\.\w+)\n[^]*?)^```/gm), ([, text, file]) => [
      file,
      text,
    ]),
  );

  test.each(["tally.c", "words.cpp"])("the guide's %s", async (file) => {
    const [name] = file.split(".");
    const wasm = await compileSource(file, files.get(file));
    await expectScriptToPass(
      folderWith({ [`${name}.wasm`]: wasm, "main.ruff": files.get(`${name}_test.ruff`) }),
      "main.ruff",
    );
  });

  test("compiling from JavaScript", () => {
    const folder = projectFrom();
    const [, program] = /^```js\n([^]*?)^```/m.exec(page);
    writeFileSync(join(folder, "main.mjs"), program);
    expect(node(folder, "main.mjs").stdout).toBe(`${/\/\/ expect: (.*)/.exec(program)[1]}\n`);
  });
});
