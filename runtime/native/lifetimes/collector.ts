import { toScriptError, type ScriptError } from "../../syntax/errors.js";
import { Meter } from "../../values/meter.js";
import type { Visit } from "../../values/value.js";
import type { Vm } from "../../values/vm.js";
import type { Account } from "../account.js";
import { ModuleObject } from "./module-object.js";

/** New objects between collections, until the modules' growth shows that to be too many. */
const FIRST_BATCH = 2048;
/** How many batches may go by while the collector rests after a slow walk. */
const MAX_DELAY = 16;
/** The most time that the drops of a metered runtime's disposal may take. */
const MAX_DISPOSAL_MS = 5000;

/** An instance, as the collector sees it. */
export interface Collectable {
  readonly account: Account;
  readonly objects: { dropUnseen(collection: number): number };
  trace(visit: Visit): void;
  close(): void;
}

/**
 * The live instances of one runtime, and the collector of their objects. JavaScript's finalizers never run
 * inside a synchronous loop, so every so often this asks the engine what the script can still reach.
 */
export class Collector {
  disposed = false;
  private readonly live = new Set<Collectable>();
  private collections = 0;
  private batch = FIRST_BATCH;
  private made = 0;
  private survivors = 0;
  private grew = false;
  private requested = false;
  private paused = 0;
  private restUntil = 0;

  constructor(private readonly vm: Vm) {}

  add(instance: Collectable): void {
    this.live.add(instance);
  }

  remove(instance: Collectable): void {
    this.live.delete(instance);
  }

  noteNewObject(): void {
    // Waiting in proportion to the survivors keeps a script that holds on to its objects linear.
    const due = this.grew ? this.survivors / 2 : Math.max(this.batch, this.survivors);
    if (++this.made < due || this.requested) return;
    if (this.restUntil > 0 && this.made < MAX_DELAY * due && performance.now() < this.restUntil) return;
    this.requested = true;
    this.vm.atSafePoint(() => this.collect());
  }

  noteGrowth(): void {
    this.grew = true;
  }

  /** For work that may call the script while the host holds values that the engine cannot see. */
  withoutCollecting(work: () => void): void {
    this.paused++;
    try {
      work();
    } finally {
      this.paused--;
    }
  }

  trace(visit: Visit): void {
    for (const instance of this.live) instance.trace(visit);
  }

  /** Drops every object. If a drop reaches a limit, the rest are abandoned and that error is thrown. */
  dispose(): void {
    const { limits, counts } = this.vm.meter;
    // A run and its disposal together must end within twice the time limit.
    const timeoutMs = counts ? Math.min(limits.timeoutMs / 2, MAX_DISPOSAL_MS) : Infinity;
    const meter = new Meter({ ...limits, timeoutMs });
    this.disposed = true;
    let failure: ScriptError | undefined;
    for (const instance of this.live) {
      instance.account.meter = meter;
      try {
        instance.close();
      } catch (thrown) {
        failure ??= toScriptError(thrown);
      }
    }
    if (failure) throw failure;
  }

  private collect(): void {
    const { made, grew } = this;
    this.requested = this.grew = false;
    this.made = 0;
    if (this.paused > 0) return;
    const collection = ++this.collections;
    const started = performance.now();
    const exact = this.vm.reachable((value) => {
      if (value instanceof ModuleObject) value.slot.seenIn = collection;
    });
    // A script with much data takes long to walk. Under a fuel limit the clock may decide nothing.
    const took = performance.now() - started;
    this.restUntil = took > 1 && this.vm.meter.limits.fuel === Infinity ? started + 4 * took : 0;
    if (!exact) return;
    const before = this.survivors;
    this.survivors = 0;
    for (const instance of this.live) this.survivors += instance.objects.dropUnseen(collection);
    // Garbage made a module grow. It now has room for that many, so collect before it needs more.
    if (grew && this.survivors - before < made / 2) this.batch = Math.max(4, Math.min(this.batch, made >> 1));
  }
}

export function createCollector(vm: Vm): Collector {
  return new Collector(vm);
}
