import { toScriptError, type ScriptError } from "../syntax/errors.js";
import type { Steps } from "../values/callable.js";
import { Future } from "../values/future.js";
import type { Value } from "../values/value.js";

/** Gives paused steps the outcome that they waited for, and runs them to their next wait. */
export function resume(steps: Steps, awaited: Future | undefined): IteratorResult<Future, Value> {
  if (awaited) awaited.observed = true;
  return awaited?.error ? steps.throw(awaited.error) : steps.next(awaited?.value ?? null);
}

/** Work that runs in turns, and the future of its result. Rejecting it from outside cancels it. */
export class Task extends Future {
  private awaited: Future | undefined;
  private running = false;
  cancelled = false;

  /** A `detached` task does not keep a run alive. */
  constructor(
    private readonly steps: Steps,
    readonly detached: boolean,
    private readonly onEnd: (task: Task, failed: boolean) => void,
  ) {
    super();
  }

  /** Runs until it has to wait, and returns what for. Only an error that ends the run is thrown. */
  takeTurn(): Future | undefined {
    this.running = true;
    try {
      while (!this.settled) {
        // A wait that was interrupted may still wake the task later, while it waits for something else.
        if (this.awaited?.settled === false) return undefined;
        const step = resume(this.steps, this.awaited);
        if (step.done) this.resolve(step.value);
        else if (!(this.awaited = step.value).settled) return step.value;
      }
      this.onEnd(this, false);
    } catch (thrown) {
      const error = toScriptError(thrown);
      super.reject(error);
      this.onEnd(this, true);
      if (error.fatal) throw error;
    } finally {
      this.running = false;
      if (this.settled) this.steps.return(null);
    }
    return undefined;
  }

  /** Makes its next turn begin with the error, thrown where it waits. */
  interrupt(error: ScriptError): void {
    this.awaited = new Future().reject(error);
  }

  /** Ends it with a fatal error. One that has no place yet gets that of this task's wait. */
  abandon(error: ScriptError): void {
    if (error.fatal && error.frames.length === 0 && !this.running) {
      try {
        this.steps.throw(error);
      } catch {
        // The error has unwound the task, and has its frames.
      }
    }
    this.reject(error);
  }

  override reject(error: ScriptError): this {
    if (this.settled) return this;
    this.cancelled = true;
    super.reject(error);
    this.onEnd(this, false);
    if (!this.running) this.steps.return(null);
    return this;
  }
}
