// Runs the packaged Clang on all cores. A job runs on a thread that is free, or on a new one.
import { once } from "node:events";
import { parentPort, Worker, workerData } from "node:worker_threads";
import type { JobResult } from "../../../toolchain/c/clang.js";
import { loadRunner, type PackagedJob } from "../../../toolchain/c/packaged.js";
import { importFrom } from "../find-compiler.js";

/** A thread runs the command line's own file with this module command, which no shell can pass. */
export const THREAD_COMMAND = "\0clang";

/** Clang recurses deeply on large functions and templates. */
const STACK_MB = 64;

/** They outlive a build, so that under --watch the compiler stays warm. */
const idle: Worker[] = [];

/** `folders` are where the package is looked for. */
export async function runOnThread(folders: string[], job: PackagedJob): Promise<JobResult> {
  const thread =
    idle.pop() ??
    new Worker(process.argv[1], {
      argv: ["module", THREAD_COMMAND],
      workerData: folders,
      resourceLimits: { stackSizeMb: STACK_MB },
    });
  thread.postMessage(job);
  const [result] = (await once(thread, "message")) as [JobResult];
  idle.push(thread);
  return result;
}

export function serveJobs(): Promise<never> {
  const runner = loadRunner({ findCompiler: (specifier) => importFrom(workerData as string[], specifier) });
  parentPort?.on("message", (job: PackagedJob) => {
    // Whatever goes wrong, the build must get an answer.
    void runner
      .then((run) => run(job))
      .catch((error: unknown) => ({ log: String(error), outputs: undefined }))
      .then((result) => parentPort?.postMessage(result));
  });
  return new Promise(() => {});
}
