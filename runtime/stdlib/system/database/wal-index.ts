// The index of a write-ahead log, which connections share through the `-shm` file: sqlite.org/walformat.html
//
// Other programs map that file into memory. WebAssembly cannot, so each connection works on a copy. SQLite relies
// on what it sees there only after a lock or a barrier, so at each of those the copy's changes are written and the
// others' are read. The system's page cache makes both the same bytes as the mappings.
import type { ByteRange, LockableFile, LockKind } from "../../../host/files.js";
import { writeAll } from "../in-place.js";
import { Code, type Core } from "./sqlite.js";

const REGION_BYTES = 32_768;
/** Region 0 starts with the head: two copies of the header, then words for checkpoints and readers. */
const [HEADER_BYTES, HEAD_BYTES] = [48, 136];
const [LAST_FRAME_AT, SALT_AT, SALT_END] = [16, 32, 40];
const CHECKPOINTED_AT = 96;
const READ_MARKS_AT = [104, 108, 112, 116];
/** The rest is tables that find a page's frames in the log. The head takes the place of some in region 0. */
const FRAMES_IN_REGION = 4096;

const FIRST_LOCK_AT = 120;
const [WRITER, RECOVERY] = [0, 2];
/** Every connection holds this. When nobody does, the file's contents mean nothing. */
const IN_USE: ByteRange = [128, 1];
const MAX_READS = 100;
const MAX_PAUSES = 1000;

function isSame(one: Uint8Array, other: Uint8Array, start = 0, end = one.length): boolean {
  for (let at = start; at < end; at++) if (one[at] !== other[at]) return false;
  return true;
}

function regionOfLastFrame(header: Uint8Array): number {
  const frame = new DataView(header.buffer, header.byteOffset).getUint32(LAST_FRAME_AT, true);
  return Math.floor((frame + HEAD_BYTES / 4 - 1) / FRAMES_IN_REGION);
}

/** A writer changes the second copy of the header first, so the two differ until it has finished. */
function isSettled(head: Uint8Array): boolean {
  return isSame(head, head.subarray(HEADER_BYTES), 0, HEADER_BYTES);
}

/** Whether a reader could start from this head without changing it: it needs no log, or a mark within it. */
function isUsable(head: Uint8Array): boolean {
  const view = new DataView(head.buffer);
  const lastFrame = view.getUint32(LAST_FRAME_AT, true);
  const isFoldedIn = view.getUint32(CHECKPOINTED_AT, true) === lastFrame;
  return isSettled(head) && (isFoldedIn || READ_MARKS_AT.some((at) => view.getUint32(at, true) <= lastFrame));
}

/** Gives no file if there is none and this connection may not make it. */
export type IndexOpener = () => { file: LockableFile; writable: boolean } | undefined;

export class WalIndex {
  private file: LockableFile | undefined;
  private writable = false;
  private hasJoined = false;
  /** A bit for each of SQLite's locks that this connection holds. */
  private held = 0;
  /** Pointers to the copy. */
  private readonly regions = new Map<number, number>();
  /** The head as the file had it at the last look. What differs from this in the copy is SQLite's doing. */
  private readonly known = new Uint8Array(HEAD_BYTES);
  private readonly latest = new Uint8Array(HEAD_BYTES);
  /** Whether the copy's tables are those of the known header. */
  private hasTables = false;

  constructor(
    private readonly engine: Core,
    private readonly open: IndexOpener,
  ) {}

  get isWriting(): boolean {
    return (this.held & (1 << WRITER)) !== 0;
  }

  /** Whether SQLite is reading with locks that nobody else can see, for want of a file. */
  get isUnguarded(): boolean {
    return !this.file && this.held !== 0;
  }

  /** The pointer is 0 if the file has no such region. */
  map(region: number, extend: boolean): [code: Code, pointer: number] {
    const refusal = this.hasJoined ? undefined : this.join();
    if (refusal !== undefined) return [refusal, 0];
    const code = this.writable ? Code.Ok : Code.ReadOnly;
    const mapped = this.regions.get(region);
    if (mapped) return [code, mapped];
    const file = this.file as LockableFile;
    const [{ size }, end] = [file.info(), (region + 1) * REGION_BYTES];
    if (size < end && !(extend && this.writable)) return [code, 0];
    // A hole would crash a program that writes to its mapping when the disk is full.
    if (size < end) writeAll(file, new Uint8Array(end - size), size);
    const pointer = this.engine.c.sqlite3_malloc(REGION_BYTES);
    if (pointer === 0) return [Code.NoMemory, 0];
    this.regions.set(region, pointer);
    this.engine.bytes(pointer, REGION_BYTES).fill(0);
    if (region === 0) this.refresh();
    else this.eachTable(region, region, (table, position) => file.read(table, position));
    return [code, pointer];
  }

  lock(first: number, count: number, kind: LockKind): boolean {
    this.openIfThere();
    this.publish();
    const taken = this.file?.lock([FIRST_LOCK_AT + first, count], kind) ?? true;
    if (taken) this.held |= ((1 << count) - 1) << first;
    // A writer that gave up may have left entries that no header counts, and recovery trusts nothing.
    this.refresh(taken && first === WRITER);
    if (taken && first <= RECOVERY && RECOVERY < first + count) this.hasTables = false;
    return taken;
  }

  unlock(first: number, count: number): void {
    try {
      this.publish();
    } finally {
      this.held &= ~(((1 << count) - 1) << first);
      this.file?.unlock([FIRST_LOCK_AT + first, count]);
    }
  }

  barrier(): void {
    this.publish();
    // A reader with no lock is between the header's two copies, and checks again once it has one. News now would
    // look like damage to it, and it would take the writer's lock to make sure.
    if (this.held !== 0 || !isUsable(this.known)) this.refresh();
  }

  /** After a sleep. Beside a busy writer, a reader that went on from its old copy would always be too late. */
  catchUp(): void {
    if (this.held !== 0) return;
    this.publish();
    this.refresh();
  }

  /** Brings the copy up to date. */
  refresh(tablesToo = false): void {
    const { file, known, latest, head } = this;
    if (!file || !head) return;
    this.readHead(file);
    // SQLite mends a head that is half changed, or waits for its writer. A reader that may not write just fails.
    for (let pauses = 0; !this.writable && !isUsable(latest) && pauses < MAX_PAUSES; pauses++) {
      const isBeingChanged = file.heldByOthers([FIRST_LOCK_AT + WRITER, 1]) === "exclusive";
      if (isBeingChanged) this.engine.vm.host.block?.(1);
      this.readHead(file);
      if (!isBeingChanged) break;
    }
    if (tablesToo || !this.hasTables || !isSame(latest, known, 0, 2 * HEADER_BYTES)) {
      // During recovery the copy's tables are SQLite's work in progress, and the file's are of no use.
      const first = this.held & (1 << RECOVERY) ? Infinity : this.firstChangedRegion(latest);
      this.hasTables = false;
      this.eachTable(first, Infinity, (table, position) => file.read(table, position));
      this.hasTables = first < Infinity && isSettled(latest);
    }
    known.set(latest);
    head.set(latest);
  }

  /** Leaves the copy's memory alone if SQLite was abandoned. */
  close(): void {
    this.file?.close();
    if (!this.engine.abandoned) this.regions.forEach((pointer) => this.engine.c.sqlite3_free(pointer));
  }

  private get head(): Uint8Array | undefined {
    const pointer = this.regions.get(0);
    return pointer === undefined ? undefined : this.engine.bytes(pointer, HEAD_BYTES);
  }

  /** Not while SQLite believes that it holds a lock, which the file would know nothing of. */
  private openIfThere(): void {
    const opened = this.file || this.held !== 0 ? undefined : this.open();
    if (opened) [this.file, this.writable] = [opened.file, opened.writable];
  }

  /** Gives the reason if it cannot. A reader that may not set the file up makes an index of its own. */
  private join(): Code | undefined {
    this.openIfThere();
    const { file } = this;
    const others = file?.heldByOthers(IN_USE);
    if (!file || (!others && !this.writable)) return Code.ReadOnlyCannotInit;
    if (others === "exclusive" || (!others && !file.lock(IN_USE, "exclusive"))) return Code.Busy;
    try {
      if (!others) file.truncate(0);
    } catch (error) {
      file.unlock(IN_USE);
      throw error;
    }
    this.hasJoined = file.lock(IN_USE, "shared");
    return this.hasJoined ? undefined : Code.Busy;
  }

  /** A read can overlap another program's stores, so it is repeated until two agree. */
  private readHead(file: LockableFile): void {
    let previous = this.known;
    for (let reads = 0; reads < MAX_READS; reads++) {
      file.read(this.latest, 0);
      if (isSame(this.latest, previous) && isSettled(previous)) return;
      previous = this.latest.slice();
    }
  }

  /** Writes what SQLite has changed, in the order that it made the changes. */
  private publish(): void {
    const { file, known, head } = this;
    if (!file || !head || isSame(head, known)) return;
    const write = (bytes: Uint8Array, position: number): void => writeAll(file, bytes, position);
    try {
      if (!isSame(head, known, 0, 2 * HEADER_BYTES)) {
        // Nobody looks at the tables' new entries before there is a header that counts them.
        const header = head.subarray(HEADER_BYTES, 2 * HEADER_BYTES);
        this.eachTable(this.firstChangedRegion(header), regionOfLastFrame(header), write);
        write(header, HEADER_BYTES);
        // SQLite's next step is to store the same in the first copy. Readers wait until then.
        write(header, 0);
        head.set(header);
        this.hasTables = true;
      }
      // Each of these words has a lock of its own, so its neighbours may not be written.
      for (let at = 2 * HEADER_BYTES; at < HEAD_BYTES; at += 4) {
        if (!isSame(head, known, at, at + 4)) write(head.subarray(at, at + 4), at);
      }
      known.set(head);
    } catch (error) {
      head.set(known);
      this.hasTables = false;
      throw error;
    }
  }

  /** A log only grows, until it starts again with another salt. */
  private firstChangedRegion(header: Uint8Array): number {
    const hasGrown = this.hasTables && isSame(header, this.known, SALT_AT, SALT_END);
    return hasGrown ? Math.min(regionOfLastFrame(this.known), regionOfLastFrame(header)) : 0;
  }

  private eachTable(first: number, last: number, visit: (table: Uint8Array, position: number) => void): void {
    for (const [region, pointer] of this.regions) {
      const start = region === 0 ? HEAD_BYTES : 0;
      if (region < first || region > last) continue;
      visit(this.engine.bytes(pointer + start, REGION_BYTES - start), region * REGION_BYTES + start);
    }
  }
}
