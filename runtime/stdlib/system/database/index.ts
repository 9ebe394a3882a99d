import { fail } from "../../../syntax/errors.js";
import { native, waiting, type Builtin } from "../../../values/builtin.js";
import { Dict } from "../../../values/dict.js";
import { Future } from "../../../values/future.js";
import { List } from "../../../values/list.js";
import { Opaque } from "../../../values/opaque.js";
import type { Vm } from "../../../values/vm.js";
import { Options } from "../../support/arguments.js";
import { closeWhenCollected } from "../collected.js";
import { waitUnless, type Waits } from "../waits.js";
import { Connection } from "./connection.js";
import { engineOf, sqlite } from "./engine.js";

declare module "../../../values/native-types.js" {
  interface NativeTypes {
    database: Database;
    databasepool: Pool;
  }
}

const DATABASE = { capability: "database" } as const;
const CONNECTS = { ...DATABASE, needs: [sqlite] };

class Database extends Opaque {
  readonly typeName = "database";
  readonly connection: Connection;

  constructor(vm: Vm, builtin: string, path: string) {
    super();
    this.connection = new Connection(engineOf(vm), builtin, path);
    closeWhenCollected(vm, this, this.connection);
  }
}

class Pool extends Opaque {
  readonly typeName = "databasepool";
  readonly idle: Database[] = [];
  readonly inUse = new Set<Database>();
  readonly max: number;
  private readonly timeoutMs: number;
  private released = new Future();

  constructor(
    private readonly path: string,
    options: Options,
  ) {
    super();
    this.max = Math.trunc(options.number("max_connections", 1, 1e6) ?? 20);
    this.timeoutMs = (options.number("connection_timeout", 0) ?? 30) * 1000;
    if ((options.number("min_connections", 0) ?? 0) > this.max) {
      fail(
        "INVALID_ARGUMENT",
        "Failed to create connection pool: min_connections cannot be greater than max_connections",
      );
    }
  }

  *acquire(vm: Vm): Waits<Database> {
    const deadline = performance.now() + this.timeoutMs;
    while (this.inUse.size >= this.max) {
      if (yield* waitUnless(this.released, vm.tasks.after(Math.max(0, deadline - performance.now()))))
        continue;
      fail("IO", "Failed to acquire connection: Connection pool timeout: all connections are in use");
    }
    const reused = this.idle.shift();
    const database = reused?.connection.isOpen ? reused : new Database(vm, "db_pool_acquire", this.path);
    this.inUse.add(database);
    return database;
  }

  release(database: Database): void {
    if (!this.inUse.delete(database)) return;
    const { connection } = database;
    // The next user must not inherit half of a transaction.
    if (connection.isOpen && connection.inTransaction) connection.execute("ROLLBACK", []);
    if (connection.isOpen) this.idle.push(database);
    this.wake();
  }

  /** Connections that are in use stay open for their holders. */
  close(): void {
    for (const { connection } of this.idle.splice(0)) connection.close();
    this.inUse.clear();
    this.wake();
  }

  private wake(): void {
    const { released } = this;
    this.released = new Future();
    released.resolve(null);
  }
}

function requireSqlite(type: string, address: string): void {
  const named = /^(postgres|postgresql|mysql|mariadb):\/\//i.exec(address)?.[1] ?? type;
  if (named.toLowerCase() === "sqlite") return;
  const server = /^postgres(ql)?$/i.test(named)
    ? "PostgreSQL"
    : /^(mysql|mariadb)$/i.test(named)
      ? "MySQL"
      : undefined;
  if (server)
    fail("OPERATION_NOT_SUPPORTED", `${server} is not supported; the only database type is 'sqlite'`);
  fail("INVALID_ARGUMENT", `Unsupported database type: ${type}. Currently supported: 'sqlite'`);
}

function transactionStep(verb: "begin" | "commit" | "rollback", doc: string): Builtin {
  return native(
    `db_${verb}(db: database) -> bool`,
    doc,
    ({ connection }) => {
      if (verb === "begin" && connection.inTransaction)
        fail("IO", "Transaction already in progress. Commit or rollback first.");
      if (verb !== "begin" && !connection.inTransaction)
        fail("IO", "No transaction in progress. Use db_begin() first.");
      connection.execute(verb, [], `Failed to ${verb} transaction`);
      return true;
    },
    DATABASE,
  );
}

export const databaseBuiltins: readonly Builtin[] = [
  native(
    "db_connect(type: string, path: string) -> database",
    'Opens a database. The type is "sqlite", and the path is a file or ":memory:".',
    (type, path, vm) => {
      requireSqlite(type, path);
      return new Database(vm, "db_connect", path);
    },
    CONNECTS,
  ),
  native(
    "db_execute(db: database, sql: string, parameters?: array?) -> int",
    "Runs SQL with a parameter for each `?`, and returns the number of rows changed.",
    ({ connection }, sql, parameters) => connection.execute(sql, parameters?.items ?? []),
    DATABASE,
  ),
  native(
    "db_query(db: database, sql: string, parameters?: array?) -> array",
    "Runs a query, and returns each row as a dict.",
    ({ connection }, sql, parameters) => new List(connection.query(sql, parameters?.items ?? [])),
    DATABASE,
  ),
  native(
    "db_last_insert_id(db: database) -> float",
    "The rowid of the latest insert.",
    ({ connection }) => connection.lastInsertId,
    DATABASE,
  ),
  transactionStep("begin", "Starts a transaction."),
  transactionStep("commit", "Keeps the changes of the transaction."),
  transactionStep("rollback", "Undoes the changes of the transaction."),
  native(
    "db_close(db: database) -> bool",
    "Closes a connection, and undoes any open transaction.",
    ({ connection }) => {
      connection.close();
      return true;
    },
    DATABASE,
  ),
  native(
    "db_pool(type: string, path: string, options?: dict) -> databasepool",
    "A pool of connections, opened as needed. Options: `max_connections` (20), `min_connections`, `connection_timeout` in seconds (30).",
    (type, path, options) => {
      requireSqlite(type, path);
      return new Pool(path, new Options("db_pool", options));
    },
    CONNECTS,
  ),
  waiting(
    "db_pool_acquire(pool: databasepool) -> database",
    "Takes a connection, and waits if all are in use.",
    (pool, vm) => pool.acquire(vm),
    DATABASE,
  ),
  native(
    "db_pool_release(pool: databasepool, db: database) -> bool",
    "Gives a connection back, and undoes any open transaction.",
    (pool, database) => {
      pool.release(database);
      return true;
    },
    DATABASE,
  ),
  native(
    "db_pool_stats(pool: databasepool) -> dict",
    "The counts `available`, `in_use`, `total` and `max`.",
    ({ idle, inUse, max }) =>
      Dict.of({ available: idle.length, in_use: inUse.size, total: idle.length + inUse.size, max }),
    DATABASE,
  ),
  native(
    "db_pool_close(pool: databasepool) -> bool",
    "Closes the pool's idle connections, and forgets those in use.",
    (pool) => {
      pool.close();
      return true;
    },
    DATABASE,
  ),
];
