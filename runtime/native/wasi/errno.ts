import { CellError } from "../../../wasm-abi/cell-error.js";
import { FileError } from "../../host/files.js";

const NUMBERS = {
  EACCES: 2,
  EBADF: 8,
  EBUSY: 10,
  EEXIST: 20,
  EFAULT: 21,
  EFBIG: 22,
  EILSEQ: 25,
  EINVAL: 28,
  EIO: 29,
  EISDIR: 31,
  ELOOP: 32,
  EMFILE: 33,
  ENAMETOOLONG: 37,
  ENOENT: 44,
  ENOSPC: 51,
  ENOTDIR: 54,
  ENOTEMPTY: 55,
  ENOTSOCK: 57,
  ENOTSUP: 58,
  EPERM: 63,
  EROFS: 69,
  ESPIPE: 70,
  EXDEV: 75,
  ENOTCAPABLE: 76,
};

/** Not an Error: these are routine, and a stack trace is slow to take. */
class Errno {
  constructor(readonly number: number) {}
}

/** Ends a system call with an error for the module to handle. */
export function refuse(name: keyof typeof NUMBERS): never {
  throw new Errno(NUMBERS[name]);
}

/** The number for what a system call threw. Anything that is not the module's to handle is thrown on. */
export function errnoOf(thrown: unknown): number {
  if (thrown instanceof Errno) return thrown.number;
  if (thrown instanceof CellError) return NUMBERS.EFAULT;
  if (!(thrown instanceof FileError)) throw thrown;
  return (NUMBERS as Record<string, number>)[thrown.systemCode] ?? NUMBERS.EIO;
}
