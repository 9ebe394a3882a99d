import { Permissions } from "../../host/permissions.js";
import type { Program } from "../compiled.js";
import { reporting } from "../error.js";
import { NO_OPTIONS, Resource, runRequest } from "../front.js";
import type { CallOptions, Pool, RunOptions, Tenant } from "../runtime.js";
import type { PoolOptions } from "../settings.js";
import type { Setup } from "../setup.js";
import { KeptScripts } from "./kept-scripts.js";
import { disposed, Seats } from "./seats.js";
import { PoolTenant } from "./tenant.js";

type Source = string | Uint8Array | Program;

class SandboxPool extends Resource implements Pool {
  readonly #seats: Seats;
  readonly #kept = new KeptScripts();
  #disposal: Promise<void> | undefined;

  constructor(seats: Seats) {
    super();
    this.#seats = seats;
  }

  get restarts(): number {
    return this.#seats.restarts;
  }

  async load(source: Source, options: RunOptions = NO_OPTIONS): Promise<Tenant> {
    const [script, checked] = runRequest("load", source, options);
    const tenant = new PoolTenant(this.#seats, script, checked);
    await this.#seats.use(checked.signal, (link) => tenant.serve(link, checked));
    return tenant;
  }

  async run<Result>(source: Source, options: RunOptions = NO_OPTIONS): Promise<Result> {
    const [script, checked] = runRequest("run", source, options);
    // As in a sandbox, its limits and context are for this run alone, and not for later calls.
    const tenant = new PoolTenant(this.#seats, script, checked, NO_OPTIONS);
    return this.#seats.use(checked.signal, async (link) => {
      const result = await tenant.serve(link, checked);
      this.#kept.add(tenant, await tenant.functionsIn(link));
      return result;
    }) as Result;
  }

  call<Result>(name: string, args?: readonly unknown[], options?: CallOptions): Promise<Result> {
    return this.#disposal ? Promise.reject(disposed("pool")) : this.#kept.call(name, args, options);
  }

  dispose(): Promise<void> {
    return (this.#disposal ??= this.#seats.close());
  }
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
