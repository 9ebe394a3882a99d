// Runs the packaged Clang on all cores. A job runs on a thread that is free, or on a new one.
import { once } from "node:events";
import { setFlagsFromString } from "node:v8";
import { parentPort, Worker, workerData } from "node:worker_threads";
import type { JobResult } from "../../../toolchain/c/clang.js";
import { loadRunner, type PackagedJob } from "../../../toolchain/c/packaged.js";
import { importFrom } from "../find-compiler.js";

/** A thread runs the command line's own file with this module command, which no shell can pass. */
export const THREAD_COMMAND = "\0clang";

/** Clang recurses deeply on large functions and templates. */
const STACK_MB = 64;

/**
 * V8 would optimise most of Clang, in the background, on the cores that the build needs. This has it wait for
 * the functions that are really hot, which saves a third of a first build and half of a rebuild.
 */
const LATE_OPTIMISING = "--wasm-tiering-budget=100000000";

/** They outlive a build, so that under --watch the compiler stays warm. */
const idle: Worker[] = [];

/** `folders` are where the package is looked for. */
export async function runOnThread(folders: string[], job: PackagedJob): Promise<JobResult> {
  setFlagsFromString(LATE_OPTIMISING);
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
