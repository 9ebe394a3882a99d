import { publicError, type ScruffError } from "../error.js";
import { callRequest, NO_OPTIONS, Resource } from "../front.js";
import type { Request } from "../performer.js";
import type { CallOptions, Tenant } from "../runtime.js";
import { cancellation } from "../session.js";
import { snapshotOf } from "../snapshots.js";
import type { Link } from "./link.js";
import { disposed, type Seats } from "./seats.js";

/** A script with a runtime of its own in each sandbox that has served it. */
export class PoolTenant extends Resource implements Tenant {
  readonly #seats: Seats;
  readonly #script: Request;
  readonly #options: CallOptions;
  readonly #callDefaults: CallOptions;
  readonly #rooms = new WeakMap<
    Link,
    { readonly id: number; readonly loaded: Promise<unknown>; calls: number }
  >();
  #isDisposed = false;

  constructor(
    seats: Seats,
    script: Request,
    { limits, context }: CallOptions,
    callDefaults: CallOptions = { limits, context },
  ) {
    super();
    this.#seats = seats;
    // Each sandbox is sent it later, by when the host may have reused the bytes.
    this.#script =
      script[0] === "run" && script[1] instanceof Uint8Array ? ["run", script[1].slice(), script[2]] : script;
    this.#options = { limits, context };
    this.#callDefaults = callDefaults;
  }

  async call<Result>(name: string, args: readonly unknown[] = [], options = NO_OPTIONS): Promise<Result> {
    const [, given] = callRequest(name, args, options);
    if (this.#isDisposed) throw disposed("tenant");
    const request: Request = ["call", name, Array.from(args, snapshotOf)];
    const { limits, context } = this.#callDefaults;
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

  /** The names of the global functions that the script has left in that sandbox. */
  async functionsIn(link: Link): Promise<string[]> {
    return (await this.serve(link, this.#options, [["functions"], NO_OPTIONS])) as string[];
  }

  /** Drops its runtimes, each once it is idle. A later call runs the script anew. */
  unload(): void {
    for (const { link } of this.#seats.seats) {
      const room = this.#rooms.get(link);
      this.#rooms.delete(link);
      if (room?.calls === 0) link.close(room.id).catch(() => {});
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
