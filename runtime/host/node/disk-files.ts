import {
  FileError,
  type FileInfo,
  type Files,
  type LockableFile,
  type OpenFile,
  type OpenMode,
  type OpenOptions,
} from "../files.js";
import { codeOf, fs, paths, unlessRefused, type Stats } from "./builtins.js";
import { openLockable } from "./locks/descriptors.js";

const { O_RDONLY, O_WRONLY, O_RDWR, O_CREAT, O_TRUNC, O_APPEND, O_EXCL, O_NONBLOCK = 0 } = fs.constants;
const FLAGS: Record<OpenMode, number> = {
  read: O_RDONLY,
  write: O_WRONLY | O_CREAT | O_TRUNC,
  append: O_WRONLY | O_CREAT | O_APPEND,
  create: O_RDWR | O_CREAT | O_EXCL,
  update: O_RDWR,
};
const MAX_LINKS = 40;
const SEPARATORS = paths.sep === "/" ? "/" : /[\\/]/;

function attempt<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const code = codeOf(error);
    // Node's own complaints, such as a NUL in a path, have codes that start with ERR_.
    throw code ? new FileError(code.startsWith("ERR_") ? "EINVAL" : code, path) : error;
  }
}

function transfer(path: string, work: () => number): number | undefined {
  try {
    return attempt(path, work);
  } catch (error) {
    if (error instanceof FileError && error.systemCode === "EAGAIN") return undefined;
    throw error;
  }
}

function infoOf(stats: Stats): FileInfo {
  const special = stats.isSymbolicLink() ? "link" : "other";
  return {
    kind: stats.isFile() ? "file" : stats.isDirectory() ? "folder" : special,
    size: stats.size,
    mode: stats.mode & 0o7777,
    device: stats.dev,
    inode: stats.ino,
    links: stats.nlink,
    user: stats.uid,
    group: stats.gid,
    modifiedMs: stats.mtimeMs,
    createdMs: stats.birthtimeMs,
    accessedMs: stats.atimeMs,
  };
}

/** The real file system, seen from a current folder of its own. */
export class DiskFiles implements Files {
  readonly separator = paths.sep;
  currentFolder = attempt(".", () => process.cwd());
  readonly hasMandatoryLocks = process.platform === "win32";

  read(path: string): Uint8Array {
    // A pipe or a device may never end.
    if (this.info(path)?.kind === "other") throw new FileError("EINVAL", path);
    const bytes = attempt(path, () => fs.readFileSync(this.locate(path)));
    return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  kind(path: string): "file" | "folder" | undefined {
    const kind = this.info(path)?.kind;
    return kind === "file" || kind === "folder" ? kind : undefined;
  }

  resolve(...segments: string[]): string {
    return paths.resolve(this.currentFolder, ...segments);
  }

  realPath(path: string, followLast = true): string {
    let real = "";
    const pending: string[] = [];
    const enter = (target: string): void => {
      const { root } = paths.parse(target);
      if (root) real = paths.resolve(root);
      pending.push(...target.slice(root.length).split(SEPARATORS).reverse());
    };
    if (path.length > 4096) throw new FileError("ENAMETOOLONG", path);
    enter(this.locate(path || "."));
    // One name at a time, as the kernel goes: `..` after a link is the parent of the link's target.
    for (let links = 0, name = pending.pop(); name !== undefined; name = pending.pop()) {
      const next = paths.join(real, name);
      const follows = followLast || pending.length > 0;
      if (follows && this.linkInfo(next, path)?.isSymbolicLink()) {
        if (++links > MAX_LINKS) throw new FileError("ELOOP", path);
        enter(attempt(path, () => this.linkTarget(next)));
      } else {
        real = next;
      }
    }
    return real;
  }

  parent(path: string): string {
    return paths.dirname(this.resolve(path));
  }

  isInside(path: string, folder: string): boolean {
    const route = paths.relative(this.resolve(folder), this.resolve(path));
    return route.split(paths.sep)[0] !== ".." && !paths.isAbsolute(route);
  }

  info(path: string, followLinks = true): FileInfo | undefined {
    const stat = followLinks ? fs.statSync : fs.lstatSync;
    const stats = unlessRefused(() => stat(this.locate(path), { throwIfNoEntry: false }));
    return stats && infoOf(stats);
  }

  open(path: string, mode: OpenMode, options: OpenOptions = {}): OpenFile & { readonly descriptor: number } {
    const flags = FLAGS[mode] | (options.nonBlocking ? O_NONBLOCK : 0);
    const { like } = options;
    const bits = like ? like.mode & 0o777 : options.mode;
    let fd = attempt(path, () => fs.openSync(this.locate(path), flags, bits));
    if (like) {
      unlessRefused(() => fs.fchownSync(fd, process.geteuid?.() === 0 ? like.user : -1, like.group));
      // The mask of the process may have taken some bits away.
      unlessRefused(() => fs.fchmodSync(fd, like.mode & 0o777));
    }
    // Until a named pipe has had a writer, a read that does not block sees what looks like its end.
    let awaitsWriter = options.nonBlocking && fs.fstatSync(fd).isFIFO() && this.info(this.realPath(path));
    return {
      descriptor: fd,
      info: () => infoOf(attempt(path, () => fs.fstatSync(fd))),
      read(into, position) {
        const count = transfer(path, () => fs.readSync(fd, into, 0, into.length, position ?? null));
        if (count !== 0) awaitsWriter = false;
        return awaitsWriter ? undefined : count;
      },
      write: (bytes, position) => transfer(path, () => fs.writeSync(fd, bytes, 0, bytes.length, position)),
      truncate: (size) => attempt(path, () => fs.ftruncateSync(fd, size)),
      setTimes: (accessedMs, modifiedMs) =>
        attempt(path, () => fs.futimesSync(fd, accessedMs / 1000, modifiedMs / 1000)),
      sync: () => attempt(path, () => fs.fsyncSync(fd)),
      close() {
        // The number may be another file's by the time of a second close.
        const closing = fd;
        fd = -1;
        if (closing >= 0) attempt(path, () => fs.closeSync(closing));
      },
    };
  }

  openLockable(path: string, mode: OpenMode, options?: OpenOptions): LockableFile {
    const existing = mode === "create" ? undefined : this.info(path);
    return openLockable(path, mode !== "read", existing, () => this.open(path, mode, options));
  }

  list(folder: string): string[] {
    return attempt(folder, () => fs.readdirSync(this.locate(folder)));
  }

  makeFolder(path: string): void {
    if (path !== "") attempt(path, () => fs.mkdirSync(this.locate(path), { recursive: true }));
  }

  removeFile(path: string): void {
    attempt(path, () => fs.unlinkSync(this.locate(path)));
  }

  removeFolder(path: string): void {
    attempt(path, () => fs.rmdirSync(this.locate(path)));
  }

  rename(from: string, to: string): void {
    attempt(from, () => fs.renameSync(this.locate(from), this.locate(to)));
  }

  link(from: string, to: string): void {
    attempt(to, () => fs.linkSync(this.locate(from), this.locate(to)));
  }

  setMode(path: string, mode: number): void {
    attempt(path, () => fs.chmodSync(this.locate(path), mode));
  }

  setTimes(path: string, accessedMs: number, modifiedMs: number): void {
    attempt(path, () => fs.utimesSync(this.locate(path), accessedMs / 1000, modifiedMs / 1000));
  }

  syncFolder(path: string): void {
    unlessRefused(() => {
      const fd = fs.openSync(this.locate(path), O_RDONLY);
      unlessRefused(() => fs.fsyncSync(fd));
      fs.closeSync(fd);
    });
  }

  /** Absolute, but not tidied: only the kernel knows what `link/..` is. */
  private locate(path: string): string {
    if (path === "" || paths.isAbsolute(path)) return path;
    return paths.sep === "/" ? `${this.currentFolder}/${path}` : this.resolve(path);
  }

  /** Any failure but absence is thrown: what cannot be examined might be a link. */
  private linkInfo(absolute: string, path: string): Stats | undefined {
    return attempt(path, () => {
      try {
        return fs.lstatSync(absolute, { throwIfNoEntry: false });
      } catch (error) {
        if (codeOf(error) === "ENOTDIR") return undefined;
        throw error;
      }
    });
  }

  private linkTarget(link: string): string {
    const bytes = fs.readlinkSync(link, "buffer");
    const target = bytes.toString();
    // A name that is not UTF-8 cannot be followed from here, and so cannot be vouched for.
    if (!bytes.equals(Buffer.from(target))) throw new FileError("EINVAL", link);
    return target;
  }
}
