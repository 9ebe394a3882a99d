import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { fuzzSeeds, Random } from "../support/random.js";
import { CLI, folderWith, ROOT, runCli } from "../support/run.js";
import { errorFrom } from "../system/support.js";
import { MODES, prepared, python, scruff, start } from "./support.js";

const HERE = join(ROOT, "tests/database");
const KILLS = 6;

/** Each transaction is larger than the cache, so that most kills find one half written. */
const WRITER = `db := db_connect("sqlite", "a.db")
  db_execute(db, "PRAGMA busy_timeout = 60000; PRAGMA cache_size = 2; PRAGMA wal_autocheckpoint = 200")
  mut turn := 0
  loop {
    turn += 1
    name := "\${args()[0]} \${turn}"
    db_execute(db, "BEGIN IMMEDIATE")
    db_execute(db, "INSERT INTO entry VALUES (?, randomblob(20000))", [name])
    sleep(1)
    db_execute(db, "UPDATE total SET entries = entries + 1; COMMIT")
    append_file(args()[0] + ".done", name + "\\n")
    sleep(3)
  }`;

const trials = MODES.flatMap((mode) => fuzzSeeds(1).map((seed) => [mode, seed]));
test.for(trials)(
  "writers killed beside Python lose no commit, in %s mode (seed %i)",
  async ([mode, seed]) => {
    const cwd = folderWith({ "writer.ruff": WRITER });
    const path = join(cwd, "a.db");
    const setUp = python(path);
    await setUp(`PRAGMA journal_mode = ${mode}`);
    await setUp("CREATE TABLE entry (name PRIMARY KEY, padding)");
    await setUp("CREATE TABLE total AS SELECT 0 AS entries");
    await setUp.kill();
    const neighbors = ["write", "read"].map((role) =>
      start("python3", [join(HERE, "neighbor.py"), role], cwd),
    );
    for (const { nextLine } of neighbors) await nextLine();

    const acknowledged = [];
    const killWriters = async (lane) => {
      const random = new Random(seed * 2 + lane);
      for (let life = 0; life < KILLS; life++) {
        const name = `scruff-${lane}-${life}`;
        const done = join(cwd, `${name}.done`);
        writeFileSync(done, "");
        const { child, kill } = start(process.execPath, [CLI, "run", "writer.ruff", name], cwd);
        await vi.waitUntil(() => readFileSync(done).length > 0 || child.exitCode !== null, {
          timeout: 60_000,
        });
        await delay(random.below(120));
        expect(await kill()).toEqual([null, "SIGKILL"]);
        acknowledged.push(...readFileSync(done, "utf8").split("\n").slice(0, -1));
      }
    };
    await Promise.all([0, 1].map(killWriters));

    for (const { child } of neighbors) child.stdin.end();
    const [writes, reads] = await Promise.all(
      neighbors.map(async ({ nextLine }) => Number(await nextLine())),
    );
    expect(Math.min(writes, reads)).toBeGreaterThan(0);
    for (let turn = 1; turn <= writes; turn++) acknowledged.push(`python ${turn}`);
    for (const { ended } of neighbors) expect(await ended).toEqual([0, null]);
    for (const ask of [await scruff(path), python(path)]) {
      const stored = new Set((await ask("SELECT name FROM entry")).flat());
      expect(acknowledged.filter((name) => !stored.has(name))).toEqual([]);
      expect(await ask("SELECT * FROM total")).toEqual([[stored.size]]);
      expect(await ask("PRAGMA integrity_check")).toEqual([["ok"]]);
    }
  },
);

test.for(MODES)("a sandbox's worker that is killed leaves no lock, in %s mode", async (mode) => {
  const { path, other } = await prepared(mode);
  const ask = await scruff(path, { sandbox: { maxHeapMb: 32 }, limits: { maxMemoryMb: Infinity } });
  for (const sql of ["BEGIN IMMEDIATE", "INSERT INTO t VALUES (2)"]) await ask(sql);
  expect(await other("INSERT INTO t VALUES (3)")).toBe("database is locked");
  const hoard = "mut all := []\nloop { all = push(all, [len(all)]) }";
  await expect(ask.runtime.run(hoard)).rejects.toMatchObject({ kind: "MEMORY_LIMIT" });
  expect(ask.runtime.restarts).toBe(1);
  await other("PRAGMA busy_timeout = 30000");
  expect([await other("INSERT INTO t VALUES (3)"), await other("SELECT * FROM t")]).toEqual([[], [[1], [3]]]);
});

test("a commit across attached databases that was cut short is undone in each, whichever is opened", async () => {
  const cwd = folderWith();
  // A second name keeps each journal as it was when the commit removed it.
  const commit = `
import os, sqlite3
db = sqlite3.connect("a.db", isolation_level=None)
db.executescript("ATTACH 'b.db' AS b; CREATE TABLE t (x); CREATE TABLE b.t (x); BEGIN; INSERT INTO main.t VALUES (1); INSERT INTO b.t VALUES (1)")
for name in "ab": os.link(f"{name}.db-journal", f"{name}.kept")
db.execute("COMMIT")
for name in "ab": os.rename(f"{name}.kept", f"{name}.db-journal")`;
  execFileSync("python3", ["-c", commit], { cwd });
  const [superJournal] = /a\.db-mj\w{9}/.exec(readFileSync(join(cwd, "b.db-journal"), "latin1"));
  writeFileSync(join(cwd, superJournal), `${cwd}/a.db-journal\0${cwd}/b.db-journal\0`);
  const narrow = await scruff(join(cwd, "b.db"), { grants: { database: [join(cwd, "b.db")] } });
  expect(await narrow("SELECT * FROM t")).toMatch(/Capability denied: .*a\.db/);
  for (const name of ["b.db", "a.db"])
    expect(await (await scruff(join(cwd, name)))("SELECT * FROM t")).toEqual([]);
  expect(readdirSync(cwd)).toEqual(["a.db", "b.db"]);
});

test.for(["closed.db", "killed.db"])("%s from release 0.1.0 opens whole", async (name) => {
  const folder = folderWith();
  cpSync(join(HERE, "samples/0.1.0"), folder, { recursive: true });
  // That release waited for as long as the process named here was running.
  writeFileSync(join(folder, "closed.db-lock"), String(process.pid));
  const ask = await scruff(join(folder, name));
  const values = ["é😀", 9223372036854775807n, 2.5, null, Uint8Array.of(0, 255)];
  expect((await ask("SELECT value FROM item ORDER BY id")).flat()).toEqual(values);
  expect([await ask("DELETE FROM item"), await ask("PRAGMA integrity_check")]).toEqual([[], [["ok"]]]);
});

test("without locks a file is refused, and a database in memory still works", async () => {
  const cwd = folderWith();
  const source =
    'print(db_query(db_connect("sqlite", ":memory:"), "SELECT 1 AS n"))\ndb_connect("sqlite", "a.db")';
  const { stdout, stderr } = await runCli(["-e", source], { cwd, env: { NODE_OPTIONS: "--no-addons" } });
  expect([stdout, readdirSync(cwd)]).toEqual(['[{"n": 1}]\n', []]);
  expect(stderr).toMatch(
    /Cannot open '.*a\.db' safely, because it cannot be locked: the package koffi did not load/,
  );
});

test("a log's index may not be a link", async () => {
  const { path } = await prepared("delete");
  const secret = join(folderWith({ secret: "secret" }), "secret");
  symlinkSync(secret, `${path}-shm`);
  const source =
    'db_execute(db_connect("sqlite", args()[0]), "PRAGMA journal_mode = wal; INSERT INTO t VALUES (2)")';
  const error = await errorFrom(source, { grants: { database: [dirname(path)] }, args: [path] });
  expect([error.message, readFileSync(secret, "utf8")]).toEqual([
    expect.stringContaining("a.db-shm"),
    "secret",
  ]);
});
