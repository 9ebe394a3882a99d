import { census } from "../engine/census.js";
import { GlobalCell } from "../engine/cell.js";
import type { Ending, Job } from "../engine/job.js";
import { Machine } from "../engine/machine.js";
import type { Unit } from "../engine/unit.js";
import type { Host } from "../host/host.js";
import { Permissions, type Grants } from "../host/permissions.js";
import { Loader, type LoaderOptions, type Resolver } from "../modules/loader.js";
import type { Script } from "../modules/script.js";
import { fail, ScriptError, toScriptError } from "../syntax/errors.js";
import type { Usage } from "../values/budget.js";
import { Callable, type Steps } from "../values/callable.js";
import { share } from "../values/container.js";
import { Meter, NO_LIMITS, type Limits } from "../values/meter.js";
import { forgetTexts } from "../values/text.js";
import type { Value } from "../values/value.js";
import { callbacks } from "./callbacks.js";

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
  /** Whether a busy script pauses now and then, to let the event loop turn. */
  readonly sharesThread?: () => boolean;
}

export interface RunOptions {
  /** The script's file, whose folder imports start from. */
  readonly path?: string;
  readonly signal?: AbortSignal;
  /** Whether `test` blocks are gathered, into the unit's `tests`. */
  readonly tests?: boolean;
  readonly resolver?: Resolver;
}

function disposal(): ScriptError {
  return new ScriptError("CANCELLED", "The runtime has been disposed");
}

export function cancellation(): ScriptError {
  return new ScriptError("CANCELLED", "The run was cancelled");
}

/** A runtime in the script's own terms: values in, values and ScriptErrors out. The CLI and `Runtime` are built on it. */
export class Session {
  readonly vm: Machine;
  readonly loader: Loader;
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
    if (options.sharesThread) this.vm.tasks.driver.mayPauseTasks = options.sharesThread;
    this.loader = new Loader(this.vm, options);
  }

  /** A budget for one run or call. `wantsFuel` asks for fuel to be counted, where it can be, even without limits. */
  newJob(own?: Partial<Limits>, context?: unknown, wantsFuel = false): Job {
    this.checkUsable();
    const { tasks, meter } = this.vm;
    const job = tasks.newJob(own && { ...tasks.limits, ...own });
    job.context = context;
    if (own && !meter.covers(job.limits)) this.startCounting(job.limits);
    if (wantsFuel && !meter.counts && !this.loader.hasWebAssembly) this.startCounting(job.limits);
    return job;
  }

  /** A runtime without limits generates code that counts nothing. */
  private startCounting(limits: Limits): void {
    const { meter } = this.vm;
    if (!meter.counts && this.loader.hasWebAssembly) {
      fail(
        "INVALID_ARGUMENT",
        "This call's limits cannot be kept: the runtime has none of its own, so it loaded a native module, SQLite or the image library unmetered. Give the builder a time, fuel or memory limit, however large",
      );
    }
    meter.cover(limits);
    this.loader.engine.discardCode();
  }

  /** Links the script, and gives the steps of its top level. */
  async prepare(
    script: Script,
    { path, tests = false, resolver }: RunOptions,
  ): Promise<{ unit: Unit; steps: Steps }> {
    this.checkUsable();
    const file = await this.loader.prepare(
      script,
      path && this.vm.host.files.realPath(path),
      tests,
      resolver,
    );
    return file.start(this.vm.globals);
  }

  /** Gives the value of the top-level `return`. */
  async run(script: Script, options: RunOptions = {}): Promise<{ value: Value; unit: Unit }> {
    try {
      const { unit, steps } = await this.prepare(script, options);
      return { value: await this.perform(steps, options), unit };
    } catch (thrown) {
      throw toScriptError(thrown);
    }
  }

  launch(job: Job, steps: Steps, onEnd: Ending): void {
    const { vm } = this;
    if (this.disposed) job.stopped ??= disposal();
    vm.tasks.launch(job, steps, (error, value) => {
      if (vm.tasks.jobs.size === 0) forgetTexts();
      try {
        vm.host.flush();
      } catch (thrown) {
        error ??= toScriptError(thrown);
      }
      onEnd(error, value);
    });
  }

  /** Runs the steps to their end, within the limits. `callee` is the function that the host is calling back, if any. */
  perform(steps: Steps, { signal, callee }: { signal?: AbortSignal; callee?: Value } = {}): Promise<Value> {
    const { tasks } = this.vm;
    return new Promise((resolve, reject) => {
      const onEnd: Ending = (error, value) => (error ? reject(error) : resolve(value));
      const lender = callee && (tasks.current?.onEnd ? tasks.current : this.lenderOf(callee));
      if (lender) return tasks.join(lender, steps, onEnd);
      const job = this.newJob();
      const cancel = (): void => tasks.stop(job, cancellation());
      if (signal?.aborted) cancel();
      signal?.addEventListener("abort", cancel);
      this.launch(job, steps, (error, value) => {
        signal?.removeEventListener("abort", cancel);
        onEnd(error, value);
      });
    });
  }

  /** Runs work that does not pause, within the limits. */
  performNow<Result>(work: () => Result, callee?: Value): Result {
    const { vm } = this;
    const { current } = vm.tasks;
    const lender = !current && callee ? this.lenderOf(callee) : undefined;
    try {
      if (!current) this.checkUsable();
      return lender ? vm.tasks.within(lender, work) : vm.enter(work);
    } catch (thrown) {
      const error = toScriptError(thrown);
      if (lender && error.fatal) vm.tasks.stop(lender, error);
      throw error;
    } finally {
      if (!current) vm.host.flush();
      if (!current && vm.tasks.jobs.size === 0) forgetTexts();
    }
  }

  /** The job in progress that gave the host this function. */
  lenderOf(callee: Value): Job | undefined {
    return this.vm.state(callbacks).lenderOf(callee);
  }

  globalFunctions(): string[] {
    const { vm } = this;
    return Array.from(vm.globals.keys()).filter((name) => vm.global(name) instanceof Callable);
  }

  setGlobal(name: string, value: Value): void {
    const { globals } = this.vm;
    const global = globals.get(name) ?? { cell: new GlobalCell(), mutability: "mut" };
    globals.set(name, global);
    global.cell.value = share(value);
    global.cell.hasNumber = false;
  }

  /** That of a job that has just ended, or else the whole runtime's. */
  usage(job?: Job): Usage {
    const { vm } = this;
    const memoryBytes = vm.tasks.apart(() => vm.meter.memoryBytes(() => vm.measure(job), !job));
    const { cpuMs, fuel } = job ?? vm.meter.total;
    return { cpuMs, fuel, memoryBytes: Math.round(Math.max(memoryBytes, job?.peakBytes ?? 0)) };
  }

  checkUsable(): void {
    if (this.disposed) throw disposal();
  }

  /** Ends what is running, drops the modules' objects and closes files and sockets. */
  dispose(): void {
    if (this.disposed) return;
    this.disposed = true;
    this.vm.tasks.stopAll(disposal());
    this.vm.dispose();
  }
}
