import { systemCpuMs } from "../host/cpu-time.js";
import type { ScriptError } from "../syntax/errors.js";
import { WIDE_ZERO } from "./thaw.js";

/** JavaScript's timers overflow beyond this. */
export const MAX_TIMEOUT_MS = 2 ** 31 - 1;

/** Infinity turns a limit off. */
export interface Limits {
  timeoutMs: number;
  cpuMs: number;
  fuel: number;
  maxMemoryMb: number;
  maxOutputBytes: number;
  maxCallDepth: number;
}

export interface Usage {
  /** The time for which script code, and what it called, had the thread. */
  readonly cpuMs: number;
  readonly fuel: number;
  /** An estimate of the script's data and its modules' memory. */
  readonly memoryBytes: number;
}

export interface Tally {
  cpuMs: number;
  fuel: number;
}

// The runtimes of a thread take turns on it, so they keep one account of who has had it for how long.
let holder: Budget | undefined;
let isBlocked = false;
let heldSince = 0;
let allHeldMs = 0;

/** A stretch this long may include time in which the system ran something else, so the system is asked. */
const LONG_STRETCH_MS = 4;
/** From no more than that long before the current stretch. */
let sample = { at: -Infinity, cpuMs: NaN };

/** How much of the current stretch the thread really ran for, at most. */
function ranMs(held: number): number {
  const used = held > LONG_STRETCH_MS && sample.cpuMs > 0 ? systemCpuMs() - sample.cpuMs : held;
  return used < held ? used : held;
}

/** One run's or call's limits, and what it has used of them. */
export class Budget implements Tally {
  cpuMs = WIDE_ZERO;
  fuel = WIDE_ZERO;
  outputBytes = 0;
  /** Once set, every check throws it again, so nothing can swallow it. */
  stopped: ScriptError | undefined = undefined;
  /** The size of the script's data when it was last measured for this budget, and the most that it has been. */
  scriptBytes = 0;
  peakBytes = 0;
  /** How much the runtime will have allocated, in all, when the data is next to be measured. */
  censusAt: number | undefined = undefined;
  promisedAtCensus: number | undefined = undefined;
  /** The deadline, less the time that others have held the thread. */
  private ownDeadline = Infinity;

  /** What it uses is added to `total` too. */
  constructor(
    readonly limits: Limits,
    private readonly total: Tally,
  ) {}

  /** Gives it its full time, fuel and output, from now. */
  begin(): this {
    this.ownDeadline = Budget.settle() + this.limits.timeoutMs - allHeldMs;
    this.cpuMs = this.fuel = this.outputBytes = 0;
    return this;
  }

  /** It moves on for as long as another holds the thread. */
  get deadline(): number {
    return this.ownDeadline + allHeldMs;
  }

  cpuMsAt(now: number): number {
    return this.cpuMs + (holder === this && !isBlocked ? ranMs(now - heldSince) : 0);
  }

  /** It looks at the wall clock first, which is cheaper. */
  isOutOfCpu(now: number): boolean {
    const { cpuMs } = this.limits;
    return this.cpuMs + now - heldSince > cpuMs && this.cpuMsAt(now) > cpuMs;
  }

  addFuel(units: number): void {
    this.fuel += units;
    this.total.fuel += units;
  }

  /** Charges the thread's time so far, and returns the time. */
  static settle(): number {
    const now = performance.now();
    const held = now - heldSince;
    heldSince = now;
    if (holder) {
      const ran = isBlocked ? 0 : ranMs(held);
      allHeldMs += held;
      holder.ownDeadline -= held;
      holder.cpuMs += ran;
      holder.total.cpuMs += ran;
    }
    if (now - sample.at > LONG_STRETCH_MS) sample = { at: now, cpuMs: systemCpuMs() };
    return now;
  }

  /** Does the work with the thread as this budget's. Time for which it only `blocks` the thread is not `cpuMs`. */
  holding<Result>(work: () => Result, blocks = false): Result {
    const previous = holder;
    const wasBlocked = isBlocked;
    Budget.settle();
    // eslint-disable-next-line @typescript-eslint/no-this-alias
    holder = this;
    isBlocked = blocks;
    try {
      return work();
    } finally {
      Budget.settle();
      holder = previous;
      isBlocked = wasBlocked;
    }
  }
}
