import { heapBytes } from "../host/heap-size.js";
import { ScriptError, type ErrorKind } from "../syntax/errors.js";
import { Budget, type Limits, type Tally } from "./budget.js";
import { WIDE_ZERO } from "./thaw.js";

export type { Limits };

export const NO_LIMITS: Limits = {
  timeoutMs: Infinity,
  cpuMs: Infinity,
  fuel: Infinity,
  maxMemoryMb: Infinity,
  maxOutputBytes: Infinity,
  maxCallDepth: 10_000,
};

const MB = 1024 * 1024;
/** Units of fuel between looks at the clock. */
const SLICE = 4096;
/** `overdraft` is kept a small integer. */
const MAX_OVERDRAFT = 2 ** 29;
/** Bytes that may be scanned between looks at the clock. */
const STRAIN_SLICE = 4 * MB;
/** No single value may be larger, whatever the limits. V8 aborts the process on an array of twice this size. */
const MAX_VALUE_BYTES = 512 * MB;
const CENSUS_PAUSE_MS = 20;
/** `room` is kept a small integer. */
const MAX_ROOM = 1000 * MB;
/** What may be allocated while the data is over the limit: enough for a call that frees some. */
const LAST_ROOM = 64 * 1024;
export const ITEM_BYTES = 8;

function needsCounting({ timeoutMs, cpuMs, fuel, maxMemoryMb }: Limits): boolean {
  return Math.min(timeoutMs, cpuMs, fuel, maxMemoryMb) < Infinity;
}

/** Counts what one runtime uses against the budget of the call that is running, and ends that call at a limit. */
export class Meter {
  /** Fuel left in this slice. Running code subtracts from it, and calls `refill` below zero. */
  ticks = 0;
  /** Below this many `ticks` the fuel may be gone. Until then, code with no loop may overdraw the slice. */
  overdraft = 0;
  /** Bytes that may be allocated before the script's data is measured again. */
  room = 0;
  /** Whether `room` has run out. The engine measures at its next safe point. */
  censusDue = false;
  /** Polled with the clock; it throws to end the call. */
  poll: (() => void) | undefined = undefined;
  /** When a busy script is to let the event loop turn, and whether that time has come. */
  turnEnd = Infinity;
  isTurnOver = false;

  /** Whether running code must count fuel. Once true, it stays so. */
  counts: boolean;
  /** Once finite, it stays so, since code that is generated for one call serves the next. */
  maxBytes = Infinity;
  budget: Budget;
  readonly total: Tally = { cpuMs: 0, fuel: 0 };
  private strained = WIDE_ZERO;
  /** The length of all the strings joined since the last census. */
  private joinedBytes = WIDE_ZERO;
  /** All that `allocate` was told of. Unlike the small objects of optimised code, the engine may not have made it yet. */
  private promised = WIDE_ZERO;
  private nextCensusTime = WIDE_ZERO;
  private claimedBytes = WIDE_ZERO;
  /** What `allocated` will be when there is no `room` left. */
  private roomEnd = WIDE_ZERO;
  private lastCensus = { bytes: 0, allocated: 0, promised: 0 };

  /** `interruptible` asks for counting even without limits, so that `poll` can stop a busy script. */
  constructor(
    public limits: Limits,
    interruptible = false,
  ) {
    this.counts = interruptible || needsCounting(limits);
    this.budget = new Budget(limits, this.total).begin();
    this.adopt(this.budget);
  }

  /** Whether code that has been generated so far counts all that these limits need. */
  covers(limits: Limits): boolean {
    return (
      (this.counts || !needsCounting(limits)) && (this.maxBytes < Infinity || limits.maxMemoryMb === Infinity)
    );
  }

  /** From now on, it counts and has code count all that they need. */
  cover({ maxMemoryMb }: Limits): void {
    this.counts = true;
    if (maxMemoryMb < Infinity) this.maxBytes = Math.min(this.maxBytes, Number.MAX_SAFE_INTEGER);
  }

  /** Charges all that follows to the budget. */
  adopt(budget: Budget): void {
    this.endSlice();
    this.budget = budget;
    this.limits = budget.limits;
    this.startSlice(0);
    const ceiling = this.maxBytes < Infinity ? Number.MAX_SAFE_INTEGER : Infinity;
    this.maxBytes = Math.min(budget.limits.maxMemoryMb * MB, ceiling);
    this.censusDue = false;
    budget.censusAt ??= this.lastCensus.allocated + this.roomAfter(this.lastCensus.bytes);
    budget.promisedAtCensus ??= this.lastCensus.promised;
    this.setRoom(budget.censusAt - this.allocated);
  }

  get stopped(): ScriptError | undefined {
    return this.budget.stopped;
  }

  set stopped(error: ScriptError | undefined) {
    this.budget.stopped = error;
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
    const fuelLeft = this.limits.fuel - this.budget.fuel;
    if (fuelLeft < 0) this.stop("FUEL_LIMIT", `Stopped at the fuel limit of ${this.limits.fuel}`);
    this.checkClock();
    // While a census is due the slice stays empty, so the next safe point takes its slow path.
    this.startSlice(this.censusDue ? 0 : Math.min(SLICE, fuelLeft) | 0);
  }

  private startSlice(ticks: number): void {
    this.budget.addFuel(ticks - this.ticks);
    this.ticks = ticks;
    this.overdraft = Math.min(0, Math.max(this.budget.fuel - this.limits.fuel, -MAX_OVERDRAFT)) | 0;
  }

  checkClock(): void {
    const { budget, limits } = this;
    if (this.counts) this.poll?.();
    if (budget.stopped) throw budget.stopped;
    if (!this.counts) return;
    const now = performance.now();
    if (this.joinedBytes > this.room && now > this.nextCensusTime) this.askForCensus();
    if (now > this.turnEnd) this.isTurnOver = true;
    if (now > budget.deadline) this.stop("TIME_LIMIT", `Stopped at the time limit of ${limits.timeoutMs} ms`);
    if (budget.isOutOfCpu(now))
      this.stop("TIME_LIMIT", `Stopped at the CPU time limit of ${limits.cpuMs} ms`);
  }

  /** Work that takes time but is not charged as fuel, because the engine may or may not do it. */
  strain(bytes: number): void {
    if ((this.strained += bytes) < STRAIN_SLICE) return;
    this.strained = 0;
    this.checkClock();
  }

  /**
   * The engine joins strings lazily, so any later use of one may copy it whole. Charging for that at once would
   * make appending quadratic. Instead the script's data is measured again after a while, if such copies could fill it.
   */
  deferCopy(bytes: number): void {
    this.joinedBytes += bytes;
    this.strain(bytes / 16);
  }

  /** Notes memory that the script has just taken. */
  allocate(bytes: number): void {
    this.promised += bytes;
    if ((this.room -= bytes) < 0 && !this.findsRoomOnHeap()) this.askForCensus();
  }

  /** A census undoes the engine's work on each call in progress, so none is taken while the whole heap is well within the limit. */
  private findsRoomOnHeap(): boolean {
    const { budget, maxBytes } = this;
    const unmade = this.promised - (budget.promisedAtCensus ?? 0) + this.joinedBytes;
    let most = Math.max(budget.scriptBytes, this.lastCensus.bytes) + this.claimedBytes + unmade;
    if (maxBytes === Infinity || most > maxBytes / 2 || (most += heapBytes()) > maxBytes / 2) return false;
    budget.censusAt = this.allocated + maxBytes - most;
    this.setRoom(maxBytes - most);
    return true;
  }

  /** All that has ever been noted. */
  private get allocated(): number {
    return this.roomEnd - this.room;
  }

  private setRoom(bytes: number): void {
    const { allocated } = this;
    this.room = Math.max(-1, Math.min(bytes, MAX_ROOM)) | 0;
    this.roomEnd = allocated + this.room;
  }

  /** The floor keeps a script that lives near its limit from being measured at every step. */
  private roomAfter(scriptBytes: number): number {
    const left = this.maxBytes - scriptBytes - this.claimedBytes;
    return left < 0 ? LAST_ROOM : Math.max(left, this.maxBytes / 4);
  }

  private askForCensus(): void {
    this.setRoom(this.maxBytes < Infinity ? 64 * MB : MAX_ROOM);
    if (this.maxBytes === Infinity) return;
    this.censusDue = true;
    this.endSlice();
  }

  /** Makes the next safe point take its slow path. */
  endSlice(): void {
    this.startSlice(0);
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
    this.censusDue = false;
    this.joinedBytes = 0;
    this.nextCensusTime = performance.now() + Math.max(CENSUS_PAUSE_MS, 10 * milliseconds);
    const { budget, allocated, promised } = this;
    this.lastCensus = { bytes: scriptBytes, allocated, promised };
    budget.promisedAtCensus = promised;
    budget.scriptBytes = scriptBytes;
    budget.peakBytes = Math.max(budget.peakBytes, scriptBytes + this.claimedBytes);
    budget.censusAt = allocated + this.roomAfter(scriptBytes);
    this.setRoom(budget.censusAt - allocated);
    if (this.availableBytes < 0) this.outOfMemory();
  }

  /** The runtime's memory. Unless `exact`, the data is measured only if it may have grown by much since last time. */
  memoryBytes(measure: () => number, exact: boolean): number {
    const { allocated, promised, lastCensus } = this;
    const isStale = this.maxBytes === Infinity || allocated - lastCensus.allocated > lastCensus.bytes / 8;
    if (exact || isStale) this.lastCensus = { bytes: measure(), allocated, promised };
    return this.lastCensus.bytes + this.claimedBytes;
  }

  get availableBytes(): number {
    return this.maxBytes - this.budget.scriptBytes - this.claimedBytes;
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
    if ((this.budget.outputBytes += bytes) <= this.limits.maxOutputBytes) return;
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

export function activeMeter(): Meter {
  return active;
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
export const copied = { bytes: WIDE_ZERO };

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
