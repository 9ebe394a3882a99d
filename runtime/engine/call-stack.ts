import type { Steps } from "../values/callable.js";
import type { Meter } from "../values/meter.js";
import type { Frame } from "./functions.js";

/** How many calls may nest on JavaScript's stack. A thread's smallest stack holds a few times as many. */
export const NESTED_CALLS = 500;

/**
 * Calls in progress live either on JavaScript's stack or, as frames, on the heap, where only the interpreter at the
 * bottom of that stack runs them. To wait, to be measured or to go deeper, each call turns itself into a frame and
 * returns undefined. This is where those frames gather.
 */
export class CallStack {
  /** The innermost frame, which goes on next, and the outermost so far. */
  top: Frame | undefined = undefined;
  bottom: Frame | undefined = undefined;
  /** Whether the frames must get all the way down. */
  isUnwinding = false;
  /** What the innermost frame's step has to do down there, or the error that it has to deal with. */
  waiting: Steps | undefined = undefined;
  failure: { thrown: unknown } | undefined = undefined;
  /** The depth past which a call unwinds, or overflows. */
  ceiling = 0;
  /** The depth of the call at the bottom of JavaScript's stack. */
  base = 0;

  constructor(private readonly meter: Meter) {
    this.rebase(0);
  }

  get maxDepth(): number {
    return this.meter.limits.maxCallDepth;
  }

  rebase(depth: number): void {
    this.base = depth;
    this.ceiling = Math.min(this.maxDepth, depth + NESTED_CALLS);
  }

  /** For code so large that fewer calls of it fit. Past them, it has to hand over, and the calls unwind. */
  holdsNoMore(depth: number, calls: number): boolean {
    return depth > this.base + calls && (this.isUnwinding = true);
  }

  /** For a step that cannot finish where it is. Whoever is running it adds its frame. */
  suspend(steps: Steps): undefined {
    this.waiting = steps;
    this.isUnwinding = true;
    this.top = this.bottom = undefined;
    return undefined;
  }

  /** Adds the frame whose step has just given undefined. */
  addCaller(frame: Frame): undefined {
    frame.resumesAt = frame.pc + 1;
    if (this.bottom) this.bottom.caller = frame;
    else this.top = frame;
    this.bottom = frame;
    return undefined;
  }

  continueAt(frame: Frame): undefined {
    this.top = this.bottom = frame;
    return undefined;
  }
}
