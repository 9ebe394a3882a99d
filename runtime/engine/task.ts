import { ScriptError, toScriptError } from "../syntax/errors.js";
import type { Steps } from "../values/callable.js";
import { Future } from "../values/future.js";
import type { Value } from "../values/value.js";

/** Gives paused steps the outcome that they waited for, and runs them to their next wait. */
export function resume(steps: Steps, awaited: Future | undefined): IteratorResult<Future, Value> {
  if (awaited) awaited.observed = true;
  return awaited?.error ? steps.throw(awaited.error) : steps.next(awaited?.value ?? null);
}

/** What a busy task yields to let the event loop turn. It goes on before any other task of its runtime does. */
export const PAUSE = new Future();

/** What another call sees, and can catch, if it awaits the work of one that a fatal error has ended. */
export function secondHand(error: ScriptError): ScriptError {
  return error.fatal
    ? new ScriptError("BASIC", `The call that began this work has ended: ${error.message}`)
    : error;
}

/** Work that runs in turns, and the future of its result. Rejecting it from outside cancels it. */
export class Task<Owner = unknown> extends Future {
  private awaited: Future | undefined = undefined;
  private running = false;
  cancelled = false;
  /** Whether its outcome goes to the host, and to no script. */
  isForHost = false;

  /** A `detached` task does not keep a run alive. */
  constructor(
    private readonly steps: Steps,
    readonly job: Owner,
    readonly detached: boolean,
    private readonly onEnd: (failed: boolean) => void,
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
        else if (step.value === PAUSE) return ((this.awaited = undefined), PAUSE);
        else if (!(this.awaited = step.value).settled) return step.value;
      }
      this.onEnd(false);
    } catch (thrown) {
      const error = toScriptError(thrown);
      this.cancelled = error.fatal;
      super.reject(this.told(error));
      this.onEnd(!error.fatal);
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

  /** Ends it with its job. A fatal error that has no place yet gets that of this task's wait. */
  abandon(error: ScriptError): void {
    if (error.fatal && error.frames.length === 0 && !this.running) {
      try {
        this.steps.throw(error);
      } catch {
        // The error has unwound the task, and has its frames.
      }
    }
    this.reject(this.told(error));
  }

  private told(error: ScriptError): ScriptError {
    return this.isForHost ? error : secondHand(error);
  }

  override reject(error: ScriptError): this {
    if (this.settled) return this;
    this.cancelled = true;
    super.reject(error);
    this.onEnd(false);
    if (!this.running) this.steps.return(null);
    return this;
  }
}
