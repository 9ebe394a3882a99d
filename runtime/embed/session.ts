import { census } from "../engine/census.js";
import { Machine } from "../engine/machine.js";
import type { Unit } from "../engine/unit.js";
import type { Host } from "../host/host.js";
import { Permissions, type Grants } from "../host/permissions.js";
import { Loader, type LoaderOptions } from "../modules/loader.js";
import type { Script } from "../modules/script.js";
import { fail, ScriptError, toScriptError } from "../syntax/errors.js";
import type { Steps } from "../values/callable.js";
import { Meter, NO_LIMITS, type Budget, type Limits } from "../values/meter.js";
import { forgetTexts } from "../values/text.js";
import type { Value } from "../values/value.js";

/** What `--untrusted` and embedded runtimes start from. */
export const DEFAULT_LIMITS: Limits = {
  ...NO_LIMITS,
  timeoutMs: 10_000,
  maxMemoryMb: 256,
  maxOutputBytes: 16 * 1024 * 1024,
};

export interface SessionOptions extends LoaderOptions {
  readonly host: Host;
  readonly grants: Grants;
  /** Whether loopback and private addresses are refused, unless a grant names them. */
  readonly publicNetworkOnly?: boolean;
  readonly limits: Limits;
  /** In place of a plain one for `limits`. */
  readonly meter?: Meter;
  /** Called now and then while a script is busy or blocked; returning true cancels the run. */
  readonly isCancelled?: () => boolean;
}

export interface RunOptions {
  /** The script's file, whose folder imports start from. */
  readonly path?: string;
  readonly signal?: AbortSignal;
  /** Whether `test` blocks are gathered, into the unit's `tests`. */
  readonly tests?: boolean;
}

/** A runtime in the script's own terms: values in, values and ScriptErrors out. The CLI and `Runtime` are built on it. */
export class Session {
  readonly vm: Machine;
  readonly loader: Loader;
  /** Those of the runs in progress. Runs that overlap all draw on the oldest, and end together at a limit. */
  private readonly budgets: Budget[] = [];
  private disposed = false;

  constructor(options: SessionOptions) {
    const { isCancelled } = options;
    const meter = options.meter ?? new Meter(options.limits, !!isCancelled);
    meter.poll = isCancelled && (() => isCancelled() && meter.stop("CANCELLED", "The run was cancelled"));
    this.vm = new Machine(
      options.host,
      new Permissions(options.grants, options.publicNetworkOnly),
      meter,
      census,
    );
    this.loader = new Loader(this.vm, options);
  }

  get isRunning(): boolean {
    return this.budgets.length > 0;
  }

  /** Gives the value of the top-level `return`. */
  async run(
    script: Script,
    { path, signal, tests = false }: RunOptions = {},
  ): Promise<{ value: Value; unit: Unit }> {
    try {
      this.checkUsable();
      const file = await this.loader.prepare(script, path && this.vm.host.files.realPath(path), tests);
      const { unit, steps } = file.start(this.vm.globals);
      return { value: await this.perform(steps, signal), unit };
    } catch (thrown) {
      throw toScriptError(thrown);
    }
  }

  /** Runs the steps to their end, within the limits. */
  async perform(steps: Steps, signal?: AbortSignal): Promise<Value> {
    const cancel = (): void => this.cancel();
    const budget = this.begin();
    signal?.addEventListener("abort", cancel);
    try {
      if (signal?.aborted) cancel();
      // A host function may be calling; the script that called it gets to pause first.
      if (this.budgets.length > 1) await Promise.resolve();
      return await this.vm.tasks.drive(steps, () => this.budgets.length === 1);
    } catch (thrown) {
      throw this.failed(thrown);
    } finally {
      signal?.removeEventListener("abort", cancel);
      this.end(budget);
    }
  }

  /** Runs work that does not pause, within the limits. */
  performNow<Result>(work: () => Result): Result {
    const nested = this.isRunning;
    const budget = nested ? undefined : this.begin();
    try {
      return this.vm.enter(work);
    } catch (thrown) {
      throw nested ? toScriptError(thrown) : this.failed(thrown);
    } finally {
      if (budget) this.end(budget);
    }
  }

  checkUsable(): void {
    if (this.disposed) fail("CANCELLED", "The runtime has been disposed");
  }

  private begin(): Budget {
    this.checkUsable();
    const { meter } = this.vm;
    if (!this.isRunning) meter.stopped = undefined;
    const budget = meter.newBudget();
    this.budgets.push(budget);
    meter.adopt(this.budgets[0]);
    return budget;
  }

  private end(budget: Budget): void {
    this.budgets.splice(this.budgets.indexOf(budget), 1);
    if (this.isRunning) this.vm.meter.adopt(this.budgets[0]);
    this.vm.tasks.wake();
    if (this.isRunning) return;
    this.vm.depth = 0;
    forgetTexts();
    this.vm.host.flush();
  }

  /** A failure ends the tasks that the run started; a fatal one ends the runs beside it too. */
  private failed(thrown: unknown): ScriptError {
    const error = toScriptError(thrown);
    if (error.fatal) this.vm.meter.stopped ??= error;
    if (error.fatal || this.budgets.length === 1) this.vm.enter(() => this.vm.tasks.cancelAll(error));
    return error;
  }

  private cancel(): void {
    const { meter, tasks } = this.vm;
    meter.stopped ??= new ScriptError("CANCELLED", "The run was cancelled");
    meter.endSlice();
    tasks.wake();
  }

  /** Ends what is running, drops the modules' objects and closes files and sockets. */
  dispose(): void {
    if (this.disposed) return;
    this.disposed = true;
    const { tasks } = this.vm;
    if (!tasks.isIdle)
      this.vm.enter(() => tasks.cancelAll(new ScriptError("CANCELLED", "The runtime has been disposed")));
    this.vm.dispose();
  }
}
