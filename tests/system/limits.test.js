import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { RuntimeBuilder } from "scruff";
import { ALL_GRANTS } from "../../runtime/host/permissions.ts";
import { CLI, folderWith } from "../support/run.js";
import { errorFrom, linesFrom, listen } from "./support.js";

const ENDLESS = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n)";
const query = (sql) => `db_query(db_connect("sqlite", ":memory:"), "${sql}")`;
const caught = (source) => `try { ${source} } except e { print("caught") }`;

test.for([
  "sleep(1000000)",
  "map([1], func(n) { return sleep(1000000) })",
  'execute("sleep 1000", {"timeout_ms": 1000000})',
  'execute_status("yes", {"timeout_ms": 1000000})',
  'http_request("http://127.0.0.1:" + args()[1], {"timeout": 1000})',
  'map([1], func(n) { return tcp_receive(tcp_connect("127.0.0.1", to_int(args()[1])), 1) })',
  'tcp_accept(tcp_listen("127.0.0.1", 0))',
  'http_listen("127.0.0.1", 0).listen()',
  "read_file(args()[0])",
  'sha256_file("/dev/zero")',
  query(`${ENDLESS} SELECT count(*) FROM n`),
])("the time limit ends %s", async (source) => {
  const pipe = join(folderWith(), "pipe");
  execFileSync("mkfifo", [pipe]);
  const silent = await listen(createServer((socket) => socket.on("error", () => {}).resume()));
  const options = { grants: ALL_GRANTS, limits: { timeoutMs: 200 }, args: [pipe, silent] };
  expect((await errorFrom(caught(source), options)).kind).toBe("TIME_LIMIT");
});

test.for([
  'read_binary_file("/dev/zero")',
  'read_line(open_file("/dev/zero"))',
  'write_file(args()[0], "")\nio_truncate(args()[0], 1000000000)\nread_file(args()[0])',
  query("SELECT length(randomblob(500000000))"),
  query(`${ENDLESS} SELECT i, zeroblob(1000) FROM n`),
  'ch := channel()\nloop { ch.send(repeat("x", 10000) + to_string(random())) }',
  "loop { shared_set(to_string(random()), range(1000)) }",
  'loop { env_set("V" + to_string(random()), repeat("x", 100000) + to_string(random())) }',
])("the memory limit ends %s", async (source) => {
  const options = { grants: ALL_GRANTS, limits: { maxMemoryMb: 8 }, args: [join(folderWith(), "sparse")] };
  expect((await errorFrom(caught(source), options)).kind).toBe("MEMORY_LIMIT");
});

test("files in memory cannot pass the memory limit", async () => {
  const options = { grants: ALL_GRANTS, limits: { maxMemoryMb: 8 }, files: {} };
  const error = await errorFrom('for i in range(100) { append_file("f", repeat("x", 1000000)) }', options);
  expect(error.message).toMatch(/No space left on device/);
});

test("one runtime cannot take every descriptor", async () => {
  const source =
    'files := []\ntry { loop { files = push(files, open_file("/dev/null")) } } except e { print(len(files)) }';
  expect(await linesFrom(source, { grants: ALL_GRANTS })).toEqual(["512"]);
});

test("a database works again after fuel stopped a write to it", async () => {
  const runtime = await new RuntimeBuilder()
    .withGrants(ALL_GRANTS)
    .withFiles({})
    .withLimits({ fuel: 1e6 })
    .build();
  await runtime.run('db := db_connect("sqlite", "a.db")\ndb_execute(db, "CREATE TABLE t (x)")');
  await expect(
    runtime.run(`db_execute(db, "INSERT INTO t ${ENDLESS} SELECT i FROM n")`),
  ).rejects.toMatchObject({ kind: "FUEL_LIMIT" });
  expect(await runtime.run('return db_query(db, "SELECT count(*) AS n FROM t")[0]["n"]')).toBe(0);
  await runtime.dispose();
});

test("one slow SQL function is stopped, and the next program finds the database as it was", async () => {
  const builder = new RuntimeBuilder().withGrants(ALL_GRANTS).withArgs([join(folderWith(), "a.db")]);
  const runtime = await builder.withLimits({ timeoutMs: 2000 }).build();
  const open = 'db := db_connect("sqlite", args()[0])\n';
  const slow = "SELECT instr(hex(zeroblob(4000000)), hex(zeroblob(2000000)) || 1)";
  const source = `${open}db_execute(db, "PRAGMA synchronous = OFF; CREATE TABLE t (x); BEGIN; INSERT INTO t VALUES (1); ${slow}")`;
  await expect(runtime.run(source)).rejects.toMatchObject({ kind: "TIME_LIMIT" });
  await expect(runtime.run('db_query(db, "SELECT 1")')).rejects.toThrow("has been closed");
  expect(await runtime.run(`${open}return db_query(db, "SELECT * FROM t")`)).toEqual([]);
  await runtime.dispose();
});

test("the time limit ends a wait for input", async () => {
  const cwd = folderWith({ "a.ruff": "input()" });
  const child = spawn(process.execPath, [CLI, "run", "--timeout-ms", "200", "a.ruff"], { cwd });
  const [stderr, [status]] = await Promise.all([child.stderr.toArray(), once(child, "exit")]);
  expect([status, stderr.join("")]).toEqual([4, expect.stringContaining("time limit")]);
});

test("what a subprocess started does not outlive a killed program", async () => {
  const cwd = folderWith({ "a.ruff": 'execute("sleep 25 & echo $! > new; mv new pid; wait")' });
  const child = spawn(process.execPath, [CLI, "run", "a.ruff"], { cwd });
  await vi.waitUntil(() => existsSync(join(cwd, "pid")), { timeout: 20_000 });
  const isSleeping = () => {
    const listed = spawnSync("ps", ["-o", "stat=", "-p", readFileSync(join(cwd, "pid"), "utf8").trim()]);
    return /^[RSD]/.test(listed.stdout.toString().trim());
  };
  expect(isSleeping()).toBe(true);
  child.kill("SIGKILL");
  await vi.waitUntil(() => !isSleeping(), { timeout: 10_000 });
});
