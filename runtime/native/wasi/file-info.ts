// A file's size, kind and times, as WASI reads and sets them.
import type { FileInfo } from "../../host/files.js";
import { FileType } from "./descriptors.js";
import { refuse } from "./errno.js";

export function writeFileStat(record: DataView, info: FileInfo): void {
  record.setBigUint64(0, BigInt(info.device), true);
  record.setBigUint64(8, BigInt(info.inode), true);
  record.setUint8(16, FileType[info.kind]);
  record.setBigUint64(24, BigInt(info.links), true);
  record.setBigUint64(32, BigInt(info.size), true);
  [info.accessedMs, info.modifiedMs, info.createdMs].forEach((ms, i) => {
    record.setBigUint64(40 + 8 * i, BigInt(Math.round(ms * 1000)) * 1000n, true);
  });
}

const GIVEN = 1;
const NOW = 2;

/** The times that a call asks for, in milliseconds. Two bits of `flags` say whether each is given, or is now. */
export function newTimes(
  info: FileInfo,
  accessed: bigint,
  modified: bigint,
  flags: number,
): [number, number] {
  const choose = (choice: number, given: bigint, old: number): number => {
    if (choice === GIVEN) return Number(BigInt.asUintN(64, given) / 1000n) / 1000;
    return choice === NOW ? Date.now() : choice === 0 ? old : refuse("EINVAL");
  };
  return [choose(flags & 3, accessed, info.accessedMs), choose(flags >>> 2, modified, info.modifiedMs)];
}
