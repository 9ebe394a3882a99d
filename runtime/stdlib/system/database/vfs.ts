// The methods through which SQLite reaches files, locks and the clock: sqlite.org/vfs.html
import { isSameFile, type OpenFile } from "../../../host/files.js";
import { writeAll } from "../in-place.js";
import { DatabaseFile, FileSystem, type Opened } from "./file-system.js";
import { Level } from "./locks.js";
import { Code, OpenFlag, type Core } from "./sqlite.js";
import { WalIndex } from "./wal-index.js";

const MAX_PATH_BYTES = 4096;
const CONTROL_HAS_MOVED = 20;
/** A power cut harms only the bytes that were being written, as SQLite's own builds assume. */
const POWERSAFE_OVERWRITE = 0x1000;
const [INDEX_UNLOCK, INDEX_SHARED] = [1, 4];

type Methods = Record<string, (...args: never[]) => number | void>;

/** SQLite sleeps between its tries for a lock, until `busy_timeout` has passed. */
class Waiting {
  /** No wait would free a lock that this same script holds. */
  private isFutile = false;

  constructor(private readonly engine: Core) {}

  answer(taken: boolean, isFutile: () => boolean): Code {
    this.isFutile = !taken && isFutile();
    // Once a limit has ended a sleep, only an error keeps SQLite from trying again.
    return taken ? Code.Ok : this.engine.isFailing ? Code.IoError : Code.Busy;
  }

  sleep(microseconds: number): void {
    const { host, meter } = this.engine.vm;
    const end = performance.now() + microseconds / 1000;
    for (let left = microseconds / 1000; left > 0; left = end - performance.now()) {
      meter.checkClock();
      if (this.isFutile || !host.block) return;
      host.block(Math.min(left, 100));
    }
  }
}

function fileMethods(engine: Core, system: FileSystem): Methods {
  const { files } = engine.vm.host;
  const at = (pointer: number): Opened => system.opened.get(pointer) as Opened;
  const written = (pointer: number): OpenFile => at(pointer).file as OpenFile;
  return {
    xClose: (file: number) => system.close(file),
    xRead(file: number, buffer: number, size: number, offset: bigint) {
      const [opened, into] = [at(file), engine.bytes(buffer, size)];
      const count = system.fileOf(opened)?.read(into, Number(offset)) ?? 0;
      into.fill(0, count);
      if (system.wasOvertaken(opened)) return Code.Busy;
      return count < size ? Code.ShortRead : Code.Ok;
    },
    // No limit is checked here: a rollback must be able to finish after one has been reached.
    xWrite: (file: number, buffer: number, size: number, offset: bigint) =>
      writeAll(written(file), engine.bytes(buffer, size), Number(offset)),
    xTruncate: (file: number, size: bigint) => written(file).truncate(Number(size)),
    xSync(file: number) {
      const opened = at(file);
      opened.file?.sync();
      if (opened instanceof DatabaseFile || !opened.isNew) return;
      files.syncFolder(files.parent(opened.path));
      opened.isNew = false;
    },
    xFileSize: (file: number, out: number) =>
      engine.view().setBigInt64(out, BigInt(system.fileOf(at(file))?.info().size ?? 0), true),
    xFileControl(file: number, operation: number, out: number) {
      const opened = at(file);
      if (operation !== CONTROL_HAS_MOVED || !(opened instanceof DatabaseFile)) return Code.NotFound;
      // SQLite then refuses to write what nobody could find again.
      engine.view().setInt32(out, Number(!isSameFile(opened.identity, files.info(opened.path))), true);
      return Code.Ok;
    },
    xSectorSize: () => 4096,
    xDeviceCharacteristics: () => POWERSAFE_OVERWRITE,
  };
}

/** SQLite calls these for databases, and never for journals. */
function lockMethods(engine: Core, system: FileSystem, waiting: Waiting): Methods {
  const at = (pointer: number): DatabaseFile => system.opened.get(pointer) as DatabaseFile;
  const indexOf = (database: DatabaseFile): WalIndex =>
    (database.index ??= new WalIndex(engine, () => system.openIndex(database)));
  return {
    xLock(file: number, level: Level) {
      const database = at(file);
      const before = database.lock.level;
      const taken = database.lock.raise(level);
      // From here on SQLite takes no locks on the index, and its last checkpoint must see every commit.
      if (taken && level === Level.Exclusive && before < level) database.index?.refresh(true);
      return waiting.answer(taken, () => system.blocksItself(database, level));
    },
    xUnlock: (file: number, level: Level) => at(file).lock.lower(level),
    xCheckReservedLock: (file: number, out: number) =>
      engine.view().setInt32(out, Number(at(file).lock.isReserved), true),
    xShmMap(file: number, region: number, _size: number, extend: number, out: number) {
      const [code, pointer] = indexOf(at(file)).map(region, extend !== 0);
      engine.view().setUint32(out, pointer, true);
      return code === Code.Busy ? waiting.answer(false, () => false) : code;
    },
    xShmLock(file: number, first: number, count: number, flags: number) {
      const database = at(file);
      if (flags & INDEX_UNLOCK) return indexOf(database).unlock(first, count);
      const taken = indexOf(database).lock(first, count, flags & INDEX_SHARED ? "shared" : "exclusive");
      return waiting.answer(taken, () => first === 0 && system.blocksItself(database, Level.Reserved));
    },
    xShmBarrier: (file: number) => at(file).index?.barrier(),
    xShmUnmap(file: number, remove: number) {
      at(file).closeIndex();
      if (remove) system.remove(`${at(file).path}-shm`);
    },
  };
}

function systemMethods(engine: Core, system: FileSystem, waiting: Waiting, fileMethodTable: number): Methods {
  const { files } = engine.vm.host;
  return {
    xOpen(_vfs: number, name: number, file: number, flags: number, outFlags: number) {
      engine.view().setUint32(file, 0, true);
      // A file without a name is a temporary one, and those are kept in memory.
      const opened = name === 0 ? undefined : system.open(engine.text(name), flags);
      if (!opened) return Code.CannotOpen;
      system.opened.set(file, opened);
      engine.view().setUint32(file, fileMethodTable, true);
      const readOnly = (flags & ~(OpenFlag.ReadWrite | OpenFlag.Create)) | OpenFlag.ReadOnly;
      if (outFlags !== 0) engine.view().setInt32(outFlags, opened.writable ? flags : readOnly, true);
      return Code.Ok;
    },
    xDelete(_vfs: number, name: number, syncsFolder: number) {
      const path = engine.text(name);
      system.remove(path);
      if (syncsFolder) files.syncFolder(files.parent(path));
    },
    xAccess: (_vfs: number, name: number, _flags: number, out: number) =>
      engine.view().setInt32(out, Number(system.exists(engine.text(name))), true),
    xFullPathname(_vfs: number, name: number, size: number, out: number) {
      const path = new TextEncoder().encode(`${files.realPath(engine.text(name))}\0`);
      if (path.length > size) return Code.CannotOpen;
      engine.bytes(out, size).set(path);
      return Code.Ok;
    },
    xRandomness: (_vfs: number, size: number, out: number) =>
      crypto.getRandomValues(engine.bytes(out, size) as Uint8Array<ArrayBuffer>).length,
    xSleep(_vfs: number, microseconds: number) {
      waiting.sleep(microseconds);
      for (const { index } of system.databases) index?.catchUp();
    },
    xCurrentTimeInt64(_vfs: number, out: number) {
      const julianEpochMs = 210_866_760_000_000;
      engine.view().setBigInt64(out, BigInt(Date.now() + julianEpochMs), true);
    },
  };
}

/** Returns a function that closes every file, and gives up its locks. */
export function installFileSystem(engine: Core): () => void {
  const { capi, vfs } = engine.library;
  const [system, waiting] = [new FileSystem(engine.vm), new Waiting(engine)];
  const guard = (methods: Methods): Methods =>
    Object.fromEntries(
      Object.entries(methods).map(([name, method]) => [name, engine.guarded(Code.IoError, method)]),
    );
  // The package's own would reach a page's storage, or memory that no limit counts.
  for (let other = engine.c.sqlite3_vfs_find(0); other !== 0; other = engine.c.sqlite3_vfs_find(0)) {
    engine.c.sqlite3_vfs_unregister(other);
  }
  // Version 2 adds a log's shared index. Mandatory locks would bar the reads and writes that keep it up to date.
  const io = Object.assign(new capi.sqlite3_io_methods(), {
    $iVersion: engine.vm.host.files.hasMandatoryLocks ? 1 : 2,
  });
  const struct = Object.assign(new capi.sqlite3_vfs(), {
    $iVersion: 2,
    $szOsFile: 8,
    $mxPathname: MAX_PATH_BYTES,
  });
  vfs.installVfs({
    io: {
      struct: io,
      methods: guard({ ...fileMethods(engine, system), ...lockMethods(engine, system, waiting) }),
    },
    vfs: {
      struct,
      methods: guard(systemMethods(engine, system, waiting, io.pointer as number)),
      name: "host",
      asDefault: true,
    },
  });
  return () => system.opened.forEach((_, pointer) => system.close(pointer));
}
