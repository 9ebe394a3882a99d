import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { onTestFinished } from "vitest";
import { RuntimeBuilder } from "scruff";
import { folderWith } from "../support/run.js";
import { FILES } from "../system/support.js";

export const GRANTS = { ...FILES, database: true, clock: true };
export const MODES = ["delete", "wal"];

export const newPath = () => join(folderWith(), "a.db");

/** A process that lasts no longer than the test. */
export function start(command, args, cwd) {
  const child = spawn(command, args, { cwd, stdio: ["pipe", "pipe", "inherit"] });
  const ended = once(child, "exit");
  const kill = () => (child.kill("SIGKILL"), ended);
  onTestFinished(kill);
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  return { child, ended, kill, nextLine: async () => (await lines.next()).value };
}

const ANSWER_SQL = `
import json, sqlite3, sys
db = sqlite3.connect(sys.argv[1], isolation_level=None, timeout=0)
for line in sys.stdin:
    try: answer = db.execute(line).fetchall()
    except sqlite3.Error as error: answer = str(error)
    print(json.dumps(answer), flush=True)`;

/** A connection of Python's sqlite3 that never waits. It gives a statement's rows, or its error's message. */
export function python(path) {
  const { child, kill, nextLine } = start("python3", ["-c", ANSWER_SQL, path]);
  const ask = async (sql) => (child.stdin.write(`${sql}\n`), JSON.parse(await nextLine()));
  return Object.assign(ask, { kill });
}

/** The same for Scruff, as the global `db` of a new runtime. */
export async function scruff(path, { grants = GRANTS, limits = {}, sandbox } = {}) {
  const builder = new RuntimeBuilder()
    .withGrants(grants)
    .withLimits({ timeoutMs: Infinity, ...limits })
    .withArgs([path]);
  const runtime = await (sandbox ? builder.buildSandbox(sandbox) : builder.build());
  onTestFinished(() => runtime.dispose());
  await runtime.run(`db := db_connect("sqlite", args()[0])
    db_execute(db, "PRAGMA busy_timeout = 0")
    func ask(sql) { try { return map(db_query(db, sql), values) } except e { return split(e.message, "error: ")[-1] } }`);
  return Object.assign((sql) => runtime.call("ask", [sql]), { runtime });
}

/** A table `t` with one row, and the Python connection that made it. */
export async function prepared(mode) {
  const path = newPath();
  const other = python(path);
  for (const sql of [`PRAGMA journal_mode = ${mode}`, "CREATE TABLE t (x)", "INSERT INTO t VALUES (1)"]) {
    await other(sql);
  }
  return { path, other };
}
