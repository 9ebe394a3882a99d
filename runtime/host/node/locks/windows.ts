// The locks that SQLite takes on Windows. They belong to a handle, and a range is released just as it was taken.
import { FileError, type ByteRange, type LockKind } from "../../files.js";
import type { Koffi, LocksOf } from "./binding.js";

const [FAIL_IMMEDIATELY, EXCLUSIVE] = [1, 2];
const [ERROR_LOCK_VIOLATION, ERROR_IO_PENDING] = [33, 997];

export function windowsLocks(koffi: Koffi): LocksOf {
  const kernel = koffi.load("kernel32.dll");
  const handleOf = koffi.load(null).func("intptr_t uv_get_osfhandle(int)");
  const lockFile = kernel.func("int __stdcall LockFileEx(intptr_t, uint, uint, uint, uint, void *)");
  const unlockFile = kernel.func("int __stdcall UnlockFileEx(intptr_t, uint, uint, uint, void *)");
  const lastError = kernel.func("uint __stdcall GetLastError()");
  // In an OVERLAPPED, the offset follows two pointers.
  const overlapped = new Uint32Array(new ArrayBuffer(32));
  const [address, offsetField] = [koffi.address(overlapped), koffi.sizeof("void *") / 2];
  const at = (offset: number): bigint => {
    overlapped.fill(0)[offsetField] = offset;
    return address;
  };

  return (descriptor, path) => {
    const handle = handleOf(descriptor);
    const held = new Map<string, LockKind>();
    const take = (range: ByteRange, kind: LockKind): boolean => {
      const flags = FAIL_IMMEDIATELY | (kind === "exclusive" ? EXCLUSIVE : 0);
      if (lockFile(handle, flags, 0, range[1], 0, at(range[0]))) held.set(String(range), kind);
      else if (![ERROR_LOCK_VIOLATION, ERROR_IO_PENDING].includes(lastError()))
        throw new FileError("ENOLCK", path);
      return held.has(String(range));
    };
    const unlock = (range: ByteRange): void => {
      if (held.delete(String(range))) unlockFile(handle, 0, range[1], 0, at(range[0]));
    };
    return {
      // A lock cannot change its kind in one step. SQLite's pending lock keeps others out meanwhile.
      lock(range, kind) {
        const before = held.get(String(range));
        if (before === kind) return true;
        unlock(range);
        if (take(range, kind)) return true;
        if (before && !take(range, before)) throw new FileError("ENOLCK", path);
        return false;
      },
      unlock,
      // Windows can only be asked by trying, and to try for more would get in the others' way.
      heldByOthers(range) {
        const isFree = take(range, "shared");
        unlock(range);
        return isFree ? undefined : "exclusive";
      },
    };
  };
}
