// SQLite's only file system is the host's, so ATTACH and VACUUM INTO meet the same grants as db_connect.
import { FileError, type OpenFile } from "../../../host/files.js";
import type { Vm } from "../../../values/vm.js";
import { granted, MAX_OPEN_FILES } from "../file-access.js";
import type { Engine } from "./engine.js";
import { DatabaseLock, Level } from "./locks.js";
import { Code, OpenFlag } from "./sqlite.js";

const MAX_PATH_BYTES = 4096;
/** What SQLite adds to a database's name for its journals. */
const JOURNAL_SUFFIX = /-(journal|wal|mj[0-9A-F]{9})$/;

interface Opened {
  readonly path: string;
  readonly file: OpenFile;
  readonly writable: boolean;
  /** Journals have none. */
  readonly lock: DatabaseLock | undefined;
}

/** Fails unless the database may be read, and says whether it may be written too. */
export function requireDatabase(vm: Vm, action: string, path: string): boolean {
  const { permissions, host } = vm;
  // A list of folders is a grant of its own. A blanket grant opens no file that the script could not.
  if (permissions.grants.database !== true) {
    granted(vm, "database", action, path);
    return true;
  }
  granted(vm, "fs-read", action, path);
  if (!host.files.info(path)) granted(vm, "fs-write", action, path);
  return permissions.allowsPath(host.files, "fs-write", path);
}

class FileSystem {
  readonly opened = new Map<number, Opened>();

  constructor(private readonly vm: Vm) {}

  /** The open database that a journal belongs to. A journal that is a link could lead anywhere. */
  ownerOf(journal: string): Opened | undefined {
    const path = journal.replace(JOURNAL_SUFFIX, "");
    if (path === journal || this.vm.host.files.info(journal, false)?.kind === "link") return undefined;
    return this.databaseAt(path);
  }

  open(path: string, flags: number): Opened | undefined {
    const { vm } = this;
    if (this.opened.size >= MAX_OPEN_FILES) return undefined;
    const isDatabase = (flags & OpenFlag.MainDatabase) !== 0;
    const mayWrite = isDatabase ? requireDatabase(vm, "SQLite", path) : this.ownerOf(path)?.writable;
    const info = vm.host.files.info(path);
    if (mayWrite === undefined || (info ? info.kind !== "file" : !(flags & OpenFlag.Create)))
      return undefined;
    const lock = isDatabase ? (this.databaseAt(path)?.lock ?? new DatabaseLock(vm, path)) : undefined;
    for (const writable of mayWrite && flags & OpenFlag.ReadWrite ? [true, false] : [false]) {
      try {
        const file = vm.host.files.open(path, writable ? (info ? "update" : "create") : "read", {
          mode: 0o644,
        });
        return { path, file, writable, lock };
      } catch (error) {
        if (!(error instanceof FileError)) throw error;
      }
    }
    return undefined;
  }

  close(pointer: number): void {
    const opened = this.opened.get(pointer);
    this.opened.delete(pointer);
    opened?.lock?.lower(opened, Level.None);
    opened?.file.close();
  }

  private databaseAt(path: string): Opened | undefined {
    return Array.from(this.opened.values()).find((opened) => opened.lock && opened.path === path);
  }
}

type Methods = Record<string, (...args: never[]) => number | void>;

function fileMethods(engine: Engine, system: FileSystem): Methods {
  const at = (pointer: number): Opened => system.opened.get(pointer) as Opened;
  return {
    xClose: (file: number) => system.close(file),
    xRead(file: number, buffer: number, size: number, offset: bigint) {
      const into = engine.bytes(buffer, size);
      const count = at(file).file.read(into, Number(offset)) ?? 0;
      into.fill(0, count);
      return count < size ? Code.ShortRead : Code.Ok;
    },
    xWrite(file: number, buffer: number, size: number, offset: bigint) {
      // No limit is checked here: a rollback must be able to finish after one has been reached.
      for (let sent = 0; sent < size;) {
        sent += at(file).file.write(engine.bytes(buffer + sent, size - sent), Number(offset) + sent) ?? 0;
      }
    },
    xTruncate: (file: number, size: bigint) => at(file).file.truncate(Number(size)),
    xSync: (file: number) => at(file).file.sync(),
    xFileSize: (file: number, out: number) =>
      engine.view().setBigInt64(out, BigInt(at(file).file.info().size), true),
    xLock: (file: number, level: Level) =>
      at(file).lock?.raise(at(file), level, at(file).writable) ? Code.Ok : Code.Busy,
    xUnlock: (file: number, level: Level) => at(file).lock?.lower(at(file), level),
    xCheckReservedLock: (file: number, out: number) =>
      engine.view().setInt32(out, Number(at(file).lock?.reserved), true),
    xFileControl: () => Code.NotFound,
    xSectorSize: () => 4096,
    xDeviceCharacteristics: () => 0,
  };
}

function systemMethods(engine: Engine, system: FileSystem, fileMethodTable: number): Methods {
  const { files } = engine.vm.host;
  return {
    xOpen(_vfs: number, name: number, file: number, flags: number, outFlags: number) {
      // A file without a name is a temporary one, and those are kept in memory.
      const opened = name === 0 ? undefined : system.open(engine.text(name), flags);
      if (!opened) return Code.CannotOpen;
      system.opened.set(file, opened);
      engine.view().setUint32(file, fileMethodTable, true);
      const readOnly = (flags & ~(OpenFlag.ReadWrite | OpenFlag.Create)) | OpenFlag.ReadOnly;
      if (outFlags !== 0) engine.view().setInt32(outFlags, opened.writable ? flags : readOnly, true);
      return Code.Ok;
    },
    xDelete(_vfs: number, name: number) {
      const path = engine.text(name);
      if (system.ownerOf(path)?.writable && files.info(path)) files.removeFile(path);
    },
    xAccess(_vfs: number, name: number, _flags: number, out: number) {
      const path = engine.text(name);
      engine.view().setInt32(out, system.ownerOf(path) && files.info(path)?.size ? 1 : 0, true);
    },
    xFullPathname(_vfs: number, name: number, size: number, out: number) {
      const path = new TextEncoder().encode(`${files.realPath(engine.text(name))}\0`);
      if (path.length > size) return Code.CannotOpen;
      engine.bytes(out, size).set(path);
      return Code.Ok;
    },
    xRandomness: (_vfs: number, size: number, out: number) =>
      crypto.getRandomValues(engine.bytes(out, size) as Uint8Array<ArrayBuffer>).length,
    // SQLite sleeps only for a lock that this same thread holds, which no wait would free.
    xSleep: () => 0,
    xCurrentTimeInt64(_vfs: number, out: number) {
      const julianEpochMs = 210_866_760_000_000;
      engine.view().setBigInt64(out, BigInt(Date.now() + julianEpochMs), true);
    },
  };
}

/** Returns a function that closes every file, and gives up its locks. */
export function installFileSystem(engine: Engine): () => void {
  const { capi, vfs } = engine.library;
  const system = new FileSystem(engine.vm);
  const guard = (methods: Methods): Methods =>
    Object.fromEntries(
      Object.entries(methods).map(([name, method]) => [name, engine.guarded(Code.IoError, method)]),
    );
  // The package's own would reach a page's storage, or memory that no limit counts.
  for (let other = engine.c.sqlite3_vfs_find(0); other !== 0; other = engine.c.sqlite3_vfs_find(0)) {
    engine.c.sqlite3_vfs_unregister(other);
  }
  const io = Object.assign(new capi.sqlite3_io_methods(), { $iVersion: 1 });
  const struct = Object.assign(new capi.sqlite3_vfs(), {
    $iVersion: 2,
    $szOsFile: 8,
    $mxPathname: MAX_PATH_BYTES,
  });
  vfs.installVfs({
    io: { struct: io, methods: guard(fileMethods(engine, system)) },
    vfs: {
      struct,
      methods: guard(systemMethods(engine, system, io.pointer as number)),
      name: "host",
      asDefault: true,
    },
  });
  return () => system.opened.forEach((_, pointer) => system.close(pointer));
}
