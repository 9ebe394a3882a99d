// Opens and closes files that are locked. The application may have the same database open through a SQLite of its
// own, whose classic POSIX locks are all dropped when this process closes any descriptor for the file. So, as in
// SQLite, a descriptor stays open while anyone else holds a lock on its file, and serves the next user meanwhile.
import {
  FileError,
  isSameFile,
  type ByteRange,
  type FileInfo,
  type LockableFile,
  type OpenFile,
} from "../../files.js";
import { fs, threads } from "../builtins.js";
import { refuseWithoutLocks, systemLocks } from "./system-locks.js";

/** To `fcntl`, a length of zero has no end. */
const WHOLE_FILE: ByteRange = [0, 0];
/** Just past the bytes that SQLite locks. */
const SPARE_BYTE: ByteRange = [0x4000_0000 + 512, 1];
const [FEW_UNUSED, MAX_UNUSED] = [16, 512];

interface Descriptor {
  readonly file: LockableFile;
  readonly info: FileInfo;
  readonly writable: boolean;
}

const unused = new Set<Descriptor>();

/** Which files this process holds classic locks on. Only Linux says, and it can take milliseconds to. */
function classicLocks(): ((file: FileInfo) => boolean) | undefined {
  if (!fs.existsSync("/proc/locks")) return undefined;
  const ours = new RegExp(`^\\d+: POSIX +\\w+ +\\w+ ${process.pid} \\w+:\\w+:(\\d+) `, "gm");
  const inodes = Array.from(fs.readFileSync("/proc/locks", "latin1").matchAll(ours), ([, inode]) =>
    Number(inode),
  );
  return ({ inode }) => inodes.includes(inode);
}

function closeUnused(): void {
  const isLockedHere = unused.size > FEW_UNUSED ? classicLocks() : undefined;
  for (const descriptor of unused) {
    const { file, info } = descriptor;
    if (process.platform !== "win32" && (isLockedHere?.(info) ?? file.heldByOthers(WHOLE_FILE))) continue;
    unused.delete(descriptor);
    file.close();
  }
}

/** Node closes a worker's descriptors when it ends, whatever locks that drops. */
function refuseIfLockedInProcess(path: string, info: FileInfo): void {
  const { isMainThread } = threads();
  if (isMainThread || !classicLocks()?.(info)) return;
  refuseWithoutLocks(
    path,
    "this process has it open through another SQLite, whose locks a worker would drop",
  );
}

/** `existing` is what is at the path, unless `open` is to make it. */
export function openLockable(
  path: string,
  writable: boolean,
  existing: FileInfo | undefined,
  open: () => OpenFile & { readonly descriptor: number },
): LockableFile {
  const locksOf = systemLocks(path);
  const openAnew = (): Descriptor => {
    if (unused.size >= MAX_UNUSED) closeUnused();
    if (unused.size >= MAX_UNUSED) throw new FileError("EMFILE", path);
    if (existing) refuseIfLockedInProcess(path, existing);
    const opened = open();
    const file = { ...opened, ...locksOf(opened.descriptor, path) };
    try {
      // Some file systems have no locks.
      file.heldByOthers(SPARE_BYTE);
    } catch (error) {
      file.close();
      throw error instanceof FileError ? refuseWithoutLocks(path, error.reason) : error;
    }
    return { file, info: file.info(), writable };
  };
  const descriptor =
    Array.from(unused).find((kept) => kept.writable === writable && isSameFile(kept.info, existing)) ??
    openAnew();
  unused.delete(descriptor);
  let isOpen = true;
  return {
    ...descriptor.file,
    close() {
      if (!isOpen) return;
      isOpen = false;
      unused.add(descriptor);
      descriptor.file.unlock(WHOLE_FILE);
      closeUnused();
    },
  };
}
