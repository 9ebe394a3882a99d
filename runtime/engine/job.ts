import type { ScriptError } from "../syntax/errors.js";
import { Budget } from "../values/budget.js";
import { Future } from "../values/future.js";
import type { Value } from "../values/value.js";
import type { Task } from "./task.js";

/** About what a task and its paused frames take. */
export const TASK_BYTES = 1024;

export type Ending = (error: ScriptError | undefined, value: Value) => void;

/** A future that no task settles. It is kept up for as long as a job that made it or listens to it has not failed. */
export class Wait extends Future {
  readonly jobs = new Set<Job>();

  constructor(
    readonly source: "timer" | "channel" | "host" | "event-loop",
    private readonly keeper: { claim(wait: Wait): void; forget(wait: Wait): void },
  ) {
    super();
    super.onSettled(() => keeper.forget(this));
    keeper.claim(this);
  }

  get isOutside(): boolean {
    return this.source === "host" || this.source === "event-loop";
  }

  override onSettled(listener: () => void): void {
    if (!this.settled) this.keeper.claim(this);
    super.onSettled(listener);
  }
}

/** One run or call of the host's: its budget, and the tasks that draw on it and end with it. */
export class Job extends Budget {
  /** Whatever the embedder needs to know whose it is. */
  context: unknown = undefined;
  readonly tasks = new Set<Task<Job>>();
  readonly waits = new Set<Wait>();
  /** The unsettled futures that it waits for even when nobody awaits them. */
  readonly needed = new Set<Future>();
  main: Task<Job> | undefined = undefined;
  /** Set while the host waits for it. Spawned tasks may outlive that. */
  onEnd: Ending | undefined = undefined;
  /** How many of its tasks are ready, and how often it is on JavaScript's stack. */
  ready = 0;
  entered = 0;
  /** How many jobs had started when it was last given a full budget. */
  era = 0;
  private failed: Task[] = [];
  private failedSweepLength = 64;

  get bytes(): number {
    return (this.tasks.size + this.failed.length + this.waits.size / 4) * TASK_BYTES;
  }

  /** What a job leaves behind is the runtime's, as the globals are. */
  countsFor(job: Job | undefined): boolean {
    return !job || job === this || !this.onEnd;
  }

  /** An async call often fails before its caller gets to await it, so the list is swept as it grows. */
  noteFailure(task: Task): void {
    if (this.failed.push(task) < this.failedSweepLength) return;
    this.failed = this.failed.filter(({ observed }) => !observed);
    this.failedSweepLength = 64 + 2 * this.failed.length;
  }

  /** The tasks that failed unseen, each given once. */
  takeFailures(): Task[] {
    return this.failed.length > 0 ? this.failed.splice(0).filter(({ observed }) => !observed) : this.failed;
  }
}
