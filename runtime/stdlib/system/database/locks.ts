// SQLite's locking protocol, on the same bytes of the file as every other SQLite: sqlite.org/lockingv3.html
import type { ByteRange, RangeLocks } from "../../../host/files.js";

export enum Level {
  None,
  Shared,
  Reserved,
  /** A writer waits for the readers to leave, and keeps new ones out. */
  Pending,
  Exclusive,
}

const PENDING: ByteRange = [0x4000_0000, 1];
const RESERVED: ByteRange = [0x4000_0001, 1];
const READERS: ByteRange = [0x4000_0002, 510];

/** One connection's lock on a database. */
export class DatabaseLock {
  level = Level.None;

  constructor(private readonly file: RangeLocks) {}

  /** Whether any connection is writing, so that a journal is live and not left by a crash. */
  get isReserved(): boolean {
    return this.level >= Level.Reserved || this.file.heldByOthers(RESERVED) === "exclusive";
  }

  raise(level: Level): boolean {
    if (level <= this.level) return true;
    const taken =
      level === Level.Shared
        ? this.joinReaders()
        : level === Level.Reserved
          ? this.file.lock(RESERVED, "exclusive")
          : this.excludeReaders();
    if (taken) this.level = level;
    return taken;
  }

  /** To Shared or None. */
  lower(level: Level): void {
    const { file, level: before } = this;
    if (level >= before) return;
    this.level = level;
    if (level === Level.None) file.unlock(READERS);
    else if (before === Level.Exclusive) file.lock(READERS, "shared");
    if (before >= Level.Reserved) file.unlock(RESERVED);
    if (before >= Level.Pending) file.unlock(PENDING);
  }

  private joinReaders(): boolean {
    if (!this.file.lock(PENDING, "shared")) return false;
    try {
      return this.file.lock(READERS, "shared");
    } finally {
      this.file.unlock(PENDING);
    }
  }

  private excludeReaders(): boolean {
    if (!this.file.lock(PENDING, "exclusive")) return false;
    if (this.level === Level.Reserved) this.level = Level.Pending;
    if (this.file.lock(READERS, "exclusive")) return true;
    // Only a writer comes back to try again.
    if (this.level === Level.Shared) this.file.unlock(PENDING);
    return false;
  }
}
