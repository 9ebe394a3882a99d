import { execFile } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { expectationsOf, linesOf } from "../support/cases.js";
import { folderWith, ROOT, runCli } from "../support/run.js";

const MANUAL = ["embedding", "tenants"]
  .map((page) => readFileSync(join(ROOT, `docs/${page}.md`), "utf8"))
  .join("");

async function node(...args) {
  const running = promisify(execFile)(process.execPath, args, { cwd: ROOT });
  return (await running.catch(({ stdout, stderr }) => expect.fail(stdout + stderr))).stdout;
}

test("the example application carries on when extensions misbehave", async () => {
  expect(linesOf(await node("examples/embedding/app.js"))).toEqual([
    "hoarder: turned off (MEMORY_LIMIT)",
    ...["snoop", "spelling", "spinner", "word-count"].map((name) => `${name}: loaded`),
    "",
    '"The quick brown fox"',
    "  snoop: turned off (PERMISSION_DENIED)",
    "  spelling: no mistakes",
    "  spinner: turned off (FUEL_LIMIT)",
    "  word-count: 4 words, 4 so far",
    "",
    '"Walk teh dog"',
    "  spelling: 'teh' may be 'the'",
    "  word-count: 3 words, 7 so far",
  ]);
});

test("the natives example and the tour run", async () => {
  expect(await node("examples/embedding/natives.js")).toBe("Running in Node\nWOOF!\n");
  const tour = join(ROOT, "examples/tour.ruff");
  expect(linesOf((await runCli(["run", tour])).stdout)).toEqual(
    expectationsOf(readFileSync(tour, "utf8")).lines,
  );
});

test.for(Array.from(MANUAL.matchAll(/```js\n(import[^]*?)```/g), ([, code], i) => [i + 1, code]))(
  "the manual's program %i prints what it says",
  async ([, code]) => {
    const expected = Array.from(code.matchAll(/console\.log\(.*\); \/\/ (.*)/g), ([, line]) => line);
    expect(expected).not.toEqual([]);
    expect(linesOf(await node("--input-type=module", "-e", code))).toEqual(expected);
  },
);

test("the declarations check in a project that has no other types", async () => {
  const compilerOptions = { strict: true, noEmit: true, module: "NodeNext", target: "ES2022", types: [] };
  const project = folderWith({
    "tsconfig.json": JSON.stringify({ compilerOptions }),
    "main.mts": `import { RuntimeBuilder, ScruffError, type ErrorKind, type Sandbox } from "scruff";
      import { createTestRuntime } from "scruff/testing";
      import { buildModule } from "scruff/toolchain";
      const sandbox: Sandbox = await new RuntimeBuilder().withGrants({ "fs-read": ["data"] }).buildSandbox();
      const kind: ErrorKind = new ScruffError("no").kind;
      const output: string = (await createTestRuntime()).output;
      const wasm: Uint8Array | undefined = (await buildModule({ name: "m", files: {} })).wasm;
      interface Shop { price(item: string): number }
      const shop: Shop = { price: () => 1 };
      const options: import("scruff").CallOptions = { limits: { cpuMs: 5 }, context: shop };
      await using pool = await new RuntimeBuilder().withModule("shop", shop).withNatives(shop).buildPool();
      const total: number = await pool.call<number>("total", [], options);
      // @ts-expect-error
      new RuntimeBuilder().withLimits({ timeout: 1 });`,
  });
  for (const path of ["package.json", "dist/types"])
    cpSync(join(ROOT, path), join(project, "node_modules/scruff", path), { recursive: true });
  expect(await node("node_modules/typescript/bin/tsc", "-p", project)).toBe("");
});
