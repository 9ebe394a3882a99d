import { chmodSync, chownSync, existsSync, readdirSync, renameSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { describe, expect, test } from "vitest";
import { fuzzSeeds, Random } from "../support/random.js";
import { linesFrom } from "../system/support.js";
import { GRANTS, MODES, newPath, prepared, python, scruff } from "./support.js";

const COUNT = "SELECT count(*) FROM t";
const INSERT = "INSERT INTO t VALUES (2)";
const LOCKED = "database is locked";
const insertMany = (rows, bytes) =>
  `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${rows}) INSERT INTO t SELECT randomblob(${bytes}) FROM n`;

describe.each(MODES)("in %s mode", (mode) => {
  test("readers do not block readers, and each side's writer keeps out the other's", async () => {
    const { path, other } = await prepared(mode);
    const [one, two] = [await scruff(path), await scruff(path)];
    for (const ask of [other, one, two]) {
      await ask("BEGIN");
      expect(await ask(COUNT)).toEqual([[1]]);
    }
    for (const ask of [other, one, two]) await ask("COMMIT");
    for (const [first, second] of [
      [one, other],
      [other, one],
      [one, two],
    ]) {
      const before = await first(COUNT);
      await first("BEGIN");
      await first(INSERT);
      expect([await second(INSERT), await second(COUNT)]).toEqual([LOCKED, before]);
      await first("COMMIT");
      expect(await second(COUNT)).toEqual([[before[0][0] + 1]]);
    }
  });

  test("a reader leaves another program's unfinished transaction alone", async () => {
    const { path, other } = await prepared(mode);
    for (const sql of ["PRAGMA cache_size = 5", "BEGIN", insertMany(500, 900)]) await other(sql);
    const ask = await scruff(path);
    expect(await ask(COUNT)).toEqual(mode === "wal" ? [[1]] : LOCKED);
    await ask.runtime.dispose();
    expect(await other("COMMIT")).toEqual([]);
    await other.kill();
    const later = python(path);
    expect([await later(COUNT), await later("PRAGMA integrity_check")]).toEqual([[[501]], [["ok"]]]);
  });

  test("a lock outlasts other uses of the file in the process", async () => {
    const { path, other } = await prepared(mode);
    const ask = await scruff(path);
    await ask("BEGIN IMMEDIATE");
    await ask.runtime.run(`read_binary_file(args()[0])
      if file_exists(args()[0] + "-shm") { read_binary_file(args()[0] + "-shm") }
      second := db_connect("sqlite", args()[0])
      db_query(second, "${COUNT}")
      db_close(second)`);
    expect(await other(INSERT)).toBe(LOCKED);
  });

  test("pools, URIs and ATTACH share the file too", async () => {
    const { path, other } = await prepared(mode);
    const source = `pool := db_pool("sqlite", args()[0])
      attached := db_connect("sqlite", ":memory:")
      db_execute(attached, "ATTACH ? AS other", args())
      all := [db_pool_acquire(pool), db_pool_acquire(pool), db_connect("sqlite", "file:" + args()[0]), attached]
      reader := db_connect("sqlite", "file:" + args()[0] + "?mode=ro")
      for db in all {
        db_execute(db, "${INSERT}")
        print(values(db_query(reader, "${COUNT}")[0]))
      }`;
    expect(await linesFrom(source, { grants: GRANTS, args: [path] })).toEqual(["[2]", "[3]", "[4]", "[5]"]);
    expect(await other(COUNT)).toEqual([[5]]);
  });

  test("a writer waits as long as busy_timeout says, and no longer than the time limit", async () => {
    const { path, other } = await prepared(mode);
    const ask = await scruff(path, { limits: { timeoutMs: 2500 } });
    await other("BEGIN IMMEDIATE");
    await ask("PRAGMA busy_timeout = 200");
    const started = performance.now();
    expect(await ask(INSERT)).toBe(LOCKED);
    expect(performance.now() - started).toBeGreaterThanOrEqual(200);
    await ask("PRAGMA busy_timeout = 2000000000");
    await expect(ask(INSERT)).rejects.toMatchObject({ kind: "TIME_LIMIT" });
    // Each try of the waiting writer holds a read lock for a moment, which the commit may meet.
    await other("PRAGMA busy_timeout = 2000");
    const committed = other("COMMIT");
    expect([await ask(INSERT), await committed]).toEqual([[], []]);
  });

  test("a script does not wait for a lock that it holds itself", async () => {
    const { path } = await prepared(mode);
    const ask = await scruff(path, { limits: { timeoutMs: 30_000 } });
    await ask.runtime.run('holder := db_connect("sqlite", args()[0])\ndb_execute(holder, "BEGIN IMMEDIATE")');
    await ask("PRAGMA busy_timeout = 100000");
    expect(await ask(INSERT)).toBe(LOCKED);
  });

  test("the files beside a database get its mode and its owner", async () => {
    const path = newPath();
    const ask = await scruff(path);
    chmodSync(path, 0o660);
    if (process.geteuid() === 0) chownSync(path, 1234, 5678);
    for (const sql of [`PRAGMA journal_mode = ${mode}`, "BEGIN", "CREATE TABLE t (x)"]) await ask(sql);
    const access = (suffix) => ["mode", "uid", "gid"].map((field) => statSync(path + suffix)[field]);
    for (const suffix of mode === "wal" ? ["-wal", "-shm"] : ["-journal"])
      expect(access(suffix)).toEqual(access(""));
  });

  test("a grant to read sees other programs' commits, and makes no file", async () => {
    const path = newPath();
    const maker = await scruff(path);
    for (const sql of [`PRAGMA journal_mode = ${mode}`, "CREATE TABLE t (x)", INSERT]) await maker(sql);
    await maker.runtime.dispose();
    const ask = await scruff(path, { grants: { database: true, "fs-read": true } });
    expect([await ask(COUNT), await ask(INSERT)]).toEqual([[[1]], "attempt to write a readonly database"]);
    expect(readdirSync(dirname(path))).toEqual(["a.db"]);
    const other = python(path);
    for (const rows of [2, 3]) {
      await other(INSERT);
      expect(await ask(COUNT)).toEqual([[rows]]);
    }
    await other.kill();
    expect(await ask(COUNT)).toEqual([[3]]);
  });
});

test("a database that was moved away takes no more writes", async () => {
  const { path } = await prepared("delete");
  const ask = await scruff(path);
  renameSync(path, `${path}.old`);
  expect(await ask(INSERT)).toBe("attempt to write a readonly database");
});

test("a script that only reads leaves a live log, and the last to close folds it in", async () => {
  const { path, other } = await prepared("wal");
  const early = await scruff(path);
  expect(await early(COUNT)).toEqual([[1]]);
  await linesFrom(`db_query(db_connect("sqlite", args()[0]), "${COUNT}")`, { grants: GRANTS, args: [path] });
  expect(existsSync(`${path}-wal`)).toBe(true);
  await other(INSERT);
  await other.kill();
  // This connection has not looked since that commit.
  await early.runtime.dispose();
  expect(readdirSync(dirname(path))).toEqual(["a.db"]);
  expect(await python(path)(COUNT)).toEqual([[2]]);
});

test("a reader with no index to lock is stopped when a writer overtakes it", async () => {
  const path = newPath();
  const maker = await scruff(path);
  for (const sql of ["PRAGMA journal_mode = wal", "CREATE TABLE t (x)", "CREATE TABLE u (x)"])
    await maker(sql);
  await maker.runtime.dispose();
  const ask = await scruff(path, { grants: { database: true, "fs-read": true } });
  for (const sql of ["BEGIN", "SELECT * FROM u"]) expect(await ask(sql)).toEqual([]);
  const other = python(path);
  for (const sql of [INSERT, "PRAGMA wal_checkpoint"]) await other(sql);
  expect(await ask(COUNT)).toBe(LOCKED);
  await ask("ROLLBACK");
  expect(await ask(COUNT)).toEqual([[1]]);
});

test.for(fuzzSeeds(2))(
  "connections that take random turns at a log keep their snapshots (seed %i)",
  async (seed) => {
    const random = new Random(seed);
    const path = newPath();
    const first = python(path);
    for (const sql of ["PRAGMA page_size = 512", "PRAGMA journal_mode = wal", "CREATE TABLE t (x)"])
      await first(sql);
    const all = [first, python(path), await scruff(path), await scruff(path)];
    for (const ask of all) {
      for (const setting of ["synchronous = OFF", "cache_size = 10", "wal_autocheckpoint = 0"])
        await ask(`PRAGMA ${setting}`);
    }
    const snapshots = new Map();
    let [rows, longestLog] = [0, 0];
    for (let turn = 0; turn < 250; turn++) {
      const ask = random.pick(all);
      if (snapshots.has(ask)) {
        expect(await ask(COUNT)).toEqual([[snapshots.get(ask)]]);
        if (random.below(2) && snapshots.delete(ask)) await ask("COMMIT");
        continue;
      }
      const action = random.below(10);
      await ask("BEGIN");
      expect(await ask(COUNT)).toEqual([[rows]]);
      if (action < 2) {
        snapshots.set(ask, rows);
        continue;
      }
      const added = random.pick([1, 1, 20, 900]);
      expect(await ask(insertMany(added, 400))).toEqual([]);
      if (rows > 3000) await ask("DELETE FROM t");
      await ask(action < 4 ? "ROLLBACK" : "COMMIT");
      if (action >= 4) rows = rows > 3000 ? 0 : rows + added;
      longestLog = Math.max(longestLog, statSync(`${path}-shm`).size);
      if (random.below(25) === 0)
        await ask(`PRAGMA wal_checkpoint(${random.pick(["PASSIVE", "RESTART", "TRUNCATE"])})`);
    }
    // The index has spanned several regions.
    expect(longestLog).toBeGreaterThan(32_768);
    for (const ask of all) expect(await ask("PRAGMA integrity_check")).toEqual([["ok"]]);
  },
);

test("files in memory have a log too", async () => {
  const source = `let [writer, reader] := [db_connect("sqlite", "a.db"), db_connect("sqlite", "a.db")]
    db_execute(writer, "PRAGMA journal_mode = wal; CREATE TABLE t (x)")
    db_execute(reader, "BEGIN; ${COUNT}")
    db_execute(writer, "${INSERT}")
    print(db_query(reader, "SELECT * FROM t"), db_commit(reader), db_query(reader, "SELECT * FROM t"))
    print(list_dir("."), db_close(writer), db_close(reader), list_dir("."))`;
  expect(await linesFrom(source, { grants: GRANTS, files: {} })).toEqual([
    '[] true [{"x": 2}]',
    "[a.db, a.db-shm, a.db-wal] true true [a.db]",
  ]);
});
