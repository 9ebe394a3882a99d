import { FileError } from "../../../host/files.js";
import type { Vm } from "../../../values/vm.js";
import { lossyText } from "../text.js";

/** SQLite's own levels. */
export enum Level {
  None,
  Shared,
  Reserved,
  Exclusive = 4,
}

const BUSY_TIMEOUT_MS = 5000;
const POLL_MS = 2;
/** A lock file that is still empty at this age was left by a process that died while making it. */
const UNSIGNED_MS = 2000;

/**
 * The locks on one database. Connections of one runtime follow SQLite's rules. Node has no file locks, so other
 * runtimes are kept out by a file beside the database, which names the process that holds it.
 */
export class DatabaseLock {
  private readonly holders = new Map<object, Level>();
  private readonly marker: string;
  private marked = false;

  constructor(
    private readonly vm: Vm,
    path: string,
  ) {
    this.marker = `${path}-lock`;
  }

  get reserved(): boolean {
    return Array.from(this.holders.values()).some((level) => level >= Level.Reserved);
  }

  raise(holder: object, level: Level, mayWrite: boolean): boolean {
    const conflicts =
      level === Level.Shared ? Level.Exclusive : level === Level.Reserved ? Level.Reserved : Level.Shared;
    for (const [other, held] of this.holders) if (other !== holder && held >= conflicts) return false;
    if (!this.marked && !this.enter(mayWrite)) return false;
    this.holders.set(holder, Math.max(level, this.holders.get(holder) ?? Level.None));
    return true;
  }

  lower(holder: object, level: Level): void {
    if (level === Level.None) this.holders.delete(holder);
    else this.holders.set(holder, level);
    if (this.holders.size > 0 || !this.marked) return;
    this.marked = false;
    this.removeMarker();
  }

  /** A reader that may not write waits for other processes, but cannot keep them out. */
  private enter(mayWrite: boolean): boolean {
    const { host, meter } = this.vm;
    const { processes } = host.outside;
    if (!processes) return true;
    for (
      const started = performance.now();
      performance.now() - started < BUSY_TIMEOUT_MS;
      host.block?.(POLL_MS)
    ) {
      if (mayWrite ? this.mark(processes.id) : !host.files.info(this.marker, false)) return true;
      meter.checkClock();
      if (!this.isAbandoned(processes.isRunning)) continue;
      if (!mayWrite) return true;
      this.removeMarker();
    }
    return false;
  }

  private mark(processId: number): boolean {
    try {
      const file = this.vm.host.files.open(this.marker, "create");
      this.marked = true;
      try {
        file.write(new TextEncoder().encode(String(processId)));
      } finally {
        file.close();
      }
      return true;
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      // In a folder that cannot be written there can be no journal, and so no writer to wait for.
      return error.systemCode !== "EEXIST";
    }
  }

  private isAbandoned(isRunning: (id: number) => boolean): boolean {
    const { files } = this.vm.host;
    const info = files.info(this.marker, false);
    if (info?.kind !== "file" || info.size > 10) return false;
    if (info.size === 0) return Date.now() - info.modifiedMs > UNSIGNED_MS;
    const holder = Number(this.unlessGone(() => lossyText(files.read(this.marker))));
    return holder > 0 && !isRunning(holder);
  }

  private removeMarker(): void {
    this.unlessGone(() => this.vm.host.files.removeFile(this.marker));
  }

  /** Another process may remove the marker at any moment. */
  private unlessGone<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (error instanceof FileError) return undefined;
      throw error;
    }
  }
}
