import { ScriptError } from "../../syntax/errors.js";
import type { Steps } from "../../values/callable.js";
import { Future } from "../../values/future.js";
import type { Value, Visit } from "../../values/value.js";
import type { Vm } from "../../values/vm.js";

/** Steps whose result need not be a script's value. */
export type Waits<Result> = Generator<Future, Result, Value>;

/** Whether a script's `except` would see it. */
export function isCatchable(thrown: unknown): thrown is ScriptError {
  return thrown instanceof ScriptError && !thrown.fatal;
}

/** The same failure with words before it. A fatal one is left as it is. */
export function prefixed(prefix: string, error: ScriptError): ScriptError {
  if (error.fatal) return error;
  const { kind, message, code, hint } = error;
  const wrapped = new ScriptError(kind, `${prefix}: ${message}`, { code, hint, cause: error.cause });
  wrapped.frames.push(...error.frames);
  return wrapped;
}

export function follow(target: Future, source: Future): Future {
  source.onSettled(() => (source.error ? target.reject(source.error) : target.resolve(source.value)));
  return target;
}

/** Waits for `wanted` unless `limit` settles first, and says whether it did. `limit` is settled either way. */
export function* waitUnless(wanted: Future, limit: Future): Waits<boolean> {
  let inTime = false;
  wanted.onSettled(() => {
    inTime = !limit.settled;
    limit.resolve(null);
  });
  try {
    yield limit;
  } finally {
    limit.resolve(null);
  }
  return inTime;
}

/** Runs the steps as a task. As on Kujo, its failure matters only to a program that awaits it. */
export function inBackground(vm: Vm, steps: Steps): Future {
  const task = vm.tasks.run(steps);
  task.observed = true;
  return task;
}

/** A promise of the work's result. The work is done at once, and its failure is raised by `await`. */
export function promiseOf(work: () => Value): Future {
  try {
    return new Future().resolve(work());
  } catch (error) {
    if (!isCatchable(error)) throw error;
    return new Future().reject(error);
  }
}

const valuesInProgress = (): Set<Value> & { trace(visit: Visit): void } => {
  const values = new Set<Value>();
  return Object.assign(values, { trace: (visit: Visit) => values.forEach((value) => visit(value)) });
};

/** Keeps a value that the steps are building visible to the memory limit while they wait. */
export function* building(vm: Vm, value: Value, steps: Steps): Steps {
  const values = vm.state(valuesInProgress);
  values.add(value);
  try {
    return yield* steps;
  } finally {
    values.delete(value);
  }
}
