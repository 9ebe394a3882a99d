// A worker that is terminated while it loads a native add-on aborts the whole process, so its end waits for that.
import type { Worker } from "node:worker_threads";
import { pause, threads } from "./builtins.js";

const KEY = "scruff:termination";
const [FREE, LOADING, ENDING] = [0, 1, 2];

/** `start` makes a worker, and `terminate` ends it as soon as that is safe. */
export function terminable(start: () => Worker): { worker: Worker; terminate(): void } {
  const state = new Int32Array(new SharedArrayBuffer(4));
  const inherited = threads().getEnvironmentData(KEY);
  threads().setEnvironmentData(KEY, state);
  const worker = start();
  threads().setEnvironmentData(KEY, inherited);
  const terminate = (): void => {
    if (Atomics.compareExchange(state, 0, FREE, ENDING) !== LOADING) void worker.terminate();
    else if (worker.threadId >= 0) setTimeout(terminate, 1);
  };
  return { worker, terminate };
}

/** In a worker that `terminable` started, the work is done whole or not at all. */
export function uninterrupted<T>(work: () => T): T {
  const state = threads().getEnvironmentData(KEY) as Int32Array | undefined;
  if (!state) return work();
  if (Atomics.compareExchange(state, 0, FREE, LOADING) === ENDING) pause(Infinity);
  try {
    return work();
  } finally {
    Atomics.store(state, 0, FREE);
  }
}
