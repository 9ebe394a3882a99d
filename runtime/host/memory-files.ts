import {
  FileError,
  type FileInfo,
  type Files,
  type LockableFile,
  type OpenFile,
  type OpenMode,
  type OpenOptions,
} from "./files.js";
import { MemoryLocks } from "./memory-locks.js";

/** What a program may add, unless `capacity` is lowered. */
const DEFAULT_CAPACITY = 512 * 1024 * 1024;
/** What a name costs besides its text, so that empty files cannot be made without end. */
const ENTRY_BYTES = 256;

let lastInode = 0;

class Entry {
  readonly inode = ++lastInode;
  locks: MemoryLocks | undefined;
  size = 0;
  /** How many paths lead here. */
  names = 0;
  handles = 0;
  /** The embedder's bytes are copied before the first write. */
  borrowed = false;
  bytes: Uint8Array = new Uint8Array();
  readonly createdMs = Date.now();
  modifiedMs = this.createdMs;
  accessedMs: number | undefined;

  constructor(
    public mode: number,
    readonly children?: Map<string, Entry>,
  ) {}

  info(): FileInfo {
    const { size, mode, inode, names: links, modifiedMs, createdMs, accessedMs = modifiedMs } = this;
    const kind = this.children ? "folder" : "file";
    return {
      kind,
      size,
      mode,
      device: 0,
      inode,
      links,
      user: 0,
      group: 0,
      modifiedMs,
      createdMs,
      accessedMs,
    };
  }
}

/** A private file system with POSIX paths and no links. */
export class MemoryFiles implements Files {
  readonly separator = "/";
  currentFolder = "/";
  readonly hasMandatoryLocks = false;
  /** The bytes that may be held, beyond the files that it started with. */
  capacity = DEFAULT_CAPACITY;
  private used = 0;
  private readonly root = new Entry(0o755, new Map());

  constructor(contents: ReadonlyMap<string, Uint8Array> = new Map()) {
    for (const [path, bytes] of contents) {
      this.makeFolder(this.parent(path));
      Object.assign(this.add(path, new Entry(0o644)), { bytes, size: bytes.length, borrowed: true });
    }
    this.used = 0;
  }

  read(path: string): Uint8Array {
    const { bytes, size } = this.file(path);
    return new Uint8Array(bytes.subarray(0, size));
  }

  kind(path: string): "file" | "folder" | undefined {
    const entry = this.find(path);
    return entry && (entry.children ? "folder" : "file");
  }

  resolve(...segments: string[]): string {
    let names: string[] = [];
    for (const segment of [this.currentFolder, ...segments]) {
      if (segment.startsWith("/")) names = [];
      for (const name of segment.split("/")) {
        if (name === "..") names.pop();
        else if (name !== "" && name !== ".") names.push(name);
      }
    }
    return `/${names.join("/")}`;
  }

  realPath(path: string): string {
    return this.resolve(path);
  }

  parent(path: string): string {
    return this.resolve(path, "..");
  }

  isInside(path: string, folder: string): boolean {
    return `${this.resolve(path)}/`.startsWith(this.resolve(folder).replace(/\/?$/, "/"));
  }

  info(path: string): FileInfo | undefined {
    return this.find(path)?.info();
  }

  open(path: string, mode: OpenMode, options: OpenOptions = {}): OpenFile {
    const makes = mode === "create" || ((mode === "write" || mode === "append") && !this.find(path));
    const entry = makes
      ? this.add(path, new Entry(options.like?.mode ?? options.mode ?? 0o644))
      : this.file(path);
    if (mode === "write") this.resize(entry, 0, path);
    let next = 0;
    let isOpen = true;
    entry.handles++;
    return {
      info: () => entry.info(),
      read(into, position) {
        const start = position ?? next;
        const part = entry.bytes.subarray(start, Math.min(entry.size, start + into.length));
        into.set(part);
        if (position === undefined) next += part.length;
        return part.length;
      },
      write: (bytes, position) => {
        const start = mode === "append" ? entry.size : (position ?? next);
        this.resize(entry, Math.max(entry.size, start + bytes.length), path);
        entry.bytes.set(bytes, start);
        if (position === undefined) next += bytes.length;
        return bytes.length;
      },
      truncate: (size) => this.resize(entry, size, path),
      setTimes: (accessedMs, modifiedMs) => void Object.assign(entry, { accessedMs, modifiedMs }),
      sync() {},
      close: () => {
        if (!isOpen) return;
        isOpen = false;
        entry.handles--;
        this.freeIfUnused(entry, path);
      },
    };
  }

  openLockable(path: string, mode: OpenMode, options?: OpenOptions): LockableFile {
    const file = this.open(path, mode, options);
    const locks = (this.file(path).locks ??= new MemoryLocks()).newHolder();
    return {
      ...file,
      ...locks,
      close() {
        locks.unlock([0, Infinity]);
        file.close();
      },
    };
  }

  list(folder: string): string[] {
    return Array.from(this.folder(folder).keys());
  }

  makeFolder(path: string): void {
    let reached = "";
    for (const name of this.names(path)) {
      reached += `/${name}`;
      if (this.kind(reached) !== "folder") this.add(reached, new Entry(0o755, new Map()));
    }
  }

  removeFile(path: string): void {
    this.file(path);
    this.detach(path);
  }

  removeFolder(path: string): void {
    if (this.folder(path).size > 0) throw new FileError("ENOTEMPTY", path);
    this.detach(path);
  }

  rename(from: string, to: string): void {
    const entry = this.existing(from);
    const replaced = this.find(to);
    if (this.resolve(from) === this.resolve(to)) return;
    if (this.isInside(to, from)) throw new FileError("EINVAL", to);
    if (replaced && entry.children && this.folder(to).size > 0) throw new FileError("ENOTEMPTY", to);
    if (replaced && !entry.children) this.file(to);
    if (replaced) this.replace(to, replaced, entry);
    else this.add(to, entry);
    this.detach(from);
  }

  link(from: string, to: string): void {
    this.add(to, this.file(from));
  }

  setMode(path: string, mode: number): void {
    this.existing(path).mode = mode;
  }

  setTimes(path: string, accessedMs: number, modifiedMs: number): void {
    Object.assign(this.existing(path), { accessedMs, modifiedMs });
  }

  syncFolder(): void {}

  private names(path: string): string[] {
    if (path.length > 4096) throw new FileError("ENAMETOOLONG", path);
    return this.resolve(path).split("/").filter(Boolean);
  }

  private find(path: string): Entry | undefined {
    let entry: Entry | undefined = path === "" ? undefined : this.root;
    for (const name of this.names(path)) entry = entry?.children?.get(name);
    return entry;
  }

  private existing(path: string): Entry {
    const entry = this.find(path);
    if (!entry) throw new FileError("ENOENT", path);
    return entry;
  }

  private file(path: string): Entry {
    const entry = this.existing(path);
    if (entry.children) throw new FileError("EISDIR", path);
    return entry;
  }

  private folder(path: string): Map<string, Entry> {
    const { children } = this.existing(path);
    if (!children) throw new FileError("ENOTDIR", path);
    return children;
  }

  private add(path: string, entry: Entry): Entry {
    const name = this.names(path).pop();
    const siblings = this.folder(this.parent(path));
    if (name === undefined || siblings.has(name)) throw new FileError("EEXIST", path);
    this.take(ENTRY_BYTES + name.length, path);
    siblings.set(name, entry);
    entry.names++;
    return entry;
  }

  /** Needs no room, so it cannot fail with the old entry gone. */
  private replace(path: string, replaced: Entry, entry: Entry): void {
    this.folder(this.parent(path)).set(this.names(path).pop() as string, entry);
    entry.names++;
    replaced.names--;
    this.freeIfUnused(replaced, path);
  }

  private detach(path: string): void {
    const entry = this.existing(path);
    const name = this.names(path).pop();
    if (name === undefined) throw new FileError("EBUSY", path);
    this.folder(this.parent(path)).delete(name);
    this.take(-(ENTRY_BYTES + name.length), path);
    entry.names--;
    this.freeIfUnused(entry, path);
  }

  private freeIfUnused(entry: Entry, path: string): void {
    if (entry.names > 0 || entry.handles > 0) return;
    if (!entry.borrowed) this.take(-entry.bytes.length, path);
    Object.assign(entry, { bytes: new Uint8Array(), size: 0 });
  }

  /** Every change in the bytes held comes through here. A negative count gives them back. */
  protected take(bytes: number, path: string): void {
    if (bytes > 0 && this.used + bytes > this.capacity) throw new FileError("ENOSPC", path);
    this.used += bytes;
  }

  private resize(entry: Entry, size: number, path: string): void {
    const held = entry.borrowed ? 0 : entry.bytes.length;
    if (entry.borrowed || size > held || size < entry.size) {
      // Doubling keeps a run of appends linear.
      const roomy = size > entry.size && this.used + size * 2 <= this.capacity;
      const length = roomy ? Math.max(size, held * 2) : size;
      this.take(length - held, path);
      const bytes = new Uint8Array(length);
      bytes.set(entry.bytes.subarray(0, Math.min(size, entry.size)));
      Object.assign(entry, { bytes, borrowed: false });
    }
    entry.size = size;
    entry.modifiedMs = Date.now();
  }
}
