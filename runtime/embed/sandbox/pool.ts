import { Permissions } from "../../host/permissions.js";
import { Script } from "../../modules/script.js";
import type { Program } from "../compiled.js";
import { publicError, reporting, ScruffError } from "../error.js";
import { callRequest, NO_OPTIONS, Resource, runRequest } from "../front.js";
import { refuse } from "../options.js";
import type { Request } from "../performer.js";
import type { CallOptions, Pool, RunOptions, Tenant } from "../runtime.js";
import { cancellation } from "../session.js";
import type { PoolOptions } from "../settings.js";
import type { Setup } from "../setup.js";
import { Link } from "./link.js";

type Source = string | Uint8Array | Program;

/** One of the pool's places, and the sandbox that fills it for now. */
interface Seat {
  link: Link;
  calls: number;
}

function disposed(what: string): ScruffError {
  return new ScruffError(`The ${what} has been disposed`, { kind: "CANCELLED" });
}

/** Shares the sandboxes out. Each holds many runtimes, which the link calls rooms. */
class Seats {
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

/** A script with a runtime of its own in each sandbox that has served it. */
class PoolTenant extends Resource implements Tenant {
  readonly #seats: Seats;
  readonly #script: Request;
  readonly #options: CallOptions;
  readonly #rooms = new WeakMap<
    Link,
    { readonly id: number; readonly loaded: Promise<unknown>; calls: number }
  >();
  #isDisposed = false;

  constructor(seats: Seats, script: Request, { limits, context }: CallOptions) {
    super();
    this.#seats = seats;
    this.#script = script;
    this.#options = { limits, context };
  }

  async call<Result>(name: string, args: readonly unknown[] = [], options = NO_OPTIONS): Promise<Result> {
    const [request, given] = callRequest(name, args, options);
    const { limits, context } = this.#options;
    const own = { ...given, limits: { ...limits, ...given.limits }, context: given.context ?? context };
    return this.#seats.use(given.signal, (link) => this.serve(link, this.#options, [request, own])) as Result;
  }

  /** Runs the script with the options if this sandbox has yet to, and then the call, if there is one. */
  async serve(link: Link, options: CallOptions, call?: [Request, CallOptions]): Promise<unknown> {
    if (this.#isDisposed) throw disposed("tenant");
    let room = this.#rooms.get(link);
    if (!room) {
      const id = ++this.#seats.lastRoom;
      this.#rooms.set(link, (room = { id, loaded: link.ask(this.#script, options, id), calls: 0 }));
    }
    let isLoaded = false;
    room.calls++;
    try {
      const result = await (call ? unlessAborted(room.loaded, call[1].signal) : room.loaded);
      isLoaded = true;
      if (this.#isDisposed) throw disposed("tenant");
      return call ? await link.ask(...call, room.id) : result;
    } catch (thrown) {
      // Globals that are full would fail its later calls, and crowd its neighbours.
      const isSpoilt = isLoaded ? (thrown as ScruffError).kind === "MEMORY_LIMIT" : room.calls === 1;
      if (isSpoilt && this.#rooms.get(link) === room) this.#rooms.delete(link);
      throw thrown;
    } finally {
      if (--room.calls === 0 && this.#rooms.get(link) !== room) link.close(room.id).catch(() => {});
    }
  }

  async dispose(): Promise<void> {
    this.#isDisposed = true;
    await Promise.all(
      this.#seats.seats.map(({ link }) => {
        const room = this.#rooms.get(link);
        this.#rooms.delete(link);
        return room && link.close(room.id);
      }),
    );
  }
}

/** Other calls may be waiting for the same work, so one's signal ends only its own wait. */
function unlessAborted(work: Promise<unknown>, signal: AbortSignal | undefined): Promise<unknown> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const cancel = (): void => reject(publicError(cancellation()));
    signal.addEventListener("abort", cancel);
    work.then(resolve, reject).finally(() => signal.removeEventListener("abort", cancel));
  });
}

class SandboxPool extends Resource implements Pool {
  readonly #seats: Seats;
  /** The script of the latest `run` that may have declared functions, and how many calls are using it. */
  #main: { readonly tenant: PoolTenant; calls: number } | undefined;
  #disposal: Promise<void> | undefined;

  constructor(seats: Seats) {
    super();
    this.#seats = seats;
  }

  get restarts(): number {
    return this.#seats.restarts;
  }

  async #start(script: Request, options: CallOptions): Promise<[PoolTenant, unknown]> {
    const tenant = new PoolTenant(this.#seats, script, options);
    return [tenant, await this.#seats.use(options.signal, (link) => tenant.serve(link, options))];
  }

  async load(source: Source, options: RunOptions = NO_OPTIONS): Promise<Tenant> {
    return (await this.#start(...runRequest("load", source, options)))[0];
  }

  async run<Result>(source: Source, options: RunOptions = NO_OPTIONS): Promise<Result> {
    const [script, checked] = runRequest("run", source, options);
    const [tenant, result] = await this.#start(script, checked);
    const previous = this.#main;
    const isKept = declaresFunctions(script[1]);
    if (isKept) this.#main = { tenant, calls: 0 };
    if (!isKept || previous?.calls === 0) (isKept ? previous?.tenant : tenant)?.dispose().catch(() => {});
    return result as Result;
  }

  async call<Result>(name: string, args?: readonly unknown[], options?: CallOptions): Promise<Result> {
    const main = this.#main ?? refuse("call() needs a script with functions: run() one first, or load() it");
    main.calls++;
    try {
      return await main.tenant.call<Result>(name, args, options);
    } finally {
      if (--main.calls === 0 && main !== this.#main) main.tenant.dispose().catch(() => {});
    }
  }

  dispose(): Promise<void> {
    return (this.#disposal ??= this.#seats.close());
  }
}

/** It goes by the text, since parsing a stranger's script is not work for the host's thread. */
function declaresFunctions(source: unknown): boolean {
  const text =
    source instanceof Script
      ? source.tree.source.text
      : typeof source === "string"
        ? source
        : new TextDecoder().decode(source as Uint8Array);
  return /\bfunc[ \t]+[\p{Alphabetic}_]/u.test(text);
}

export async function startPool(setup: Setup, options: Required<PoolOptions>): Promise<Pool> {
  reporting(() => new Permissions(setup.grants));
  const seats = new Seats(setup, options);
  try {
    await Promise.all(seats.seats.map(({ link }) => link.started));
  } catch (thrown) {
    await seats.close().catch(() => {});
    throw thrown;
  }
  return new SandboxPool(seats);
}
