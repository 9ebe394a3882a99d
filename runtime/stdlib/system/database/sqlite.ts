// The part of SQLite's C interface that is used here. Pointers are numbers.
import type { Sqlite3Static } from "@sqlite.org/sqlite-wasm";
import type { Vm } from "../../../values/vm.js";

export enum Code {
  Ok = 0,
  Busy = 5,
  NoMemory = 7,
  ReadOnly = 8,
  IoError = 10,
  NotFound = 12,
  CannotOpen = 14,
  Row = 100,
  Done = 101,
  ShortRead = 522,
  ReadOnlyCannotInit = 1288,
}

export enum OpenFlag {
  ReadOnly = 1,
  ReadWrite = 2,
  Create = 4,
  Uri = 0x40,
  MainDatabase = 0x100,
  Log = 0x80000,
}

export interface Sqlite {
  sqlite3_open_v2(name: number, out: number, flags: number, vfs: number): Code;
  sqlite3_close_v2(db: number): Code;
  sqlite3_busy_timeout(db: number, milliseconds: number): Code;
  sqlite3_db_filename(db: number, schema: number): number;
  sqlite3_errmsg(db: number): number;
  sqlite3_error_offset(db: number): number;
  sqlite3_changes(db: number): number;
  sqlite3_last_insert_rowid(db: number): bigint;
  sqlite3_get_autocommit(db: number): number;
  sqlite3_progress_handler(db: number, every: number, handler: number, argument: number): void;
  sqlite3_prepare_v3(db: number, sql: number, size: number, flags: number, out: number, tail: number): Code;
  sqlite3_step(statement: number): Code;
  sqlite3_finalize(statement: number): Code;
  sqlite3_bind_parameter_count(statement: number): number;
  sqlite3_bind_null(statement: number, index: number): Code;
  sqlite3_bind_int64(statement: number, index: number, value: bigint): Code;
  sqlite3_bind_double(statement: number, index: number, value: number): Code;
  sqlite3_bind_text(statement: number, index: number, text: number, size: number, free: number): Code;
  sqlite3_bind_blob(statement: number, index: number, bytes: number, size: number, free: number): Code;
  sqlite3_column_count(statement: number): number;
  sqlite3_column_name(statement: number, index: number): number;
  sqlite3_column_type(statement: number, index: number): number;
  sqlite3_column_int64(statement: number, index: number): bigint;
  sqlite3_column_double(statement: number, index: number): number;
  sqlite3_column_blob(statement: number, index: number): number;
  sqlite3_column_bytes(statement: number, index: number): number;
  sqlite3_malloc(size: number): number;
  sqlite3_free(pointer: number): void;
  sqlite3_vfs_find(name: number): number;
  sqlite3_vfs_unregister(vfs: number): Code;
}

/** What SQLite's callbacks need of the engine that they run in. */
export interface Core {
  readonly vm: Vm;
  readonly library: Sqlite3Static;
  readonly c: Sqlite;
  readonly abandoned: boolean;
  readonly isFailing: boolean;
  bytes(pointer: number, size: number): Uint8Array;
  view(): DataView;
  text(pointer: number): string;
  guarded<Arguments extends unknown[]>(
    failure: number,
    work: (...args: Arguments) => number | void,
  ): (...args: Arguments) => number;
}
