// The main thread's stack holds a thousand or so calls, and Node can give a larger one only to a new thread.
import type { Worker } from "node:worker_threads";
import { codeOf, load } from "../host/node/builtins.js";
import { ScriptError } from "../syntax/errors.js";
import type { Settings } from "./settings.js";
import type { jobs } from "./jobs.js";

export type JobName = keyof typeof jobs;
export type JobOf<Name extends JobName> = Parameters<(typeof jobs)[Name]>[0];

/** The thread runs the command line's own file with this argument, which no shell can pass. */
export const THREAD_ARGUMENT = "\0thread";

const STACK_MB = { least: 64, most: 1024 };
const CALLS_PER_MB = 160;

export function threads(): typeof import("node:worker_threads") {
  return load("node:worker_threads") as typeof import("node:worker_threads");
}

/** Starts the job on a thread with a large stack. `ended` gives its exit status. */
export function startThread<Name extends JobName>(
  name: Name,
  job: JobOf<Name> & { settings: Settings },
): { thread: Worker; ended: Promise<number> } {
  const { maxCallDepth, timeoutMs } = job.settings.limits;
  // Only this thread can make standard input non-blocking, which a read that must end in time needs.
  if (timeoutMs < Infinity) void process.stdin;
  const thread = new (threads().Worker)(process.argv[1], {
    argv: [THREAD_ARGUMENT],
    workerData: { name, job },
    resourceLimits: {
      stackSizeMb: Math.min(Math.max(maxCallDepth / CALLS_PER_MB, STACK_MB.least), STACK_MB.most),
    },
    // It writes to the descriptors itself, so Node need not relay its streams.
    stdout: true,
    stderr: true,
  });
  const ended = new Promise<number>((resolve, reject) => {
    thread.on("exit", resolve).on("error", (error) => {
      const exhausted = codeOf(error) === "ERR_WORKER_OUT_OF_MEMORY";
      reject(exhausted ? new ScriptError("MEMORY_LIMIT", "Stopped at the engine's memory limit") : error);
    });
  });
  return { thread, ended };
}
