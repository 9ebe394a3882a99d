import { fail } from "../../../syntax/errors.js";
import type { Dict } from "../../../values/dict.js";
import { grow, ITEM_BYTES, reserve } from "../../../values/meter.js";
import { float, int, isInt, isNumber, toDouble, type Int } from "../../../values/numbers.js";
import { typeName } from "../../../values/types.js";
import type { Value } from "../../../values/value.js";
import { RecordMaker } from "../../support/records.js";
import { lossyText, toBytes } from "../../support/utf8.js";
import { MeteredFile } from "../file-access.js";
import { PROGRESS_STEPS, type Engine } from "./engine.js";
import { Code, OpenFlag } from "./sqlite.js";
import { requireDatabase } from "./file-system.js";

const [INTEGER, FLOAT, TEXT, BLOB] = [1, 2, 3, 4];
/** Tells SQLite to copy a value that it is given. */
const TRANSIENT = -1;
const [DQS_DML, DQS_DDL] = [1013, 1014] as const;
/** As on Kujo. `PRAGMA busy_timeout` changes it. */
const BUSY_TIMEOUT_MS = 5000;
const OPEN_FLAGS = OpenFlag.ReadWrite | OpenFlag.Create | OpenFlag.Uri;

/** Closing rolls back what was not committed, and leaves no journal or lock behind. */
function openConnections(): { all: Set<Connection>; dispose(): void } {
  const all = new Set<Connection>();
  return { all, dispose: () => all.forEach((connection) => connection.close()) };
}

export class Connection {
  private pointer = 0;
  private readonly open: Set<Connection>;

  constructor(
    private readonly engine: Engine,
    builtin: string,
    path: string,
  ) {
    const { c, vm, out } = engine;
    this.open = vm.state(openConnections).all;
    const what = "Failed to connect to SQLite";
    if (path.includes("\0")) fail("INVALID_ARGUMENT", `${what}: the path contains a NUL`);
    const isFile = path !== "" && path !== ":memory:" && !path.startsWith("file:");
    if (isFile) requireDatabase(vm, builtin, path);
    const code = engine.lending(toBytes(path), (name) => c.sqlite3_open_v2(name, out, OPEN_FLAGS, 0));
    this.pointer = engine.view().getUint32(out, true);
    this.open.add(this);
    try {
      if (engine.check(code) !== Code.Ok) fail("IO", `${what}: ${this.message}: ${path}`);
      c.sqlite3_busy_timeout(this.pointer, BUSY_TIMEOUT_MS);
      if (vm.meter.counts)
        c.sqlite3_progress_handler(this.pointer, PROGRESS_STEPS, engine.progressHandler, 0);
      // Kujo's build of SQLite takes "text" for a string where no column has that name, and checks foreign keys.
      for (const option of [DQS_DML, DQS_DDL])
        engine.library.capi.sqlite3_db_config(this.pointer, option, 1, 0);
      this.execute("PRAGMA foreign_keys = ON", [], what);
      // Without a shared index, a write-ahead log needs a connection that keeps the file to itself.
      if (vm.host.files.hasMandatoryLocks && this.usesLog())
        this.execute("PRAGMA locking_mode = EXCLUSIVE", [], what);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  get isOpen(): boolean {
    return this.pointer !== 0 && !this.engine.abandoned;
  }

  get inTransaction(): boolean {
    return this.engine.c.sqlite3_get_autocommit(this.db) === 0;
  }

  get lastInsertId(): number {
    return Number(this.engine.c.sqlite3_last_insert_rowid(this.db));
  }

  /** Runs each statement, and returns the number of rows that the latest change touched. */
  execute(sql: string, parameters: readonly Value[], what = "SQLite execution error"): number {
    this.eachStatement(sql, parameters, what, parameters.length === 0, (statement) => {
      while (this.step(statement, what));
    });
    return this.engine.c.sqlite3_changes(this.db);
  }

  query(sql: string, parameters: readonly Value[]): Dict[] {
    const { engine } = this;
    const rows: Dict[] = [];
    this.eachStatement(sql, parameters, "SQLite prepare error", false, (statement) => {
      const columns = Array.from({ length: engine.c.sqlite3_column_count(statement) }, (_, index) => index);
      const records = new RecordMaker(
        columns.map((index) => engine.text(engine.c.sqlite3_column_name(statement, index))),
      );
      let total = 0;
      const read = (index: number): Value => {
        const value = this.column(statement, index);
        const size =
          4 * ITEM_BYTES + (typeof value === "string" || value instanceof Uint8Array ? value.length : 0);
        grow(size, (total += size));
        return value;
      };
      while (this.step(statement, "SQLite row error")) rows.push(records.make(columns.map(read)));
    });
    return rows;
  }

  close(): void {
    if (this.open.delete(this) && this.isOpen) this.engine.c.sqlite3_close_v2(this.pointer);
    // What closing could not tidy stays in the journal or the log, for the next connection.
    this.engine.forgetFailure();
    this.pointer = 0;
  }

  private get db(): number {
    return this.isOpen ? this.pointer : fail("IO", "The database connection has been closed");
  }

  private get message(): string {
    const { engine } = this;
    const message = engine.text(engine.c.sqlite3_errmsg(this.pointer));
    const mayBeLog = engine.vm.host.files.hasMandatoryLocks && message.startsWith("unable to open database");
    return mayBeLog ? `${message} (on Windows, a file in WAL mode cannot be attached)` : message;
  }

  private usesLog(): boolean {
    const { vm, c } = this.engine;
    const path = this.engine.text(c.sqlite3_db_filename(this.pointer, 0));
    return path !== "" && new MeteredFile(vm, path, "read").use((file) => file.read(1, 18)[0] === 2);
  }

  private step(statement: number, what: string): boolean {
    const code = this.engine.check(this.engine.c.sqlite3_step(statement));
    return code === Code.Row || (code !== Code.Done && fail("IO", `${what}: ${this.message}`));
  }

  private eachStatement(
    sql: string,
    parameters: readonly Value[],
    what: string,
    several: boolean,
    run: (statement: number) => void,
  ): void {
    const { engine, db } = this;
    const { c, out } = engine;
    if (sql.includes("\0")) fail("INVALID_ARGUMENT", `${what}: the SQL contains a NUL`);
    const bytes = toBytes(sql);
    engine.lending(bytes, (start) => {
      let next = start;
      const prepare = (): number => {
        const offset = next - start;
        engine.vm.meter.spend(100);
        const code = engine.check(c.sqlite3_prepare_v3(db, next, -1, 0, out, out + 4));
        const place = c.sqlite3_error_offset(db);
        if (code !== Code.Ok)
          fail("IO", `${what}: ${this.message}${place < 0 ? "" : ` in ${sql} at offset ${offset + place}`}`);
        next = engine.view().getUint32(out + 4, true);
        return engine.view().getUint32(out, true);
      };
      while (next < start + bytes.length) {
        const statement = prepare();
        if (statement === 0) continue;
        try {
          if (!several && hasStatement(lossyText(bytes.subarray(next - start)))) {
            fail(
              "INVALID_ARGUMENT",
              `${what}: only db_execute without parameters takes more than one statement`,
            );
          }
          this.bind(statement, parameters, what);
          run(statement);
        } finally {
          if (!engine.abandoned) c.sqlite3_finalize(statement);
        }
      }
    });
  }

  private bind(statement: number, parameters: readonly Value[], what: string): void {
    const { engine } = this;
    const { c } = engine;
    const needed = c.sqlite3_bind_parameter_count(statement);
    if (needed !== parameters.length) {
      fail(
        "INVALID_ARGUMENT",
        `${what}: Wrong number of parameters passed to query. Got ${parameters.length}, needed ${needed}`,
      );
    }
    const bindOne = (value: Value, index: number): Code => {
      if (value === null) return c.sqlite3_bind_null(statement, index);
      if (typeof value === "boolean" || isInt(value))
        return c.sqlite3_bind_int64(statement, index, BigInt(value as Int | boolean));
      if (isNumber(value)) return c.sqlite3_bind_double(statement, index, toDouble(value));
      if (typeof value !== "string" && !(value instanceof Uint8Array)) {
        fail(
          "INVALID_ARGUMENT",
          `${what}: parameter ${index} must be null, a bool, a number, a string or bytes, got ${typeName(value)}`,
        );
      }
      const bytes = toBytes(value);
      const bindBytes = typeof value === "string" ? c.sqlite3_bind_text : c.sqlite3_bind_blob;
      return engine.lending(bytes, (pointer) =>
        bindBytes(statement, index, pointer, bytes.length, TRANSIENT),
      );
    };
    parameters.forEach((value, index) => {
      if (engine.check(bindOne(value, index + 1)) !== Code.Ok) fail("IO", `${what}: ${this.message}`);
    });
  }

  private column(statement: number, index: number): Value {
    const { c } = this.engine;
    const type = c.sqlite3_column_type(statement, index);
    if (type === INTEGER) return int(c.sqlite3_column_int64(statement, index));
    if (type === FLOAT) return float(c.sqlite3_column_double(statement, index));
    if (type !== TEXT && type !== BLOB) return null;
    const [pointer, size] = [
      c.sqlite3_column_blob(statement, index),
      c.sqlite3_column_bytes(statement, index),
    ];
    if (pointer === 0 && size > 0) this.engine.check(Code.NoMemory);
    reserve(size);
    const bytes = this.engine.bytes(pointer, size);
    return type === TEXT ? lossyText(bytes) : bytes.slice();
  }
}

/** Whether there is more than white space, semicolons and comments. */
function hasStatement(sql: string): boolean {
  return /[^\s;]/.test(sql.replace(/--.*|\/\*[^]*?(\*\/|$)/g, ""));
}
