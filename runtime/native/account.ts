import type { Meter } from "../values/meter.js";

/** What one instance charges to its runtime's limits. */
export class Account {
  private claimedBytes = 0;
  private readonly runtimeMeter: Meter;

  constructor(
    /** Replaced when the runtime is disposed, since the last run's may have nothing left. */
    public meter: Meter,
  ) {
    this.runtimeMeter = meter;
  }

  spend(fuel: number): void {
    if (this.meter.counts) this.meter.spend(fuel);
  }

  /** Notes memory that the script has taken, in a value from the module. */
  allocated(bytes: number): void {
    if (this.meter.counts) this.meter.allocate(bytes);
  }

  /** Ends the run unless this much more memory could be claimed. */
  checkRoom(bytes: number): void {
    if (bytes > this.runtimeMeter.availableBytes) this.runtimeMeter.outOfMemory();
  }

  /** Counts memory against the runtime's limit until it is released. */
  claim(bytes: number): void {
    this.runtimeMeter.claim(bytes);
    this.claimedBytes += bytes;
  }

  release(bytes = this.claimedBytes): void {
    this.runtimeMeter.release(bytes);
    this.claimedBytes -= bytes;
  }
}
