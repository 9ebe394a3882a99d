// Open file description locks, on Linux and macOS. They conflict with the classic locks that SQLite takes, in this
// process too, and unlike those they are not dropped when another descriptor for the file is closed.
import { FileError, type ByteRange } from "../../files.js";
import type { Koffi, LocksOf } from "./binding.js";

/** The numbers of <fcntl.h>, and where the fields of a `struct flock` lie. */
const LINUX = {
  command: { test: 36, set: 37 },
  type: { shared: 0, exclusive: 1, none: 2 },
  field: process.arch === "ia32" ? { type: 0, start: 4, length: 12 } : { type: 0, start: 8, length: 16 },
};
const MACOS = {
  command: { test: 92, set: 90 },
  type: { shared: 1, exclusive: 3, none: 2 },
  field: { type: 20, start: 0, length: 8 },
};

export function posixLocks(koffi: Koffi): LocksOf {
  const isMac = process.platform === "darwin";
  const { command, type, field } = isMac ? MACOS : LINUX;
  // `fcntl` is variadic. Apple's ARM passes such an argument on the stack, as it does a ninth fixed one.
  const padding: number[] = isMac && process.arch === "arm64" ? [0, 0, 0, 0, 0, 0] : [];
  const fcntl = koffi.load(null).func("fcntl", "int", ["int", "int", ...padding.map(() => "int"), "void *"]);
  const bytes = new Uint8Array(new ArrayBuffer(32));
  const [flock, address] = [new DataView(bytes.buffer), koffi.address(bytes)];
  const codes = Object.entries(koffi.os.errno);

  return (descriptor, path) => {
    /** False if another holder is in the way. */
    const ask = (what: number, lockType: number, [start, length]: ByteRange): boolean => {
      bytes.fill(0);
      flock.setInt16(field.type, lockType, true);
      flock.setUint32(field.start, start, true);
      flock.setUint32(field.length, length, true);
      if (fcntl(descriptor, what, ...padding, address) === 0) return true;
      const errno = koffi.errno();
      const code = codes.find(([, number]) => number === errno)?.[0] ?? "EIO";
      if (what === command.set && ["EAGAIN", "EWOULDBLOCK", "EACCES", "EINTR"].includes(code)) return false;
      throw new FileError(code, path);
    };
    return {
      lock: (range, kind) => ask(command.set, type[kind], range),
      unlock: (range) => void ask(command.set, type.none, range),
      heldByOthers(range) {
        ask(command.test, type.exclusive, range);
        const found = flock.getInt16(field.type, true);
        return found === type.none ? undefined : found === type.shared ? "shared" : "exclusive";
      },
    };
  };
}
