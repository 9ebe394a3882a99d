import { spawn } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { CLI, folderWith, ROOT } from "../support/run.js";
import { node, scruff } from "./support.js";

const ONE = "export function one(): i32 { return 1; }";

test.each(["as", "c", "cpp"])("new and build give a module in %s that adds", async (language) => {
  const folder = join(folderWith({ "é dir/main.ruff": "import calc\nprint(calc.add(10, 20))" }), "é dir");
  expect((await scruff(folder, "module", "new", "calc", "--lang", language)).status).toBe(0);
  expect(readdirSync(join(folder, "calc"))).toEqual(
    expect.arrayContaining(["bin", "include", "lib", "calc.ruff"]),
  );
  const build = await scruff(folder, "module", "build", "calc");
  expect(build).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(join("calc", "bin", "calc.wasm")),
  });
  expect(build.stderr).not.toContain("warning");
  expect((await scruff(folder, "run", "main.ruff")).stdout).toBe("30\n");
  expect((await scruff(folder, "test", "calc")).status).toBe(0);
  expect((await scruff(folder, "module", "inspect", "calc")).stdout).toBe(
    "calc (ABI 1)\n\nFunctions:\n  add(a: int, b: int) -> int\n      Adds two ints.\n\nAccess: none\nWASI: no\n",
  );
});

test("a failed build shows the place, and keeps the last module", async () => {
  const folder = folderWith({
    "m/m.ts": "export function f(): i32 {\n\treturn oops;\n}",
    "m/bin/m.wasm": "old",
  });
  const { status, stderr } = await scruff(folder, "module", "build", "m");
  expect(status).toBe(1);
  expect(stderr).toContain(
    `${join("m", "m.ts")}:2:9: error: Cannot find name 'oops'.\n  \treturn oops;\n  \t       ^\n`,
  );
  expect(readFileSync(join(folder, "m/bin/m.wasm"), "utf8")).toBe("old");
  expect(JSON.parse((await scruff(folder, "module", "build", "m", "--json")).stdout)).toMatchObject({
    output: null,
    diagnostics: [{ file: "m.ts", line: 2, column: 9 }],
  });
});

test("a build that imports from outside the ABI is not a module", async () => {
  const folder = folderWith({
    "m.ts": "declare function alert(): void;\nexport function f(): void { alert(); }",
  });
  expect(await scruff(folder, "module", "build", "m.ts")).toMatchObject({
    status: 4,
    stderr: expect.stringContaining("alert"),
  });
  expect(existsSync(join(folder, "m.wasm"))).toBe(false);
});

test.each([
  ["", 2, "No command was given"],
  ["biuld", 2, "Did you mean 'build'?"],
  ["new", 2, "needs a name"],
  ["new my-module", 2, "could not import 'my-module'"],
  ["new while", 2, "keyword"],
  ["new m --lang cobol", 2, "Unknown language 'cobol'"],
  ["new m --lang", 2, "--lang needs a value"],
  ["new taken", 5, "already exists"],
  ["build --fast", 2, "Unknown flag '--fast'"],
  ["build a b", 2, "Unexpected argument 'b'"],
  ["build absent", 5, "Cannot read absent: No such file"],
  ["build taken", 1, "There is no .ts"],
  ["build taken/notes.txt", 2, "not a module's folder"],
  ["inspect", 2, "Name the module"],
  ["inspect absent.wasm", 5, "Cannot read absent.wasm"],
  ["inspect taken/notes.txt", 4, "notes.txt"],
])("module %s exits with %i", async (args, status, message) => {
  const result = await scruff(
    folderWith({ "taken/notes.txt": "hello" }),
    "module",
    ...args.split(" ").filter(Boolean),
  );
  expect(result).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(message) });
});

test.each(["", "new", "build", "inspect"])("module %s has --help", async (command) => {
  const { status, stdout } = await scruff(ROOT, "module", ...[command, "--help"].filter(Boolean));
  expect([status, stdout]).toEqual([0, expect.stringContaining(`Usage: scruff module ${command}`)]);
});

test("inspect knows the bundled modules", async () => {
  expect((await scruff(folderWith(), "module", "inspect", "hash")).stdout).toContain(
    "Xxh64: close, update, digest",
  );
});

test("--watch builds again after each change, however it is saved, and outlives an error", async () => {
  const folder = folderWith({ "m/m.ts": "oops" });
  const child = spawn(process.execPath, [CLI, "module", "build", "m", "--watch"], { cwd: folder });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  try {
    await vi.waitFor(() => expect(output).toMatch(/not built[^]*Watching/), 60_000);
    writeFileSync(join(folder, "m/m.ts"), ONE);
    await vi.waitFor(() => expect(output).toContain("Built"), 60_000);
    // Many editors save by renaming a new file over the old.
    for (const name of ["two", "three"]) {
      await vi.waitFor(() => expect(output).toMatch(/Watching.*\n$/), 60_000);
      output = "";
      writeFileSync(join(folder, "m/m.ts~"), ONE.replace("one", name));
      renameSync(join(folder, "m/m.ts~"), join(folder, "m/m.ts"));
      await vi.waitFor(() => expect(output).toContain("Built"), 60_000);
    }
  } finally {
    child.kill();
  }
  expect((await scruff(folder, "module", "inspect", "m")).stdout).toContain("three() -> int");
});

describe("a Scruff that was installed without the compilers", () => {
  const { devDependencies } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));

  function install() {
    const home = folderWith({ "package.json": readFileSync(join(ROOT, "package.json")) });
    cpSync(join(ROOT, "dist/node"), join(home, "dist/node"), { recursive: true });
    return join(home, "dist/node/cli.js");
  }

  test.each([
    ["m.ts", `assemblyscript@${/\d+\.\d+/.exec(devDependencies.assemblyscript)}`],
    ["m.c", `@yowasp/clang@${devDependencies["@yowasp/clang"]}`],
  ])("prints the command that installs the one for %s", (file, npmPackage) => {
    const { status, stderr } = node(folderWith({ [file]: "" }), install(), "module", "build", file);
    expect([status, stderr]).toEqual([1, expect.stringContaining(`npm install --save-dev ${npmPackage}\n`)]);
  });

  test("finds one in the user's project", () => {
    const project = folderWith({ "src/m/m.ts": ONE });
    mkdirSync(join(project, "node_modules"));
    symlinkSync(
      join(ROOT, "node_modules/assemblyscript"),
      join(project, "node_modules/assemblyscript"),
      "junction",
    );
    expect(node(folderWith(), install(), "module", "build", join(project, "src/m")).status).toBe(0);
  });
});
