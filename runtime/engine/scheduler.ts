import { fail, ScriptError, toScriptError } from "../syntax/errors.js";
import { report } from "../syntax/report.js";
import { MAX_TIMEOUT_MS } from "../values/budget.js";
import type { Steps } from "../values/callable.js";
import { share } from "../values/container.js";
import { Future } from "../values/future.js";
import { activate, type Limits } from "../values/meter.js";
import type { Value } from "../values/value.js";
import type { Tasks, Vm } from "../values/vm.js";
import { Driver } from "./driver.js";
import { Job, TASK_BYTES, Wait, type Ending } from "./job.js";
import { PAUSE, resume, Task } from "./task.js";
import { Waits } from "./waits.js";

const TURN_FUEL = 20;
/** A blocked thread looks for an interruption this often. */
const POLL_MS = 50;

export function* awaiting(value: Value): Steps {
  return value instanceof Future ? yield value : value;
}

/**
 * Runs one runtime's tasks, each for its own job: from the event loop when it can, and from inside a blocked call when it
 * must. A task runs until it waits. It may pause for the event loop's sake, but never for another task of its runtime.
 */
export class Scheduler implements Tasks {
  /** The job whose code is running. */
  current: Job | undefined = undefined;
  /** The jobs that the host waits for, oldest first. */
  readonly jobs = new Set<Job>();
  readonly driver: Driver;
  /** The runtime's own. */
  readonly limits: Limits;
  private ready: Task<Job>[] = [];
  private turns = 0;
  private paused: Task<Job> | undefined = undefined;
  private afterPause: (() => void)[] = [];
  private readonly live = new Set<Task<Job>>();
  private readonly waits = new Waits(this);
  /** Jobs whose main task has ended, and jobs that were stopped while script code was running. */
  private readonly finishing = new Set<Job>();
  private readonly stopping = new Set<Job>();
  /** No job's time is up before this. */
  private nextDeadline = Infinity;
  private era = 0;
  /** What each blocked call on the stack waits for, outermost first. */
  private readonly blocked: Future[] = [];
  /** The turns and blocking calls that are on JavaScript's stack. */
  private nesting = 0;
  private inDetachedTask = false;

  constructor(private readonly vm: Vm) {
    this.limits = vm.meter.limits;
    this.driver = new Driver(this, vm);
  }

  /** Whether one task is all there is. Otherwise values may be on their way between tasks, out of sight. */
  get isAlone(): boolean {
    return this.live.size <= 1 && !this.waits.arePending;
  }

  get canPause(): boolean {
    return this.nesting === 1;
  }

  /** What the tasks take that count for the job. */
  bytes(job: Job | undefined): number {
    let bytes = 0;
    for (const owner of this.owners()) if (owner.countsFor(job)) bytes += owner.bytes;
    return bytes;
  }

  private owners(): Set<Job> {
    const owners = new Set(this.jobs);
    for (const { job } of this.live) owners.add(job);
    return owners;
  }

  newJob(limits = this.limits): Job {
    return new Job(limits, this.vm.meter.total);
  }

  /** Does the work at the job's expense. */
  within<Result>(job: Job, work: () => Result): Result {
    const { meter } = this.vm;
    const { current, inDetachedTask } = this;
    const { budget } = meter;
    const previous = activate(meter);
    if (job !== current) {
      meter.adopt(job);
      this.current = job;
      this.inDetachedTask = false;
    }
    job.entered++;
    try {
      return job.holding(work);
    } finally {
      job.entered--;
      if (job !== current) meter.adopt(budget);
      this.current = current;
      this.inDetachedTask = inDetachedTask;
      activate(previous);
    }
  }

  /** Does work that does not pause, within limits of its own. If it fails, the tasks that it started end. */
  apart<Result>(work: () => Result): Result {
    const job = this.newJob().begin();
    try {
      return this.within(job, work);
    } catch (thrown) {
      this.abandon(job, toScriptError(thrown));
      throw thrown;
    }
  }

  /** Does the work that settles a wait, such as converting its value, at the expense of a job that waits. */
  forWaiter<Result>(future: Future, work: () => Result): Result {
    const [job] = future instanceof Wait ? future.jobs : [];
    return job?.onEnd ? this.within(job, work) : this.apart(work);
  }

  /**
   * Runs the steps as the job's main task. The job ends when they have, and the async calls that they left unfinished
   * too. A failure that nobody asked about then fails the whole.
   */
  launch(job: Job, steps: Steps, onEnd: Ending): void {
    job.onEnd = onEnd;
    if (job.stopped) return this.end(job, job.stopped);
    job.begin();
    job.era = ++this.era;
    job.main = this.forHost(job, steps);
    this.jobs.add(job);
    this.nextDeadline = Math.min(this.nextDeadline, job.deadline);
    this.driver.go();
  }

  /** Runs the steps as a part of a job that is in progress. */
  join(job: Job, steps: Steps, onEnd: Ending): void {
    const task = this.forHost(job, steps);
    task.onSettled(() => onEnd(task.error, task.value));
    this.wake();
  }

  private forHost(job: Job, steps: Steps): Task<Job> {
    const task = this.create(steps, false, job);
    task.observed = task.isForHost = true;
    return this.enqueue(task);
  }

  /** Ends the job with a fatal error, as soon as it can be. */
  stop(job: Job, error: ScriptError): void {
    job.stopped ??= error;
    if (job === this.current) this.vm.meter.endSlice();
    if (this.current) this.stopping.add(job);
    else this.end(job, job.stopped);
    this.wake();
  }

  stopAll(error: ScriptError): void {
    for (const job of this.owners()) this.stop(job, error.again());
  }

  wake(): void {
    this.driver.wake();
  }

  /** Does the work once no task is paused in mid-step, so that it sees the globals as a script would. */
  atRest(work: () => void): void {
    if (this.paused) this.afterPause.push(work);
    else work();
  }

  /** For script code that must run at once: the task that is paused first runs on to its next wait. */
  comeToRest(): void {
    if (!this.paused) return;
    this.nesting += 2;
    this.step();
    this.nesting -= 2;
    this.wake();
  }

  private create(steps: Steps, detached: boolean, job = this.current as Job): Task<Job> {
    const task: Task<Job> = new Task(steps, job, detached, (failed) => {
      this.live.delete(task);
      job.tasks.delete(task);
      job.needed.delete(task);
      if (failed && !task.observed) job.noteFailure(task);
      if (task === job.main && job.onEnd) this.finishing.add(job);
      this.wake();
    });
    this.vm.meter.allocate(TASK_BYTES);
    this.live.add(task);
    job.tasks.add(task);
    if (!detached) job.needed.add(task);
    return task;
  }

  private enqueue(task: Task<Job>): Task<Job> {
    task.job.ready++;
    this.ready.push(task);
    return task;
  }

  run(steps: Steps): Future {
    const task = this.create(steps, this.inDetachedTask);
    this.nesting++;
    try {
      this.giveTurn(task);
    } finally {
      this.nesting--;
    }
    return task;
  }

  /** Runs a `spawn` block. Nobody can await it, so a failure is told at once. */
  spawn(steps: Steps): void {
    const task = this.enqueue(this.create(steps, true));
    task.onSettled(() => task.error && !task.cancelled && this.warn(task.error));
  }

  start(callee: Value, args: Value[]): Future {
    const { vm } = this;
    args.forEach(share);
    function* call(): Steps {
      return yield* awaiting(yield* vm.callSteps(callee, args));
    }
    return this.enqueue(this.create(call(), true));
  }

  after(milliseconds: number): Future {
    const wait = this.waits.add("timer");
    this.vm.meter.allocate(TASK_BYTES / 4);
    this.waits.timers.add(performance.now() + milliseconds, wait);
    return wait;
  }

  expect(source: "host" | "event-loop"): Future {
    const wait = this.waits.add(source);
    this.vm.meter.allocate(TASK_BYTES / 4);
    if (!this.inDetachedTask) this.current?.needed.add(wait);
    return wait;
  }

  unlessStalled(): Future {
    const wait = this.waits.add("channel");
    // A spawned worker that waits for its next job is not the one to be told that none will come.
    if (!this.inDetachedTask || this.blocked.length > 0) this.waits.receivers.add(wait);
    return wait;
  }

  private giveTurn(task: Task<Job>): void {
    const { depth, meter } = this.vm;
    const wasDetached = this.inDetachedTask;
    this.inDetachedTask = task.detached;
    this.nesting++;
    try {
      // Whether a task pauses goes by the clock, which must not move the place where its fuel runs out.
      if (task === this.paused) this.paused = undefined;
      else meter.spend(TURN_FUEL);
      const awaited = task.takeTurn();
      if (awaited === PAUSE) this.paused = task;
      else awaited?.onSettled(() => task.settled || (this.enqueue(task), this.wake()));
    } finally {
      this.nesting--;
      this.inDetachedTask = wasDetached;
      this.vm.depth = depth;
    }
  }

  private get hasReady(): boolean {
    return this.turns < this.ready.length;
  }

  /** The task whose turn it is, if it is the job's. */
  private takeNext(job?: Job): Task<Job> | undefined {
    const { timers } = this.waits;
    if ((!this.hasReady || this.turns % 64 === 63) && timers.next < Infinity) timers.fire(performance.now());
    if (!this.hasReady || this.turns >= 1024 + this.ready.length / 2) {
      this.ready = this.ready.slice(this.turns);
      this.turns = 0;
    }
    const task = this.ready[this.turns];
    if (!task || (job && task.job !== job)) return undefined;
    this.turns++;
    task.job.ready--;
    return task;
  }

  /** Gives a task its turn, if any is ready, and then those of its job that follow it, until the time. */
  private step(until = 0): boolean {
    const first = this.paused ?? this.takeNext();
    if (!first) return false;
    const { job } = first;
    // Tasks that a job left behind serve later ones, so each of those renews their budget.
    if (!job.onEnd && job.era !== this.era && !this.paused && job.entered === 0) job.begin().era = this.era;
    try {
      this.within(job, () => {
        for (let task: Task<Job> | undefined = first; task; task = this.takeNext(job)) {
          if (!task.settled) this.giveTurn(task);
          if (this.paused || job.main?.error || !this.hasReady || performance.now() >= until) break;
        }
      });
    } catch (thrown) {
      job.stopped ??= toScriptError(thrown);
      if (!job.onEnd && job.entered === 0 && job.stopped.kind.endsWith("_LIMIT"))
        this.warnOfLeftovers(job.stopped);
    }
    if (!this.paused) this.examine(job);
    for (const stopped of this.stopping) if (stopped.entered === 0) this.end(stopped, stopped.stopped);
    if (!this.paused) this.rested();
    return true;
  }

  private rested(): void {
    while (!this.paused && this.afterPause.length > 0) (this.afterPause.shift() as () => void)();
  }

  /** Ends the job if it is over. */
  private examine(job: Job, isStalled = false): void {
    const error = job.stopped ?? (job.onEnd && job.main?.error);
    if (job.entered > 0) return void (job.stopped && this.stopping.add(job));
    if (error) return this.end(job, error);
    // A job that is alone also lets the tasks run that earlier ones left behind, since it may have woken them.
    const isBusy = this.jobs.size === 1 ? this.hasReady : job.ready > 0;
    if (!job.onEnd || !job.main?.settled || isBusy || (job.needed.size > 0 && !isStalled)) return;
    this.end(job, this.unreportedFailure(job));
  }

  private end(job: Job, error: ScriptError | undefined): void {
    const { onEnd } = job;
    job.onEnd = undefined;
    this.jobs.delete(job);
    this.finishing.delete(job);
    this.stopping.delete(job);
    if (error) this.abandon(job, error);
    onEnd?.(error, job.main?.value ?? null);
    job.main = undefined;
    this.rested();
  }

  private abandon(job: Job, error: ScriptError): void {
    if (this.paused?.job === job) this.paused = undefined;
    if (job.tasks.size > 0) this.within(job, () => job.tasks.forEach((task) => task.abandon(error)));
    this.waits.release(job, error);
  }

  /**
   * Gives turns until the time. Returns when there is next something to do, unless a wait ends sooner: 0 for at once.
   */
  work(until: number): number {
    while (this.jobs.size > 0) {
      const hasRun = this.step(until);
      if (this.jobs.size === 0) break;
      const now = performance.now();
      if (now > this.nextDeadline) this.expire(now);
      if (hasRun && (this.paused || (now >= until && this.hasReady))) return 0;
      if (hasRun) continue;
      const count = this.jobs.size;
      const isStalled = !this.waits.arePending;
      for (const job of this.finishing) this.examine(job, isStalled);
      if (this.jobs.size < count || this.hasReady) continue;
      if (!isStalled) return Math.min(this.waits.timers.next, this.nextDeadline + 1);
      for (const oldest of this.jobs) {
        this.unstallOrFail(oldest);
        break;
      }
    }
    return (this.nextDeadline = Infinity);
  }

  private expire(now: number): void {
    this.nextDeadline = Infinity;
    for (const job of this.jobs) {
      try {
        if (now > job.deadline) this.within(job, () => this.vm.meter.checkClock());
        this.nextDeadline = Math.min(this.nextDeadline, job.deadline);
      } catch (thrown) {
        this.stop(job, toScriptError(thrown));
      }
    }
  }

  private warn(error: ScriptError): void {
    this.vm.write("stderr", `${report(error)}\n  note: this ended a spawned task, not the program\n`);
  }

  private warnOfLeftovers(error: ScriptError): void {
    try {
      this.apart(() => this.warn(error));
    } catch {
      // The output has failed too, and no call is there to be told.
    }
  }

  /** Tells of the spawned tasks that failed unseen, and returns the error of an async call that did. */
  private unreportedFailure(job: Job): ScriptError | undefined {
    const failures = job.takeFailures();
    try {
      for (const { detached, error } of failures)
        if (detached && error) this.within(job, () => this.warn(error));
    } catch (thrown) {
      return toScriptError(thrown);
    }
    return failures.find(({ detached }) => !detached)?.error;
  }

  /** Nothing can make progress. Ends the oldest wait on a channel, or says why the job is stuck. */
  private unstall(job: Job): void {
    if (this.blocked.some(({ settled }) => settled)) {
      fail(
        "CANNOT_WAIT",
        "This wait needs a task that is blocked beneath it",
        "Wait in an async function, or call the waiting function by its name instead of through a callback.",
      );
    }
    const [receiver] = this.waits.receivers;
    if (!receiver)
      throw (
        this.unreportedFailure(job) ??
        new ScriptError("CANNOT_WAIT", "Deadlock: every task is waiting for another")
      );
    receiver.resolve(null);
  }

  /** The failure goes to the wait itself where it can, so that it gets a place and can be caught. */
  private unstallOrFail(job: Job): void {
    try {
      this.unstall(job);
    } catch (thrown) {
      const error = toScriptError(thrown);
      if (error.kind !== "CANNOT_WAIT" || !job.main) return this.end(job, error);
      job.main.interrupt(error);
      this.enqueue(job.main);
    }
  }

  block(steps: Steps): Value {
    this.nesting += 2;
    try {
      for (let step = resume(steps, undefined); ;) {
        if (step.done) return step.value;
        const awaited = step.value;
        if (awaited instanceof Wait && !awaited.settled) this.waits.claim(awaited);
        this.blocked.push(awaited);
        try {
          while (!awaited.settled) this.advanceBlocked(this.current as Job, awaited);
        } catch (thrown) {
          step = steps.throw(thrown);
          continue;
        } finally {
          this.blocked.pop();
        }
        step = resume(steps, awaited);
      }
    } finally {
      this.nesting -= 2;
    }
  }

  private advanceBlocked(job: Job, awaited: Future): void {
    const { host, meter } = this.vm;
    const { timers, outside } = this.waits;
    if (this.step()) {
      if (job.stopped) throw job.stopped;
      // Busy tasks must not keep replies from arriving.
      if (this.turns % 64 === 0 && outside.size > 0) host.block?.(0);
      return;
    }
    if (awaited.settled) return;
    if (!this.waits.arePending) return this.unstall(job);
    if (this.needsEventLoop(job, awaited) || !host.block) {
      fail(
        "CANNOT_WAIT",
        "Cannot wait here: this callback cannot pause, and the thread cannot block",
        "Do the waiting outside the callback, in an async function, or run the script in a Sandbox.",
      );
    }
    const idleTime = Math.max(0, Math.min(timers.next, job.deadline + 1) - performance.now());
    job.holding(() => host.block?.(Math.min(idleTime, meter.poll ? POLL_MS : MAX_TIMEOUT_MS)), true);
    meter.checkClock();
  }

  /** What other jobs wait for matters only to one that waits for nothing of its own. */
  private needsEventLoop(job: Job, awaited: Future): boolean {
    if (awaited instanceof Wait && awaited.source === "event-loop") return true;
    const sources = new Set(Array.from(job.waits, ({ source }) => source));
    sources.delete("channel");
    if (sources.size === 0) {
      for (const { source } of this.waits.outside) sources.add(source);
      if (this.waits.timers.next < Infinity) sources.add("timer");
    }
    return (
      sources.has("event-loop") && !sources.has("host") && (!sources.has("timer") || awaited instanceof Task)
    );
  }
}
