import { ScriptError, type ErrorKind } from "../syntax/errors.js";

/** Infinity turns a limit off. */
export interface Limits {
  timeoutMs: number;
  fuel: number;
  maxMemoryMb: number;
  maxOutputBytes: number;
  maxCallDepth: number;
}

export const NO_LIMITS: Limits = {
  timeoutMs: Infinity,
  fuel: Infinity,
  maxMemoryMb: Infinity,
  maxOutputBytes: Infinity,
  maxCallDepth: 10_000,
};

const MB = 1024 * 1024;
/** Units of fuel between looks at the clock. */
const SLICE = 4096;
/** Bytes that may be scanned between looks at the clock. */
const STRAIN_SLICE = 4 * MB;
/** No single value may be larger, whatever the limits. V8 aborts the process on an array of twice this size. */
const MAX_VALUE_BYTES = 512 * MB;
const CENSUS_PAUSE_MS = 20;
export const ITEM_BYTES = 8;

/** Where the clock and the meter's running totals will stand when one run has used up its limits. */
export interface Budget {
  readonly deadline: number;
  readonly fuelEnd: number;
  readonly outputEnd: number;
}

/** Counts what one runtime uses, and ends its run at a limit. */
export class Meter {
  /** Fuel left in this slice. Running code subtracts from it, and calls `refill` below zero. */
  ticks = 0;
  /** Bytes that may be allocated before the script's data is measured again. */
  room = 0;
  /** Whether `room` has run out. The engine measures at its next safe point. */
  censusDue = false;
  /** Once set, every check throws it again, so nothing can swallow it. */
  stopped: ScriptError | undefined;
  /** Polled with the clock; it throws to end the run. */
  poll: (() => void) | undefined;

  /** Whether running code must count fuel. */
  readonly counts: boolean;
  readonly maxBytes: number;
  private budget: Budget = { deadline: Infinity, fuelEnd: Infinity, outputEnd: Infinity };
  /** All the fuel that was ever put into slices, and not given back. */
  private fuelDealt = 0;
  private strainLeft = STRAIN_SLICE;
  private outputWritten = 0;
  private scriptBytes = 0;
  private mayHaveCopied = false;
  private nextCensusTime = 0;
  private claimedBytes = 0;

  /** `interruptible` asks for counting even without limits, so that `poll` can stop a busy script. */
  constructor(
    readonly limits: Limits,
    interruptible = false,
  ) {
    this.maxBytes = limits.maxMemoryMb * MB;
    this.counts = interruptible || Math.min(limits.timeoutMs, limits.fuel, this.maxBytes) < Infinity;
    this.measured(0);
    this.begin();
  }

  /** Gives a new run its full time, fuel and output. */
  begin(): void {
    this.stopped = undefined;
    this.adopt(this.newBudget());
  }

  newBudget(): Budget {
    this.endSlice();
    const { timeoutMs, fuel, maxOutputBytes } = this.limits;
    return {
      deadline: performance.now() + timeoutMs,
      fuelEnd: this.fuelDealt + fuel,
      outputEnd: this.outputWritten + maxOutputBytes,
    };
  }

  adopt(budget: Budget): void {
    this.endSlice();
    this.budget = budget;
  }

  get deadline(): number {
    return this.budget.deadline;
  }

  stop(kind: ErrorKind, message: string): never {
    this.endSlice();
    throw (this.stopped ??= new ScriptError(kind, message));
  }

  spend(units: number): void {
    if ((this.ticks -= units) < 0) this.refill();
  }

  refill(): void {
    this.endSlice();
    const fuelLeft = this.budget.fuelEnd - this.fuelDealt;
    if (fuelLeft < 0) this.stop("FUEL_LIMIT", `Stopped at the fuel limit of ${this.limits.fuel}`);
    this.checkClock();
    // While a census is due the slice stays empty, so the next safe point takes its slow path.
    if (!this.censusDue) this.ticks = Math.min(SLICE, fuelLeft) | 0;
    this.fuelDealt += this.ticks;
  }

  checkClock(): void {
    if (this.stopped) throw this.stopped;
    if (!this.counts) return;
    this.poll?.();
    const now = performance.now();
    if (this.mayHaveCopied && now > this.nextCensusTime) this.allocate(this.room + 1);
    if (now > this.deadline) {
      this.stop("TIME_LIMIT", `Stopped at the time limit of ${this.limits.timeoutMs} ms`);
    }
  }

  /** Work that takes time but is not charged as fuel, because the engine may or may not do it. */
  strain(bytes: number): void {
    if ((this.strainLeft -= bytes) > 0) return;
    this.strainLeft = STRAIN_SLICE;
    this.checkClock();
  }

  /**
   * The engine joins strings lazily, so any later use of one may copy it whole. Charging for that at once would
   * make appending quadratic. Instead the script's data is measured again after a while.
   */
  deferCopy(bytes: number): void {
    this.mayHaveCopied = true;
    this.strain(bytes >> 4);
  }

  /** Notes memory that the script has just taken. */
  allocate(bytes: number): void {
    if ((this.room -= bytes) >= 0) return;
    this.room = 64 * MB;
    if (this.maxBytes === Infinity) return;
    this.censusDue = true;
    this.endSlice();
  }

  /** Makes the next safe point take its slow path. */
  endSlice(): void {
    this.fuelDealt -= this.ticks;
    this.ticks = 0;
  }

  /** Ends the run unless a single value of this size is allowed. */
  checkSize(bytes: number): void {
    if (bytes > this.maxBytes) this.outOfMemory();
    if (bytes > MAX_VALUE_BYTES) {
      this.stop("MEMORY_LIMIT", `Stopped at the memory limit of ${MAX_VALUE_BYTES / MB} MB for one value`);
    }
  }

  /** Takes the size of the script's data, and how long measuring it took. */
  measured(scriptBytes: number, milliseconds = 0): void {
    this.censusDue = this.mayHaveCopied = false;
    this.nextCensusTime = performance.now() + Math.max(CENSUS_PAUSE_MS, 10 * milliseconds);
    this.scriptBytes = 0;
    if (scriptBytes > this.availableBytes) this.outOfMemory();
    this.scriptBytes = scriptBytes;
    // The floor keeps a script that lives near its limit from being measured at every step.
    this.room = Math.min(Math.max(this.availableBytes, this.maxBytes / 4), 1000 * MB) | 0;
  }

  get availableBytes(): number {
    return this.maxBytes - this.scriptBytes - this.claimedBytes;
  }

  /** Counts memory outside the script's values, such as a module's, until `release`. */
  claim(bytes: number): void {
    if (bytes > this.availableBytes) this.outOfMemory();
    this.claimedBytes += bytes;
    this.allocate(bytes);
  }

  release(bytes: number): void {
    this.claimedBytes -= bytes;
  }

  outOfMemory(): never {
    this.stop("MEMORY_LIMIT", `Stopped at the memory limit of ${this.limits.maxMemoryMb} MB`);
  }

  output(bytes: number): void {
    if ((this.outputWritten += bytes) <= this.budget.outputEnd) return;
    this.stop("OUTPUT_LIMIT", `Stopped at the output limit of ${this.limits.maxOutputBytes} bytes`);
  }
}

// A script's thread is synchronous, so one meter is in use at a time, and values need not carry it around.
let active = new Meter(NO_LIMITS);

/** Makes `meter` the one that is charged, and returns the one to put back afterwards. */
export function activate(meter: Meter): Meter {
  const previous = active;
  active = meter;
  return previous;
}

/** Charges fuel, and ends the run if fuel or time is up. One unit is about one turn of a script's loop. */
export function spend(units: number): void {
  if (active.counts) active.spend(units);
}

export function deferCopy(bytes: number): void {
  active.deferCopy(bytes);
}

export function strain(bytes: number): void {
  active.strain(bytes);
}

/** Call before making something whose size the script chose: it charges the memory and the work. */
export function reserve(bytes: number): void {
  active.checkSize(bytes);
  if (!active.counts) return;
  active.allocate(bytes);
  active.spend(bytes >> 6);
}

/** A running total, by which the engine tells where finding owners will pay. */
export const copied = { bytes: 0 };

/** For a copy that the engine may or may not make. It costs no fuel, so that fuel runs out alike either way. */
export function reserveCopy(bytes: number): void {
  copied.bytes += bytes;
  if (!active.counts) return;
  active.allocate(bytes);
  active.strain(bytes);
}

export function reserveItems(count: number): void {
  reserve(count * ITEM_BYTES);
}

/** For a value that grows by `added` bytes to `total`. */
export function grow(added: number, total: number): void {
  active.checkSize(total);
  if (active.counts) active.allocate(added);
}
