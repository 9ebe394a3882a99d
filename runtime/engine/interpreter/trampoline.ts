import type { Steps } from "../../values/callable.js";
import { Future } from "../../values/future.js";
import type { Value } from "../../values/value.js";

/** Yielded to have the trampoline run other steps, and resume these with their result. */
export class Descent extends Future {
  constructor(readonly steps: Steps) {
    super();
  }
}

/** Keeps the interpreter's calls on a stack of its own, where a walk of the tree would soon fill the thread's. */
export function* trampoline(outermost: Steps): Steps {
  const stack = [outermost];
  let outcome: { value: Value } | { thrown: unknown } = { value: null };
  try {
    while (stack.length > 0) {
      const steps = stack[stack.length - 1];
      let step: IteratorResult<Future, Value>;
      try {
        step = "thrown" in outcome ? steps.throw(outcome.thrown) : steps.next(outcome.value);
      } catch (thrown) {
        stack.pop();
        outcome = { thrown };
        continue;
      }
      outcome = { value: step.done ? step.value : null };
      if (step.done) stack.pop();
      else if (step.value instanceof Descent) stack.push(step.value.steps);
      else outcome = yield* passOn(step.value);
    }
  } finally {
    // A cancelled task is returned from, not thrown into.
    stack[0]?.return(null);
  }
  if ("thrown" in outcome) throw outcome.thrown;
  return outcome.value;
}

function* passOn(awaited: Future): Generator<Future, { value: Value } | { thrown: unknown }, Value> {
  try {
    return { value: yield awaited };
  } catch (thrown) {
    return { thrown };
  }
}
