import { ScriptError } from "../syntax/errors.js";

export interface FileInfo {
  /** "other" is a pipe, a device or a socket. */
  readonly kind: "file" | "folder" | "link" | "other";
  readonly size: number;
  /** The permission bits. */
  readonly mode: number;
  readonly device: number;
  readonly inode: number;
  /** How many names the file has. */
  readonly links: number;
  readonly user: number;
  readonly group: number;
  readonly modifiedMs: number;
  readonly createdMs: number;
  readonly accessedMs: number;
}

export function isSameFile(one: FileInfo, other: FileInfo | undefined): boolean {
  return one.inode === other?.inode && one.device === other.device;
}

/** "write" and "append" make a missing file, "create" refuses one that exists, and "update" needs one. */
export type OpenMode = "read" | "write" | "append" | "create" | "update";

export interface OpenOptions {
  /** The permission bits of a new file. */
  mode?: number;
  /** For "create": a file whose very bits the new one gets, and its owners too where the system allows that. */
  like?: FileInfo;
  /** Asks a pipe or device to answer "not ready" instead of stopping the thread. */
  nonBlocking?: boolean;
}

/** Without a position, reads and writes go on from the last. They return a count, or undefined if not ready. */
export interface OpenFile {
  info(): FileInfo;
  read(into: Uint8Array, position?: number): number | undefined;
  write(bytes: Uint8Array, position?: number): number | undefined;
  truncate(size: number): void;
  setTimes(accessedMs: number, modifiedMs: number): void;
  /** Returns once the contents would survive a power cut. */
  sync(): void;
  close(): void;
}

export type ByteRange = readonly [start: number, length: number];
export type LockKind = "shared" | "exclusive";

/** The locks of one open file, against every other. The ranges that it holds at once may not overlap. */
export interface RangeLocks {
  /** Never waits. A range that is held changes its kind, or stays as it was if that is refused. */
  lock(range: ByteRange, kind: LockKind): boolean;
  unlock(range: ByteRange): void;
  /** Where locks are mandatory, this sees exclusive ones alone. */
  heldByOthers(range: ByteRange): LockKind | undefined;
}

export type LockableFile = OpenFile & RangeLocks;

/** Paths are the host's own, absolute or relative to its current folder. Failures are FileErrors. */
export interface Files {
  readonly separator: string;
  /** Absolute. Setting it changes this host's view alone. */
  currentFolder: string;
  /** Whether locks bar reads and writes, as on Windows, and not only other locks. */
  readonly hasMandatoryLocks: boolean;

  /** A whole regular file. */
  read(path: string): Uint8Array;
  /** Follows links. */
  kind(path: string): "file" | "folder" | undefined;
  /** The absolute path of the segments joined. */
  resolve(...segments: string[]): string;
  /** The absolute path with every link followed, dangling ones too. The path need not exist. */
  realPath(path: string, followLast?: boolean): string;
  parent(path: string): string;
  /** Compares the text of two paths. A folder is inside itself. */
  isInside(path: string, folder: string): boolean;

  /** Undefined if nothing is there. */
  info(path: string, followLinks?: boolean): FileInfo | undefined;
  open(path: string, mode: OpenMode, options?: OpenOptions): OpenFile;
  /** Where the system's locks cannot be had, this fails with an error that is no FileError. */
  openLockable(path: string, mode: "read" | "create" | "update", options?: OpenOptions): LockableFile;
  list(folder: string): string[];
  /** Makes missing parents too. */
  makeFolder(path: string): void;
  removeFile(path: string): void;
  removeFolder(path: string): void;
  rename(from: string, to: string): void;
  /** Gives a file a second name, and fails if that name is taken. */
  link(from: string, to: string): void;
  setMode(path: string, mode: number): void;
  /** Follows links. */
  setTimes(path: string, accessedMs: number, modifiedMs: number): void;
  /** Makes the folder's names survive a power cut, where the system can. */
  syncFolder(path: string): void;
}

/** Programs print these and search them, so they are the same on every platform: Linux's, as Kujo words them. */
const REASONS = new Map<string, readonly [text: string, number: number]>([
  ["EPERM", ["Operation not permitted", 1]],
  ["ENOENT", ["No such file or directory", 2]],
  ["EIO", ["Input/output error", 5]],
  ["ENXIO", ["No such device or address", 6]],
  ["E2BIG", ["Argument list too long", 7]],
  ["EBADF", ["Bad file descriptor", 9]],
  ["EAGAIN", ["Resource temporarily unavailable", 11]],
  ["EACCES", ["Permission denied", 13]],
  ["EBUSY", ["Device or resource busy", 16]],
  ["EEXIST", ["File exists", 17]],
  ["EXDEV", ["Invalid cross-device link", 18]],
  ["ENOTDIR", ["Not a directory", 20]],
  ["EISDIR", ["Is a directory", 21]],
  ["EINVAL", ["Invalid argument", 22]],
  ["EMFILE", ["Too many open files", 24]],
  ["EFBIG", ["File too large", 27]],
  ["ENOSPC", ["No space left on device", 28]],
  ["ESPIPE", ["Illegal seek", 29]],
  ["EROFS", ["Read-only file system", 30]],
  ["EPIPE", ["Broken pipe", 32]],
  ["ENAMETOOLONG", ["File name too long", 36]],
  ["ENOLCK", ["No locks available", 37]],
  ["ENOTEMPTY", ["Directory not empty", 39]],
  ["ELOOP", ["Too many levels of symbolic links", 40]],
  ["EMSGSIZE", ["Message too long", 90]],
  ["EADDRINUSE", ["Address already in use", 98]],
  ["EADDRNOTAVAIL", ["Cannot assign requested address", 99]],
  ["ENETUNREACH", ["Network is unreachable", 101]],
  ["ECONNRESET", ["Connection reset by peer", 104]],
  ["ETIMEDOUT", ["Connection timed out", 110]],
  ["ECONNREFUSED", ["Connection refused", 111]],
  ["EHOSTUNREACH", ["No route to host", 113]],
]);

/** Words an operating system's error code, such as ENOENT. */
export function reasonFor(code: string): string {
  const known = REASONS.get(code);
  return known ? `${known[0]} (os error ${known[1]})` : `System error ${code}`;
}

/** A refusal by the file system. A builtin puts `reason` into a sentence of its own. */
export class FileError extends ScriptError {
  readonly reason: string;

  constructor(
    readonly systemCode: string,
    path: string,
  ) {
    super("IO", `Cannot access '${path}': ${reasonFor(systemCode)}`);
    this.reason = reasonFor(systemCode);
  }
}
