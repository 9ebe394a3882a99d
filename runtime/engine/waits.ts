import type { ScriptError } from "../syntax/errors.js";
import { Wait, type Job } from "./job.js";
import { secondHand } from "./task.js";
import { Timers } from "./timers.js";

/** All that a runtime's tasks wait for, other than each other, and for which jobs. */
export class Waits {
  readonly timers = new Timers();
  readonly outside = new Set<Wait>();
  /** The waits on channels that are to end if nothing else can happen, oldest first. */
  readonly receivers = new Set<Wait>();

  constructor(private readonly scheduler: { readonly current: Job | undefined; wake(): void }) {}

  /** Whether something will happen even if no task runs. */
  get arePending(): boolean {
    return this.outside.size > 0 || this.timers.next < Infinity;
  }

  add(source: Wait["source"]): Wait {
    return new Wait(source, this);
  }

  claim(wait: Wait): void {
    const job = this.scheduler.current;
    if (!job) return;
    job.waits.add(wait);
    wait.jobs.add(job);
    if (wait.isOutside) this.outside.add(wait);
  }

  forget(wait: Wait): void {
    for (const job of wait.jobs) {
      job.waits.delete(wait);
      job.needed.delete(wait);
    }
    wait.jobs.clear();
    this.outside.delete(wait);
    this.receivers.delete(wait);
    this.scheduler.wake();
  }

  /** For a job that has failed. A promise of the host's is left to settle, since the host may give it to another call. */
  release(job: Job, error: ScriptError): void {
    for (const wait of job.waits) {
      wait.jobs.delete(job);
      if (wait.jobs.size > 0) continue;
      if (wait.isOutside) this.outside.delete(wait);
      else wait.reject(secondHand(error));
    }
    job.waits.clear();
    job.needed.clear();
  }
}
