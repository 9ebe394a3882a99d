// The host's side of metering: what rewritten code calls.
import type { Account } from "../account.js";
import type { Imported } from "../binary/imports.js";
import type { Outline } from "../binary/outline.js";
import { Refusal } from "../errors.js";

/** What metering needs of the instance that it counts for. */
export interface Metered {
  readonly account: Pick<Account, "meter" | "spend" | "claim" | "release">;
  readonly memory: { readonly bytes: Uint8Array };
  readonly imported: Imported;
}

export const HOOK_TYPES = {
  refuel: "i:i",
  growMemory: "i:i",
  growTable: "ii:i",
  fill: "iii:",
  copy: "iii:",
  chargeBytes: "i:i",
  chargeEntries: "i:i",
} as const;

export type HookName = keyof typeof HOOK_TYPES;
export type Hooks = Record<HookName, (...args: number[]) => number | void>;
export const HOOK_NAMES = Object.keys(HOOK_TYPES) as HookName[];

/** The most fuel that a module burns before it reports back. */
const MAX_SLICE = 16_384;
const PAGE_BYTES = 65_536;
const MAX_PAGES = 65_536;
/** About what an engine spends on a table's entry. */
const ENTRY_BYTES = 32;
/** In all of a module's tables. One instruction can fill a table, and cannot be stopped halfway. */
const MAX_ENTRIES = 1_000_000;
/** A long fill or copy looks at the clock after each piece of this size. */
const PIECE_BYTES = 1024 * 1024;
/** Growing replaces the memory's buffer, which is slow however little is added. */
const GROW_FUEL = 256;
const FAILED = -1;

/** Counts the memory and tables that the module starts with, before they are made. */
export function claimInitial({ account }: Metered, { memories, tables }: Outline): void {
  const entries = tables.reduce((sum, { initial }) => sum + initial, 0);
  account.claim(memories[0].initial * PAGE_BYTES + entries * ENTRY_BYTES);
  if (entries > MAX_ENTRIES) throw new Refusal(`its tables have more than ${MAX_ENTRIES} entries`);
}

export function createHooks(instance: Metered, outline: Outline, memory: WebAssembly.Memory): Hooks {
  const { account } = instance;
  // A small allowance is reported in small slices, so that the module cannot overdraw it by much.
  const slice = Math.max(16, Math.min(MAX_SLICE, Math.floor(account.meter.limits.fuel / 256)));
  const tableSizes = outline.tables.map(({ initial }) => initial);
  let entries = tableSizes.reduce((sum, size) => sum + size, 0);
  let granted = 0;

  /** Calls `work` with the offset and size of each piece of a range that starts at `highest` or below. */
  function inPieces(highest: number, length: number, work: (offset: number, size: number) => void): void {
    if (highest + length > instance.memory.bytes.length)
      throw new WebAssembly.RuntimeError("memory access out of bounds");
    for (let offset = 0; offset < length; offset += PIECE_BYTES) {
      const size = Math.min(PIECE_BYTES, length - offset);
      account.spend(size >> 8);
      work(offset, size);
    }
  }

  return {
    refuel(left) {
      account.spend(granted - left);
      return (granted = slice);
    },
    growMemory(count) {
      const pages = instance.memory.bytes.length / PAGE_BYTES;
      const added = count >>> 0;
      if (added === 0) return pages;
      account.spend(GROW_FUEL);
      account.meter.checkClock();
      if (pages + added > outline.memories[0].maximum) return FAILED;
      account.claim(added * PAGE_BYTES);
      try {
        if (pages + added <= MAX_PAGES) return memory.grow(added);
      } catch (thrown) {
        if (!(thrown instanceof RangeError)) throw thrown;
      }
      account.release(added * PAGE_BYTES);
      return FAILED;
    },
    // Returns the count for the instruction that follows, which fails if that is FAILED.
    growTable(count, table) {
      const added = count >>> 0;
      if (tableSizes[table] + added > outline.tables[table].maximum) return FAILED;
      account.claim(added * ENTRY_BYTES);
      if (entries + added > MAX_ENTRIES) {
        account.release(added * ENTRY_BYTES);
        return FAILED;
      }
      // An engine may copy the whole table to make room.
      account.spend(GROW_FUEL + added + (tableSizes[table] >> 6));
      tableSizes[table] += added;
      entries += added;
      return added;
    },
    fill(target, value, length) {
      const to = target >>> 0;
      inPieces(to, length >>> 0, (offset, size) =>
        instance.memory.bytes.fill(value, to + offset, to + offset + size),
      );
    },
    copy(target, source, length) {
      const [to, from, total] = [target >>> 0, source >>> 0, length >>> 0];
      inPieces(Math.max(to, from), total, (done, size) => {
        // Ranges may overlap, so a copy upwards starts at the top.
        const offset = to > from ? total - done - size : done;
        instance.memory.bytes.copyWithin(to + offset, from + offset, from + offset + size);
      });
    },
    chargeBytes(count) {
      account.spend(count >>> 8);
      return count;
    },
    chargeEntries(count) {
      account.spend(Math.min(count >>> 0, MAX_ENTRIES));
      return count;
    },
  };
}
