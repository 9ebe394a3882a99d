// Runs a job on a second thread, the only kind to which Node can give a large stack and a heap of another size. The
// main thread stays free to send their output, hear signals and watch their memory.
import type { Worker } from "node:worker_threads";
import { threads } from "../host/node/builtins.js";
import { roomyHeapMb, WATCHED_THREAD, watchHeap } from "./heap.js";
import { bePatientWhenAsked } from "./patience.js";
import { Relay } from "./relay.js";
import { isTerminal } from "./terminal.js";
import { THREAD_ARGUMENT } from "./thread-argument.js";
import type { Settings } from "./settings.js";

export type JobName = "run" | "test" | "test-run" | "repl";

const STACK_MB = { least: 64, most: 1024 };
const CALLS_PER_MB = 160;

/** Starts the job on a thread with a large stack. `ended` gives its exit status. */
export function startThread<Job extends { settings: Settings; interactive?: boolean }>(
  name: JobName,
  job: Job,
): { thread: Worker; ended: Promise<number> } {
  const { maxCallDepth, timeoutMs } = job.settings.limits;
  // Only this thread can make standard input non-blocking, which a read that must end in time needs.
  if (timeoutMs < Infinity) void process.stdin;
  // A person sees each line as it is printed.
  const relay = job.interactive || isTerminal("stdout") ? undefined : new Relay();
  const thread = new (threads().Worker)(process.argv[1], {
    argv: [THREAD_ARGUMENT],
    name: WATCHED_THREAD,
    workerData: { name, job, memory: relay?.buffer.memory, patience: bePatientWhenAsked() },
    resourceLimits: {
      maxOldGenerationSizeMb: roomyHeapMb(),
      stackSizeMb: Math.min(Math.max(maxCallDepth / CALLS_PER_MB, STACK_MB.least), STACK_MB.most),
    },
    // It writes to the descriptors itself, so Node need not relay its streams.
    stdout: true,
    stderr: true,
  });
  return { thread, ended: outcomeOf(thread, relay) };
}

async function outcomeOf(thread: Worker, relay: Relay | undefined): Promise<number> {
  const ending = await Promise.race([
    watchHeap(thread),
    new Promise<number | Error>((resolve) => thread.on("exit", resolve).on("error", resolve)),
  ]);
  await relay?.close(() => thread.threadId < 0);
  if (typeof ending === "number") return ending;
  void thread.terminate();
  throw ending;
}
