import { ScruffError } from "../error.js";
import type { CallOptions } from "../runtime.js";
import type { PoolTenant } from "./tenant.js";

/** A pool may run scripts without end, and so cannot remember them all. */
const MAX_SCRIPTS = 64;

interface Kept {
  readonly tenant: PoolTenant;
  /** Its functions that no later script has defined again. */
  readonly names: Set<string>;
  /** How many of its calls are in progress or in the queue. */
  calls: number;
  wasCalled: boolean;
}

/** The scripts of a pool's `run` whose functions its `call` can still reach. */
export class KeptScripts {
  /** The one that was last run or called comes last. */
  private readonly scripts = new Set<Kept>();

  add(tenant: PoolTenant, names: readonly string[]): void {
    if (names.length === 0) return tenant.unload();
    for (const earlier of this.scripts) {
      for (const name of names) earlier.names.delete(name);
      if (earlier.names.size === 0) this.forget(earlier);
      // Most were run for their result, and their globals would crowd the sandboxes.
      else if (!earlier.wasCalled) earlier.tenant.unload();
    }
    const [oldest] = this.scripts;
    if (this.scripts.size === MAX_SCRIPTS) this.forget(oldest);
    this.scripts.add({ tenant, names: new Set(names), calls: 0, wasCalled: false });
  }

  async call<Result>(name: string, args?: readonly unknown[], options?: CallOptions): Promise<Result> {
    const script = Array.from(this.scripts).findLast(({ names }) => names.has(name));
    if (!script)
      throw new ScruffError(`No script that this pool remembers running has a function '${String(name)}'`, {
        kind: "LOOKUP_FAILED",
      });
    this.scripts.delete(script);
    this.scripts.add(script);
    script.wasCalled = true;
    script.calls++;
    try {
      return await script.tenant.call<Result>(name, args, options);
    } finally {
      if (--script.calls === 0 && !this.scripts.has(script)) script.tenant.unload();
    }
  }

  private forget(script: Kept): void {
    this.scripts.delete(script);
    if (script.calls === 0) script.tenant.unload();
  }
}
