import { publicError, ScruffError } from "../error.js";
import { cancellation } from "../session.js";
import type { PoolOptions } from "../settings.js";
import type { Setup } from "../setup.js";
import { Link } from "./link.js";

/** One of the pool's places, and the sandbox that fills it for now. */
interface Seat {
  link: Link;
  calls: number;
}

export function disposed(what: string): ScruffError {
  return new ScruffError(`The ${what} has been disposed`, { kind: "CANCELLED" });
}

/** Shares the sandboxes out. Each holds many runtimes, which the link calls rooms. */
export class Seats {
  restarts = 0;
  isClosed = false;
  lastRoom = 0;
  readonly seats: Seat[];
  private readonly queue = new Set<(seat: Seat | undefined) => void>();

  constructor(
    private readonly setup: Setup,
    private readonly options: Required<PoolOptions>,
  ) {
    this.seats = Array.from({ length: options.size }, (_, index) => ({
      link: this.connect(index),
      calls: 0,
    }));
  }

  /** One that never started is replaced only when it is needed, or a broken host would start them without end. */
  private connect(index: number): Link {
    const link: Link = new Link(this.setup, this.options, () =>
      link.started.then(() => this.revive(this.seats[index])).catch(() => {}),
    );
    return link;
  }

  private revive(seat: Seat): void {
    if (!seat.link.ended || this.isClosed) return;
    this.restarts++;
    seat.link = this.connect(this.seats.indexOf(seat));
  }

  /** Does the work in the least busy sandbox, once one has room. */
  async use(signal: AbortSignal | undefined, work: (link: Link) => Promise<unknown>): Promise<unknown> {
    if (this.isClosed) throw disposed("pool");
    if (signal?.aborted) throw publicError(cancellation());
    let seat = this.seats.reduce((best, other) => (other.calls < best.calls ? other : best));
    if (seat.calls < this.options.concurrency) seat.calls++;
    else seat = await this.wait(signal);
    try {
      this.revive(seat);
      return await work(seat.link);
    } finally {
      const [next] = this.queue;
      if (next) next(seat);
      else seat.calls--;
    }
  }

  private wait(signal: AbortSignal | undefined): Promise<Seat> {
    const { queue, options } = this;
    if (queue.size >= options.maxQueue)
      throw new ScruffError(`The pool is full, with ${queue.size} calls in its queue`, {
        kind: "OVERLOADED",
      });
    return new Promise((resolve, reject) => {
      const cancel = (): void => leave(undefined);
      const leave = (seat: Seat | undefined): void => {
        queue.delete(leave);
        signal?.removeEventListener("abort", cancel);
        if (seat) resolve(seat);
        else reject(this.isClosed ? disposed("pool") : publicError(cancellation()));
      };
      queue.add(leave);
      signal?.addEventListener("abort", cancel);
    });
  }

  async close(): Promise<void> {
    this.isClosed = true;
    for (const leave of this.queue) leave(undefined);
    await Promise.all(this.seats.map(({ link }) => link.shutDown()));
  }
}
