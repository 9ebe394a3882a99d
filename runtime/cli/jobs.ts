// What `startThread` can run. Each job takes plain data, and resolves to the exit status.
import { threads } from "../host/node/builtins.js";
import { OutputBuffer } from "../host/node/output-buffer.js";
import { output } from "../host/node/standard-streams.js";
import { allowHeapWatch } from "./heap.js";
import type { Placement } from "./main-thread.js";
import { parseWithCache } from "./outline-cache.js";
import { patienceAsker } from "./patience.js";
import type { ReplJob } from "./repl/server.js";
import { execute } from "./run.js";
import type { TestRunJob } from "./test-run.js";
import type { TestJob } from "./test.js";
import type { JobName } from "./thread.js";

const jobs: Record<JobName, (job: never, placement: Placement) => Promise<number>> = {
  run: execute,
  test: async (job: TestJob) => (await import("./test.js")).testFiles(job),
  "test-run": async (job: TestRunJob, placement) =>
    (await import("./test-run.js")).testBlocks(job, placement),
  repl: async (job: ReplJob) => (await import("./repl/server.js")).serve(job),
};

export function runThreadJob(): Promise<number> {
  const { name, job, memory, patience } = threads().workerData as {
    name: JobName;
    job: never;
    memory?: SharedArrayBuffer;
    patience: Int32Array;
  };
  const noteSource = patienceAsker(patience);
  // A folder of tests is much code that runs once, however small each file is.
  if (name === "test") noteSource(Infinity);
  output.buffer = memory && new OutputBuffer(memory);
  allowHeapWatch();
  return jobs[name](job, { parse: (source) => (noteSource(source.text.length), parseWithCache(source)) });
}
