// Installs the packed tarball outside the checkout, and uses it as a newcomer would.
import { existsSync, lstatSync, mkdtempSync, readdirSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { attempt, installPacked, run, tool, write } from "./project.js";

const scratch = mkdtempSync(join(tmpdir(), "scruff-install-"));
const project = join(scratch, "my prôject");

const node = (...args) => run(process.execPath, args, project);
const SCRUFF = ["exec", "--no", "--", "scruff"];
const scruff = (...args) => run("npm", [...SCRUFF, ...args], project);

beforeAll(() => installPacked(project));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

test("it is under 40 MB, without the compilers", () => {
  const modules = join(project, "node_modules");
  const sizes = readdirSync(modules, { recursive: true }).map((path) => lstatSync(join(modules, path)).size);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(40_000_000);
  expect(["assemblyscript", "@yowasp"].filter((name) => existsSync(join(modules, name)))).toEqual([]);
});

test("a script uses a bundled module, packages, the I/O thread and the large stack", () => {
  write(project, {
    "main.ruff": `import hash
      func depth(n) { if n == 0 { return 0 } return 1 + depth(n - 1) }
      print(hash.crc32("123456789"), parse_yaml("a: 1"), depth(5000))
      print(db_query(db_connect("sqlite", ":memory:"), "select 1 + 1 as two"))
      print(trim(spawn_process(["node", "-p", "6 * 7"]).stdout))`,
  });
  expect(scruff("run", "main.ruff")).toBe('3421780262 {"a": 1} 5000\n[{"two": 2}]\n42\n');
});

test("a package that has gone missing is named", () => {
  const yaml = join(project, "node_modules/yaml");
  renameSync(yaml, `${yaml}-gone`);
  const { stderr } = attempt("npm", [...SCRUFF, "-e", 'parse_yaml("a")'], project);
  renameSync(`${yaml}-gone`, yaml);
  expect(stderr).toContain("Part of Scruff could not be loaded: yaml. Install Scruff again");
});

const APP = `import { RuntimeBuilder } from "scruff";
  const runtime = await new RuntimeBuilder().withNative("base", 40).build();
  console.log(await runtime.run('import text\\nreturn base + text.distance("ab", "cd")'));`;

test("Node imports it", () => {
  write(project, { "app.js": APP });
  expect(node("app.js")).toBe("42\n");
});

test.for([
  ["nodenext", "nodenext"],
  ["esnext", "bundler"],
])("it has types under module %s and resolution %s", ([module, moduleResolution]) => {
  write(project, {
    "app.ts": `${APP}
      export { createTestRuntime } from "scruff/testing";
      export * as toolchain from "scruff/toolchain";
      // @ts-expect-error A limit is a number.
      new RuntimeBuilder().withLimits({ fuel: "much" });`,
    "tsconfig.json": {
      files: ["app.ts"],
      compilerOptions: { module, moduleResolution, target: "es2022", strict: true, noEmit: true, types: [] },
    },
  });
  expect(node(tool("typescript/bin/tsc"))).toBe("");
});

test("a new module builds once the compiler is added", () => {
  scruff("module", "new", "adder", "--lang", "as");
  expect(attempt("npm", [...SCRUFF, "module", "build", "adder"], project).stderr).toContain(
    "npm install --save-dev assemblyscript",
  );
  symlinkSync(tool("assemblyscript"), join(project, "node_modules/assemblyscript"), "junction");
  scruff("module", "build", "adder");
  expect(scruff("-e", "import adder; print(adder.add(10, 20))")).toBe("30\n");
  expect(scruff("test", "adder")).toContain("1 passed, 0 failed");
});
