// Which files SQLite may open, and how. ATTACH and VACUUM INTO meet the same grants here as db_connect.
import {
  FileError,
  isSameFile,
  type FileInfo,
  type LockableFile,
  type OpenFile,
  type OpenOptions,
} from "../../../host/files.js";
import type { Vm } from "../../../values/vm.js";
import { granted, MAX_OPEN_FILES } from "../file-access.js";
import { DatabaseLock, Level } from "./locks.js";
import { OpenFlag } from "./sqlite.js";
import type { WalIndex } from "./wal-index.js";

/** What is added to a database's name for its journal, its log and index, and the journal of an ATTACH. */
const COMPANION_SUFFIX = /-(journal|wal|shm|mj[0-9A-F]{9})$/;
/** The refusals that leave reading open. */
const READ_ONLY_CODES = ["EACCES", "EPERM", "EROFS"];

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

export class DatabaseFile {
  readonly lock: DatabaseLock;
  readonly identity: FileInfo;
  index: WalIndex | undefined;

  /** `mayWrite` is the grant. A connection that only reads still keeps the log's index, if that allows it. */
  constructor(
    readonly path: string,
    readonly file: LockableFile,
    readonly writable: boolean,
    readonly mayWrite: boolean,
  ) {
    this.lock = new DatabaseLock(file);
    this.identity = file.info();
  }

  closeIndex(): void {
    const { index } = this;
    this.index = undefined;
    index?.close();
  }
}

interface Journal {
  readonly path: string;
  /** Undefined for a log that is not there, and that this connection may not make. */
  file: OpenFile | undefined;
  readonly writable: boolean;
  /** Whether it was made here, and its folder has not been synced since. */
  isNew: boolean;
}

export type Opened = DatabaseFile | Journal;

interface Opening<File> {
  file: File;
  writable: boolean;
  isNew: boolean;
}

export class FileSystem {
  readonly opened = new Map<number, Opened>();

  constructor(private readonly vm: Vm) {}

  get databases(): DatabaseFile[] {
    return Array.from(this.opened.values()).filter((opened) => opened instanceof DatabaseFile);
  }

  open(path: string, flags: number): Opened | undefined {
    const { files } = this.vm.host;
    const indexes = this.databases.filter(({ index }) => index).length;
    if (this.opened.size + indexes >= MAX_OPEN_FILES) return undefined;
    const [writes, creates] = [(flags & OpenFlag.ReadWrite) !== 0, (flags & OpenFlag.Create) !== 0];
    try {
      if (flags & OpenFlag.MainDatabase) {
        const mayWrite = requireDatabase(this.vm, "SQLite", path);
        const made = creates ? { mode: 0o644 } : undefined;
        const found = this.openWith(files.openLockable.bind(files), path, writes && mayWrite, made);
        return found && new DatabaseFile(path, found.file, found.writable, mayWrite);
      }
      const owner = this.ownerOf(path);
      if (!owner) return undefined;
      const made = creates ? { like: files.info(owner.path), mode: 0o600 } : undefined;
      const found = this.openWith(files.open.bind(files), path, writes && owner.mayWrite, made);
      if (found) return { path, ...found };
      return flags & OpenFlag.Log ? { path, file: undefined, writable: false, isNew: false } : undefined;
    } catch (error) {
      if (error instanceof FileError) return undefined;
      throw error;
    }
  }

  /** Undefined for a missing log, until a writer has made it. */
  fileOf(opened: Opened): OpenFile | undefined {
    if (opened instanceof DatabaseFile || opened.file) return opened.file;
    return (opened.file = this.exists(opened.path)
      ? this.vm.host.files.open(opened.path, "read")
      : undefined);
  }

  openIndex(database: DatabaseFile): Opening<LockableFile> | undefined {
    const { files } = this.vm.host;
    const path = `${database.path}-shm`;
    return this.openWith(files.openLockable.bind(files), path, database.mayWrite, {
      like: database.file.info(),
    });
  }

  close(pointer: number): void {
    const opened = this.opened.get(pointer);
    this.opened.delete(pointer);
    try {
      if (opened instanceof DatabaseFile) opened.closeIndex();
    } finally {
      opened?.file?.close();
    }
  }

  /** An empty journal or log counts as none. */
  exists(companion: string): boolean {
    return this.ownerOf(companion) !== undefined && Boolean(this.vm.host.files.info(companion)?.size);
  }

  remove(companion: string): void {
    const { files } = this.vm.host;
    if (this.ownerOf(companion)?.mayWrite && files.info(companion)) files.removeFile(companion);
  }

  /**
   * A reader that may not make a log's index holds no lock that a writer could see. But every writer makes the
   * index first, and it stays while the reader does, so what was read before there is one is sound.
   */
  wasOvertaken(read: Opened): boolean {
    for (const opened of this.opened.values()) {
      if (!(opened instanceof DatabaseFile && opened.index?.isUnguarded)) continue;
      const isItsFile = read === opened || read.path === `${opened.path}-wal`;
      if (isItsFile && this.vm.host.files.info(`${opened.path}-shm`, false)) return true;
    }
    return false;
  }

  /** Whether one of this runtime's own connections is what keeps `database` from a lock of that level. */
  blocksItself(database: DatabaseFile, level: Level): boolean {
    const conflicts =
      level === Level.Shared ? Level.Pending : level === Level.Reserved ? level : Level.Shared;
    return this.databases.some(
      (other) =>
        other !== database &&
        isSameFile(other.identity, database.identity) &&
        (other.lock.level >= conflicts || other.index?.isWriting),
    );
  }

  /**
   * The database that a file belongs to. It need not be open: to recover from a crash across attached databases,
   * SQLite looks at the journals of them all. Such names come from a file's contents, and a link could lead anywhere.
   */
  private ownerOf(companion: string): { path: string; mayWrite: boolean } | undefined {
    const { files } = this.vm.host;
    const path = companion.replace(COMPANION_SUFFIX, "");
    if (path === companion) return undefined;
    const open = this.databases.find((database) => database.path === path);
    const owner = open ?? { path, mayWrite: requireDatabase(this.vm, "SQLite", files.realPath(path, false)) };
    // Beside a granted folder, or a link into one, is outside the grant.
    if (!open && (files.info(path, false)?.kind ?? "file") !== "file") return undefined;
    return files.info(companion, false)?.kind === "link" ? undefined : owner;
  }

  /** For writing where that is wanted and allowed, or else for reading. Undefined if it is missing and is not made. */
  private openWith<File>(
    open: (path: string, mode: "read" | "create" | "update", options?: OpenOptions) => File,
    path: string,
    writes: boolean,
    made: OpenOptions | undefined,
  ): Opening<File> | undefined {
    for (let writable = writes; ;) {
      const info = this.vm.host.files.info(path, false);
      if (info && info.kind !== "file") throw new FileError("EINVAL", path);
      if (!info && !(writable && made)) return undefined;
      try {
        const file = info ? open(path, writable ? "update" : "read") : open(path, "create", made);
        return { file, writable, isNew: !info };
      } catch (error) {
        if (!(error instanceof FileError)) throw error;
        if (writable && READ_ONLY_CODES.includes(error.systemCode)) writable = false;
        // Another process may have made or removed it meanwhile.
        else if (error.systemCode !== (info ? "ENOENT" : "EEXIST")) throw error;
        else this.vm.meter.checkClock();
      }
    }
  }
}
