import { fail, ScriptError, toScriptError } from "../syntax/errors.js";
import { report } from "../syntax/report.js";
import type { Steps } from "../values/callable.js";
import { share } from "../values/container.js";
import { Future } from "../values/future.js";
import type { Value } from "../values/value.js";
import type { Tasks, Vm } from "../values/vm.js";
import { resume, Task } from "./task.js";
import { Timers } from "./timers.js";

/** About what a task and its paused frames take. */
const TASK_BYTES = 1024;
const TURN_FUEL = 20;
/** Busy tasks let the event loop turn this often, so that replies and cancellations arrive. */
const BURST_MS = 8;
/** A blocked thread looks for an interruption this often. */
const POLL_MS = 50;
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

export function* awaiting(value: Value): Steps {
  return value instanceof Future ? yield value : value;
}

/** Runs one runtime's tasks, from the event loop when it can and from inside a blocked call when it must. */
export class Scheduler implements Tasks {
  private ready: Task[] = [];
  private turns = 0;
  private readonly timers = new Timers();
  private readonly live = new Set<Task>();
  private failed: Task[] = [];
  private failedSweepLength = 64;
  private readonly outside = new Map<Future, "host" | "event-loop">();
  private readonly receivers = new Set<Future>();
  /** The unsettled futures that a run waits for even when nobody awaits them. */
  private readonly needed = new Set<Future>();
  /** What each blocked call on the stack waits for, outermost first. */
  private readonly blocked: Future[] = [];
  private inDetachedTask = false;
  private sleepers: (() => void)[] = [];

  /** `enter` runs script code with this runtime's meter active. */
  constructor(
    private readonly vm: Vm,
    private readonly enter: (work: () => void) => void,
  ) {}

  /** Whether one task is all there is. Otherwise values may be on their way between tasks, out of sight. */
  get isAlone(): boolean {
    return this.live.size <= 1 && this.outside.size === 0 && this.timers.next === Infinity;
  }

  get isIdle(): boolean {
    return this.live.size === 0 && this.isAlone;
  }

  get bytes(): number {
    return (
      (this.live.size + this.failed.length + this.outside.size + this.timers.futures.length / 4) * TASK_BYTES
    );
  }

  private create(steps: Steps, detached: boolean): Task {
    const task = new Task(steps, detached, (ended, failed) => {
      this.live.delete(ended);
      this.needed.delete(ended);
      if (failed && !ended.observed) this.noteFailure(ended);
      this.wake();
    });
    this.vm.meter.allocate(TASK_BYTES);
    this.live.add(task);
    if (!detached) this.needed.add(task);
    return task;
  }

  run(steps: Steps): Future {
    const task = this.create(steps, this.inDetachedTask);
    this.giveTurn(task);
    return task;
  }

  /** Runs a `spawn` block. Nobody can await it, so a failure is told at once. */
  spawn(steps: Steps): void {
    const task = this.enqueue(steps);
    task.onSettled(() => task.error && !task.error.fatal && !task.cancelled && this.warn(task.error));
  }

  private enqueue(steps: Steps): Task {
    const task = this.create(steps, true);
    this.ready.push(task);
    return task;
  }

  start(callee: Value, args: Value[]): Future {
    const { vm } = this;
    args.forEach(share);
    function* call(): Steps {
      return yield* awaiting(yield* vm.callSteps(callee, args));
    }
    return this.enqueue(call());
  }

  after(milliseconds: number): Future {
    const future = new Future();
    this.vm.meter.allocate(TASK_BYTES / 4);
    this.timers.add(performance.now() + milliseconds, future);
    return future;
  }

  expect(source: "host" | "event-loop"): Future {
    const future = this.track((settled) => this.outside.delete(settled));
    this.outside.set(future, source);
    if (!this.inDetachedTask) this.needed.add(future);
    return future;
  }

  unlessStalled(): Future {
    const future = this.track((settled) => this.receivers.delete(settled));
    // A spawned worker that waits for its next job is not the one to be told that none will come.
    if (!this.inDetachedTask || this.blocked.length > 0) this.receivers.add(future);
    return future;
  }

  private track(forget: (future: Future) => void): Future {
    const future = new Future();
    future.onSettled(() => {
      forget(future);
      this.needed.delete(future);
      this.wake();
    });
    return future;
  }

  private giveTurn(task: Task): void {
    const { depth, meter } = this.vm;
    const wasDetached = this.inDetachedTask;
    this.inDetachedTask = task.detached;
    try {
      meter.spend(TURN_FUEL);
      task.takeTurn()?.onSettled(() => {
        this.ready.push(task);
        this.wake();
      });
    } finally {
      this.inDetachedTask = wasDetached;
      this.vm.depth = depth;
    }
  }

  /** Gives one task a turn, if any is ready. */
  private step(): boolean {
    if (this.turns === this.ready.length || this.turns % 64 === 63) this.timers.fire(performance.now());
    if (this.turns === this.ready.length || this.turns >= 1024 + this.ready.length / 2) {
      this.ready = this.ready.slice(this.turns);
      this.turns = 0;
    }
    if (this.ready.length === 0) return false;
    this.giveTurn(this.ready[this.turns++]);
    return true;
  }

  /** An async call often fails before its caller gets to await it, so the list is swept as it grows. */
  private noteFailure(task: Task): void {
    if (this.failed.push(task) < this.failedSweepLength) return;
    this.failed = this.failed.filter(({ observed }) => !observed);
    this.failedSweepLength = 64 + 2 * this.failed.length;
  }

  private warn(error: ScriptError): void {
    this.vm.write("stderr", `${report(error)}\n  note: this ended a spawned task, not the program\n`);
  }

  /** Tells of the spawned tasks that failed unseen, and returns the error of an async call that did. */
  private unreportedFailure(): ScriptError | undefined {
    const failures = this.failed.splice(0).filter(({ observed }) => !observed);
    for (const { detached, error } of failures) if (detached && error) this.warn(error);
    return failures.find(({ detached }) => !detached)?.error;
  }

  /** Nothing can make progress. Ends the oldest wait on a channel, or says why the program is stuck. */
  private unstall(): void {
    if (this.blocked.some(({ settled }) => settled)) {
      fail(
        "CANNOT_WAIT",
        "This wait needs a task that is blocked beneath it",
        "Wait in an async function, or call the waiting function by its name instead of through a callback.",
      );
    }
    const [receiver] = this.receivers;
    if (!receiver)
      throw (
        this.unreportedFailure() ??
        new ScriptError("CANNOT_WAIT", "Deadlock: every task is waiting for another")
      );
    receiver.resolve(null);
  }

  block(steps: Steps): Value {
    for (let step = resume(steps, undefined); ;) {
      if (step.done) return step.value;
      const awaited = step.value;
      this.blocked.push(awaited);
      try {
        while (!awaited.settled) this.advanceBlocked(awaited);
      } catch (thrown) {
        step = steps.throw(thrown);
        continue;
      } finally {
        this.blocked.pop();
      }
      step = resume(steps, awaited);
    }
  }

  private advanceBlocked(awaited: Future): void {
    const { host, meter } = this.vm;
    // Busy tasks must not keep replies from arriving.
    if (this.step()) return this.turns % 64 === 0 && this.outside.size > 0 ? host.block?.(0) : undefined;
    if (awaited.settled) return;
    const sources = new Set(this.outside.values());
    const timed = this.timers.next < Infinity;
    if (!timed && sources.size === 0) return this.unstall();
    const needsLoop =
      this.outside.get(awaited) === "event-loop" ||
      (sources.has("event-loop") && !sources.has("host") && (!timed || awaited instanceof Task));
    if (needsLoop || !host.block) {
      fail(
        "CANNOT_WAIT",
        "Cannot wait here: this callback cannot pause, and the thread cannot block",
        "Do the waiting outside the callback, in an async function, or run the script in a Sandbox.",
      );
    }
    host.block(Math.min(this.idleTime(), meter.poll ? POLL_MS : MAX_TIMEOUT_MS));
    meter.checkClock();
  }

  private idleTime(): number {
    return Math.min(
      Math.max(0, Math.min(this.timers.next, this.vm.meter.deadline + 1) - performance.now()),
      MAX_TIMEOUT_MS,
    );
  }

  wake(): void {
    if (this.sleepers.length > 0) for (const sleeper of this.sleepers.splice(0)) sleeper();
  }

  /** Gives true if the event loop has surely turned. Unless `wakeable`, it waits for that and no longer. */
  private sleep(milliseconds: number, wakeable: boolean): Promise<boolean> {
    this.vm.host.flush();
    return new Promise((resolve) => {
      const timeout = setTimeout(() => resolve(true), wakeable ? milliseconds : 0);
      if (!wakeable) return;
      this.sleepers.push(() => {
        clearTimeout(timeout);
        resolve(false);
      });
    });
  }

  /**
   * Runs the steps as a task, and other tasks beside it, until it ends. While `settles`, async calls that it
   * left unfinished are then waited for too, and a failure that nobody asked about fails the whole.
   */
  async drive(steps: Steps, settles: () => boolean): Promise<Value> {
    const main = this.create(steps, false);
    main.observed = true;
    this.ready.push(main);
    for (let burstEnd = performance.now() + BURST_MS; ;) {
      const isOver = (): boolean => !!main.error || (main.settled && !settles());
      this.enter(() => {
        this.vm.meter.checkClock();
        while (!isOver() && this.step() && performance.now() < burstEnd);
      });
      if (isOver()) return main.outcome();
      const busy = this.turns < this.ready.length;
      const stalled = !busy && this.timers.next === Infinity && this.outside.size === 0;
      if (main.settled && !busy && (stalled || this.needed.size === 0)) break;
      if (stalled) this.unstallOrFail(main);
      else if (await this.sleep(busy ? 0 : this.idleTime(), performance.now() < burstEnd))
        burstEnd = performance.now() + BURST_MS;
    }
    const failure = this.unreportedFailure();
    if (failure) throw failure;
    return main.outcome();
  }

  /** The failure goes to the wait itself where it can, so that it gets a place and can be caught. */
  private unstallOrFail(main: Task): void {
    try {
      this.unstall();
    } catch (thrown) {
      const error = toScriptError(thrown);
      if (error.kind !== "CANNOT_WAIT") throw error;
      main.interrupt(error);
      this.ready.push(main);
    }
  }

  /** Ends every task, after a failure that ends the run. */
  cancelAll(error: ScriptError): void {
    for (const task of this.live) task.abandon(error);
    for (const future of [...this.outside.keys(), ...this.receivers]) future.reject(error);
    this.timers.clear();
    this.failed = [];
    this.ready = [];
    this.turns = 0;
  }
}
