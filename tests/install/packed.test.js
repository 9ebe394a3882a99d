// Installs the packed tarball outside the checkout, and uses it as a newcomer would.
import { spawnSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { ROOT } from "../support/run.js";

const scratch = mkdtempSync(join(tmpdir(), "scruff-install-"));
const project = join(scratch, "my prôject");
const readJson = (name) => JSON.parse(readFileSync(join(ROOT, name), "utf8"));
const tool = (path) => join(ROOT, "node_modules", path);

function write(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), typeof content === "string" ? content : JSON.stringify(content));
  }
}

function attempt(command, args, cwd = project) {
  // What `npm test` says about the checkout must not reach the project's own npm.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(package|config_local_prefix)/.test(name)),
  );
  const shell = command === "npm" && process.platform === "win32";
  return spawnSync(command, args, { cwd, env, shell, encoding: "utf8", timeout: 280_000 });
}

function run(command, args, cwd) {
  const { stdout, stderr, status } = attempt(command, args, cwd);
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

const node = (...args) => run(process.execPath, args);
const SCRUFF = ["exec", "--no", "--", "scruff"];
const scruff = (...args) => run("npm", [...SCRUFF, ...args]);

/** From a copy without scripts, since `prepare` would rebuild dist/ under the other tests. */
function pack() {
  const copy = join(scratch, "checkout");
  const manifest = { ...readJson("package.json"), scripts: {} };
  for (const top of new Set(manifest.files.map((pattern) => pattern.split("/")[0]))) {
    cpSync(join(ROOT, top), join(copy, top), { recursive: true });
  }
  write(copy, { "package.json": manifest });
  run("npm", ["pack", "--pack-destination=.."], copy);
  return `file:../scruff-${manifest.version}.tgz`;
}

beforeAll(() => {
  const dependencies = { scruff: pack() };
  // The checkout's own versions are in npm's cache already, so the install needs no network.
  const locked = Object.entries(readJson("package-lock.json").packages).filter(([, { dev }]) => !dev);
  write(project, {
    "package.json": { private: true, type: "module", dependencies },
    "package-lock.json": { lockfileVersion: 3, packages: { ...Object.fromEntries(locked), "": {} } },
  });
  run("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund"]);
});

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

test("Vite builds a page with it, with no configuration", () => {
  write(project, { "page.js": APP, "index.html": '<script type="module" src="/page.js"></script>' });
  node(tool("vite/bin/vite.js"), "build");
  const assets = join(project, "dist/assets");
  const scripts = readdirSync(assets).filter((name) => name.endsWith(".js"));
  expect(scripts.some((name) => readFileSync(join(assets, name), "utf8").includes("withNative"))).toBe(true);
});

test("a new module builds once the compiler is added", () => {
  scruff("module", "new", "adder", "--lang", "as");
  expect(attempt("npm", [...SCRUFF, "module", "build", "adder"]).stderr).toContain(
    "npm install --save-dev assemblyscript",
  );
  symlinkSync(tool("assemblyscript"), join(project, "node_modules/assemblyscript"), "junction");
  scruff("module", "build", "adder");
  expect(scruff("-e", "import adder; print(adder.add(10, 20))")).toBe("30\n");
  expect(scruff("test", "adder")).toContain("1 passed, 0 failed");
});
