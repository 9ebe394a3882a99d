import type { ByteRange, LockKind, RangeLocks } from "./files.js";

interface Held {
  readonly holder: RangeLocks;
  readonly range: ByteRange;
  readonly kind: LockKind;
}

function overlap([start, length]: ByteRange, [otherStart, otherLength]: ByteRange): boolean {
  return start < otherStart + otherLength && otherStart < start + length;
}

/** The locks on one file in memory. */
export class MemoryLocks {
  private held: Held[] = [];

  newHolder(): RangeLocks {
    const holder: RangeLocks = {
      lock: (range, kind) => {
        const theirs = holder.heldByOthers(range);
        if (theirs && (theirs === "exclusive" || kind === "exclusive")) return false;
        holder.unlock(range);
        this.held.push({ holder, range, kind });
        return true;
      },
      unlock: (range) => {
        this.held = this.held.filter((lock) => lock.holder !== holder || !overlap(lock.range, range));
      },
      heldByOthers: (range) =>
        this.held.find((lock) => lock.holder !== holder && overlap(lock.range, range))?.kind,
    };
    return holder;
  }
}
