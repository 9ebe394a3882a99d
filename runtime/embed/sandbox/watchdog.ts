import type { ErrorKind } from "../../syntax/errors.js";

/** The watchdog counts its own ticks, not time, so that a host that was busy does not blame the worker. */
const TICK_MS = 100;
/** A worker that is past its time limit is stuck if it says nothing for this long. */
const SILENT_TICKS = 30;
/** A request that was sent this long after the worker's last word cannot be why it fell silent. */
const HEARTBEAT_TICKS = 5;
/** How long it has to obey a cancellation. Without shared memory, a worker that cannot pause cannot hear one at all. */
const CANCEL_TICKS = { shared: 20, unshared: 3 };

export interface Watched {
  /** The lesser of its limits on time. */
  readonly limitMs: number;
  readonly firstTick: number;
  /** By when it must end, if it has been cancelled. */
  lastTick: number;
}

/** Ends a worker that no longer keeps its limits itself. */
export class Watchdog {
  private timer: ReturnType<typeof setInterval> | undefined;
  private ticks = 0;
  private lastHeard = 0;

  constructor(
    private readonly watched: ReadonlyMap<number, Watched>,
    private readonly sharesMemory: boolean,
    private readonly link: { giveUp(id: number): void; kill(kind: ErrorKind, message: string): void },
  ) {}

  /** Call it for each request. Gives its `firstTick`. */
  start(): number {
    if (this.watched.size === 0) this.lastHeard = this.ticks;
    if (!this.timer) {
      this.timer = setInterval(() => this.tick(), TICK_MS);
      this.timer.unref?.();
    }
    return this.ticks;
  }

  heard(): void {
    this.lastHeard = this.ticks;
  }

  expectEnd(request: Watched): void {
    const ticks = this.sharesMemory ? CANCEL_TICKS.shared : CANCEL_TICKS.unshared;
    request.lastTick = Math.min(request.lastTick, this.ticks + ticks);
  }

  stop(): void {
    clearInterval(this.timer);
    this.timer = undefined;
  }

  private tick(): void {
    const { watched, link } = this;
    const ticks = ++this.ticks;
    if (watched.size === 0) return this.stop();
    const requests = Array.from(watched.values());
    const isSilent = ticks - this.lastHeard > SILENT_TICKS;
    const suspects = requests.filter(({ firstTick }) => firstTick <= this.lastHeard + HEARTBEAT_TICKS);
    if (requests.every(({ lastTick }) => ticks >= lastTick) || (isSilent && suspects.length === 0))
      return link.kill("CANCELLED", "The sandbox was ended, since a run did not obey its cancellation");
    const limited = suspects.filter(({ limitMs }) => limitMs < Infinity);
    const isLate = ({ firstTick, limitMs }: Watched): boolean => (ticks - firstTick) * TICK_MS > limitMs;
    if (isSilent && limited.length > 0 && limited.every(isLate))
      return link.kill("TIME_LIMIT", `Stopped at the time limit of ${limited[0].limitMs} ms`);
    // Another call may be what holds the worker, and be within its limits.
    for (const [id, { lastTick }] of watched) if (ticks >= lastTick) link.giveUp(id);
  }
}
