import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join, relative } from "node:path";
import { buildModule } from "scruff/toolchain";
import { beforeAll, expect, test, vi } from "vitest";
import { folderWith } from "../support/run.js";
import { runModule, withModule } from "./run.js";
import { moduleOf, result } from "./wat.js";

const MISSING = "No such file or directory";
const DENIED = "Permission denied";
const ALL = { "fs-read": true, "fs-write": true, "fs-delete": true, "env-read": true };
let wasm;

beforeAll(async () => {
  const built = await buildModule({
    name: "m",
    files: { "m.c": readFileSync(new URL("system.c", import.meta.url)) },
  });
  expect(built.diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  wasm = built.wasm;
});

/** Gives the results of the calls, each written as [function, ...arguments]. */
function calls(list, settings) {
  const texts = list.map(
    ([name, ...args]) => `m.${name}(${args.map((one) => JSON.stringify(one)).join(", ")})`,
  );
  return runModule(wasm, `return [${texts.join(", ")}]`, settings);
}

/** Checks rows of [call, result]. */
async function expectCalls(rows, settings) {
  const results = await calls(
    rows.map(([call]) => call),
    settings,
  );
  expect(rows.map(([call], i) => [call, results[i]])).toEqual(rows);
}

test("output is in order with the script's, even a byte at a time", async () => {
  const { stdout, stderr } = await withModule(
    wasm,
    'print(1)\nm.print("two ")\nprint(3)\nm.say("é😀\\n", 1)\nm.say("x", 2)',
  );
  expect([stdout, stderr]).toEqual(["1\ntwo 3\né😀\n", "x"]);
});

test("output counts against the output limit", async () => {
  const script = 'm.print(repeat("x", 5000))';
  await expect(runModule(wasm, script, { limits: { maxOutputBytes: 1000 } })).rejects.toMatchObject({
    kind: "OUTPUT_LIMIT",
  });
});

test("clocks, sleep and randomness need no grant", async () => {
  const [now, slept, first, second] = await calls([["now"], ["nap", 30], ["entropy"], ["entropy"]]);
  expect(Math.abs(now - Date.now() / 1000)).toBeLessThan(60);
  expect(slept).toBeGreaterThanOrEqual(29.9);
  expect(first).not.toEqual(second);
});

test("private files behave as POSIX says", () =>
  expectCalls([
    [["get", "a"], MISSING],
    [["put", "a", "w", "hello"], "ok"],
    [["put", "/a", "r+", "XY", 1], "ok"],
    [["put", "./a", "a", "!"], "ok"],
    [["put", "a", "r+", "z", 8], "ok"],
    [["get", "../a"], "hXYlo!\0\0z"],
    [["put", "a", "wx", ""], "File exists"],
    [["put", "d/b", "w", ""], MISSING],
    [["make_folder", "d"], "ok"],
    [["move", "a", "d/b"], "ok"],
    [["size", "d/b"], 9],
    [["put", "d/b", "w", "x"], "ok"],
    [["get", "d/b"], "x"],
    [["erase", "d"], "Directory not empty"],
    [["erase", "d/b"], "ok"],
    [["erase", "d"], "ok"],
    [["use_removed", 0], "kept"],
    [["make_link", "/etc", "l"], "Not supported"],
  ]));

test("a long listing is whole, and removed files give their memory back", async () => {
  const script = `for i in range(500) { m.put("a file with a long name \${i}", "w", "") }
    for i in range(50) { m.use_removed(500000) }
    return m.count_entries(".")`;
  expect(await runModule(wasm, script, { limits: { maxMemoryMb: 8 } })).toBe(500);
});

test("exit is a fault, and takes the private files with it", async () => {
  const script = 'm.put("a", "w", "x")\ntry { m.quit(3) } except e { return [e.kind, e.code, m.get("a")] }';
  expect(await runModule(wasm, script)).toEqual(["MODULE_FAULT", 3, MISSING]);
});

test("without grants, a trusted script's module sees nothing of the host", async () => {
  const folder = folderWith({ secret: "s" });
  vi.stubEnv("SCRUFF_TEST_A", "a");
  const rows = [
    [["get", join(folder, "secret")], MISSING],
    [["put", join(folder, "new"), "w", ""], MISSING],
    [["variable", "SCRUFF_TEST_A"], null],
  ];
  await expectCalls(rows, { grants: ALL });
  await expectCalls(rows, { options: { grants: ALL } });
  expect(readdirSync(folder)).toEqual(["secret"]);
});

test("a granted folder is the host's, and holds against .. and links", async () => {
  const folder = folderWith({ "data/in": "in", "out/old": "old", secret: "s" });
  const [data, out, secret] = ["data", "out", "secret"].map((name) => join(folder, name));
  symlinkSync(secret, join(data, "link"));
  symlinkSync(join(folder, "planted"), join(out, "dangling"));
  symlinkSync(join(out, "old"), join(folder, "inward"));
  const grants = { "fs-read": [data], "fs-write": [out], "fs-delete": [out] };
  await expectCalls(
    [
      [["get", `${data}/in`], "in"],
      [["get", relative(".", `${data}/in`)], "in"],
      [["count_entries", data], 1],
      [["get", `${data}/../secret`], MISSING],
      [["get", `${data}/link`], MISSING],
      [["put", `${data}/in`, "w", "x"], DENIED],
      [["put", `${data}/in`, "r+", "x"], DENIED],
      [["erase", `${data}/in`], DENIED],
      [["move", `${data}/in`, `${out}/in`], DENIED],
      [["put", `${out}/new`, "w", "new"], "ok"],
      [["get", `${out}/old`], DENIED],
      [["count_entries", out], DENIED],
      [["put", `${out}/dangling`, "w", "x"], MISSING],
      [["erase", `${folder}/inward`], DENIED],
      [["erase", `${out}/old`], "ok"],
      [["put", "private", "w", "p"], "ok"],
      [["move", "private", `${out}/moved`], "Cross-device link"],
      [["open_all", `${data}/in`], 252],
    ],
    { grants: ALL, options: { grants } },
  );
  expect(readdirSync(folder).sort()).toEqual(["data", "inward", "out", "secret"]);
  expect([`${data}/in`, `${out}/new`].map((path) => readFileSync(path, "utf8"))).toEqual(["in", "new"]);
});

test("a module's grants never exceed the script's", async () => {
  const folder = folderWith({ "data/in": "in", secret: "s" });
  for (const name of ["A", "B", "C"]) vi.stubEnv(`SCRUFF_TEST_${name}`, name);
  await expectCalls(
    [
      [["get", join(folder, "data/in")], "in"],
      [["get", join(folder, "secret")], MISSING],
      [["variable", "SCRUFF_TEST_A"], null],
      [["variable", "SCRUFF_TEST_B"], "B"],
      [["variable", "SCRUFF_TEST_C"], null],
    ],
    {
      grants: { "fs-read": [join(folder, "data")], "env-read": ["SCRUFF_TEST_A", "SCRUFF_TEST_B"] },
      options: { grants: { "fs-read": true, "env-read": ["SCRUFF_TEST_B", "SCRUFF_TEST_C"] } },
    },
  );
});

test("a bad address or descriptor is an error number, not a fault", async () => {
  const imports =
    '(import "wasi_snapshot_preview1" "fd_write" (func $write (param i32 i32 i32 i32) (result i32)))';
  const write = (fd, vectors) =>
    result(2, 0, `(call $write (i32.const ${fd}) (i32.const ${vectors}) (i32.const 1) (i32.const 0))`);
  const raw = moduleOf({ imports, functions: { address: write(1, -4), descriptor: write(-1, 0) } });
  expect(await runModule(raw, "return [m.address(), m.descriptor()]")).toEqual([21, 8]);
});
