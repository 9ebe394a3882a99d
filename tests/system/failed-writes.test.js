import { execFileSync, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { chmodSync, linkSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { CLI, folderWith } from "../support/run.js";
import { errorFrom, FILES, linesFrom, run } from "./support.js";

const BIG = randomBytes(300_000);
const SOURCES = {
  big: BIG,
  "big.zip": zipSync({ first: Uint8Array.of(1), "new/a": Uint8Array.of(2), old: BIG }),
};
const BYTES = 'read_binary_file("big")';
const TEXT = 'repeat("x", 300000)';
const WRITES = [
  `write_file("old", ${TEXT}, true)`,
  `write_file("missing", ${TEXT})`,
  `write_binary_file("old", ${BYTES}, true)`,
  `write_file_atomic("old", ${TEXT}, true)`,
  `append_file("old", ${TEXT})`,
  `await async_write_file("old", ${TEXT})`,
  `await async_write_files(["old"], [${TEXT}])`,
  `io_write_bytes("old", ${BYTES})`,
  `io_append_bytes("old", ${BYTES})`,
  `io_write_at("old", ${BYTES}, 2)`,
  'io_copy_range("big", "old", 0, 300000)',
  'copy_file("big", "old")',
  'copy_file("big", "missing")',
  'aes_encrypt_file_stream("big", "missing", "key", 4096)',
  `kv_set("key", ${TEXT})`,
  'archive := zip_create("old")\nzip_add_file(archive, "big")\nzip_close(archive)',
  'unzip("big.zip", ".")',
];

const contents = (folder) =>
  Object.fromEntries(
    readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "latin1").slice(0, 200)]),
  );
const inFolder = (folder, more) => ({ args: [folder], grants: FILES, ...more });
const within = (source) => `os_chdir(args()[0])\n${source}`;

test("no builtin damages a file when there is no room", () => {
  const attempts = WRITES.map((source) => `try { ${source}\nprint("wrote") } except e { print(e.message) }`);
  const old = { old: "precious", first: "precious", ".kujo_kv.json": '{"a": "b"}' };
  const cwd = folderWith({ ...SOURCES, ...old, "a.ruff": attempts.join("\n") });
  const before = contents(cwd);
  const { stdout } = spawnSync("sh", ["-c", 'ulimit -f 100; "$0" "$1" run a.ruff', process.execPath, CLI], {
    cwd,
  });
  expect(String(stdout).trimEnd().split("\n")).toEqual(
    WRITES.map(() => expect.stringContaining("File too large")),
  );
  expect(contents(cwd)).toEqual(before);
});

test("bytes that were overwritten before a write failed are put back", () => {
  const cwd = folderWith({ old: BIG, "a.ruff": 'write_file("old", repeat("x", 200000), true)' });
  const { stderr } = spawnSync("sh", ["-c", 'ulimit -f 100; "$0" "$1" run a.ruff', process.execPath, CLI], {
    cwd,
  });
  expect([String(stderr), readFileSync(join(cwd, "old")).equals(BIG)]).toEqual([
    expect.stringContaining("File too large"),
    true,
  ]);
});

test.for(WRITES)("wherever fuel runs out, nothing is half done by %s", async (source) => {
  const sizes = (folder) => readdirSync(folder).map((name) => `${name} ${statSync(join(folder, name)).size}`);
  const newFolder = () => folderWith({ ...SOURCES, old: "precious" });
  const outcomes = [];
  for (let fuel = 500, error = true; error; fuel *= 2) {
    const folder = newFolder();
    ({ error } = await run(within(source), inFolder(folder, { limits: { fuel } })));
    expect([undefined, "FUEL_LIMIT"]).toContain(error?.kind);
    outcomes.push(sizes(folder));
  }
  const [untouched, whole] = [sizes(newFolder()), outcomes.at(-1)];
  expect(outcomes[0]).toEqual(untouched);
  expect(whole).not.toEqual(untouched);
  for (const outcome of outcomes) expect([untouched, whole]).toContainEqual(outcome);
});

test.for([
  ['archive := zip_create("old")\nzip_add_file(archive, "none")', "No such file"],
  ['copy_file("old", "twin")', "Invalid argument"],
  ['copy_file(".", "old")', "Is a directory"],
  ['aes_decrypt_file_stream("big", "old", "key")', "already exists"],
])("a file outlasts %s", async ([source, reason]) => {
  const folder = folderWith({ ...SOURCES, old: "precious" });
  linkSync(join(folder, "old"), join(folder, "twin"));
  const before = contents(folder);
  expect((await errorFrom(within(source), inFolder(folder))).message).toContain(reason);
  expect(contents(folder)).toEqual(before);
});

test.for([
  'write_file(path, "new", true)',
  'copy_file("new", path)',
  'rename_file(path, "out/f")\nunzip("new.zip", "out")\nrename_file("out/f", path)',
])("links and modes outlast %s", async (source) => {
  const zip = zipSync({ f: Buffer.from("new") });
  const folder = folderWith({
    new: "new",
    "new.zip": zip,
    plain: "older",
    shared: "older",
    "out/real": "older",
  });
  const at = (name) => join(folder, name);
  chmodSync(at("plain"), 0o666);
  linkSync(at("shared"), at("twin"));
  symlinkSync(at("out/real"), at("link"));
  await linesFrom(within(`for path in ["plain", "shared", "link"] { ${source} }`), inFolder(folder));
  expect(["plain", "twin", "out/real"].map((name) => readFileSync(at(name), "utf8"))).toEqual([
    "new",
    "new",
    "new",
  ]);
  expect([statSync(at("plain")).mode & 0o777, lstatSync(at("link")).isSymbolicLink()]).toEqual([0o666, true]);
});

test("a copy to standard output reaches the file that is open there", () => {
  const cwd = folderWith({ f: "copied\n", out: "", "a.ruff": 'copy_file("f", "/dev/fd/1")\nprint("after")' });
  execFileSync("sh", ["-c", '"$0" "$1" run a.ruff >> out', process.execPath, CLI], { cwd });
  expect(readFileSync(join(cwd, "out"), "utf8")).toBe("copied\nafter\n");
});

test("write_file_atomic replaces a link, wherever it leads, and keeps the mode of a file", async () => {
  const folder = folderWith({ "in/private": "old", secret: "old" });
  const at = (name) => join(folder, name);
  chmodSync(at("in/private"), 0o600);
  const links = { toFile: "../secret", toNothing: "../new", toFolder: ".." };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, at(`in/${name}`));
  const source = 'for name in list_dir(".") { write_file_atomic(name, "new", true) }';
  await linesFrom(within(source), { args: [at("in")], grants: { "fs-read": true, "fs-write": [at("in")] } });
  expect(contents(at("in"))).toEqual({ private: "new", toFile: "new", toNothing: "new", toFolder: "new" });
  expect([readdirSync(folder), readFileSync(at("secret"), "utf8")]).toEqual([["in", "secret"], "old"]);
  expect(statSync(at("in/private")).mode & 0o777).toBe(0o600);
});
