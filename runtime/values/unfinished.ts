// Lets native code call a script's function without blocking. If the function has to wait, the native code is put aside too.
import type { Steps } from "./callable.js";
import type { Value } from "./value.js";
import type { Vm } from "./vm.js";

/** The rest of a call. Whoever gets one returns or yields it at once. */
export class Unfinished {
  constructor(readonly steps: Steps) {}
}

export type Attempt = Value | Unfinished;

/** Native code that yields each unfinished call, and is resumed with its result. It cannot catch that call's error. */
export type Work<Result = Value> = Generator<Attempt, Result, Value>;

/** For native code that cannot be put aside: the thread blocks if the call waits. */
export function toEnd(vm: Vm, attempt: Attempt): Value {
  return attempt instanceof Unfinished ? vm.tasks.block(attempt.steps) : attempt;
}

export function* resultOf(attempt: Attempt): Work {
  return attempt instanceof Unfinished ? yield attempt : attempt;
}

/** Runs the work up to the next value that it yields or returns. */
export function proceed(work: Work): Attempt {
  const { value } = work.next();
  return value instanceof Unfinished ? new Unfinished(finish(work, value)) : value;
}

function* finish(work: Work, attempt: Attempt): Steps {
  try {
    while (attempt instanceof Unfinished) attempt = work.next(yield* attempt.steps).value;
    return attempt;
  } finally {
    if (attempt instanceof Unfinished) work.return(null);
  }
}
