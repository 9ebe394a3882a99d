import type { GCProfiler } from "node:v8";
import type { MessagePort, Worker } from "node:worker_threads";
import { data, scripts, workerText } from "../carried/sandbox-worker.js";
import { borrowing, lending, type Part } from "../lending.js";
import type { Port, Thread, ThreadOptions } from "../threads.js";
import { codeOf, fromOwnFile, load, threads } from "./builtins.js";
import { startProcess } from "./child-process.js";
import { relay, type RelaySetup } from "./relay.js";
import { terminable } from "./termination.js";

/**
 * V8's own limit is only a backstop: when a large array or string crosses it, the whole process aborts, and not
 * just the worker. So it lies this far beyond the limit that `heapWatch` enforces.
 */
const HEADROOM_MB = 1024;
const WATCH_MS = 10;
const OUT_OF_HEAP_STATUS = 12;

function portOf(target: Worker | MessagePort): Port {
  return {
    post: (message, transfer) => target.postMessage(message, transfer),
    listen: (listener) => void target.on("message", listener),
  };
}

export async function partNamed(name: string): Promise<Part> {
  const given = await data[name]?.();
  return given ? { data: { default: given.default } } : { code: (await scripts[name].text()).default };
}

export const canStartProcess = true;

/** In a sandbox's process, the main thread runs the worker's script too, only to become its relay. */
export function becomesRelay(): boolean {
  const setup = Reflect.get(globalThis, "scruffRelay") as RelaySetup | undefined;
  if (setup) relay(setup);
  return setup !== undefined;
}

export function startSandboxThread(options: ThreadOptions): Thread {
  if (options.inProcess) return startProcess(fromOwnFile(workerText), partNamed, options);
  const { heapMb, stackMb, onFailure } = options;
  const { worker, terminate } = terminable(
    () =>
      new (threads().Worker)(fromOwnFile(workerText), {
        eval: true,
        // The process's own flags, such as --input-type, need not suit a worker.
        execArgv: [],
        workerData: heapMb,
        resourceLimits: {
          stackSizeMb: stackMb,
          ...(heapMb < Infinity && { maxOldGenerationSizeMb: heapMb + HEADROOM_MB }),
        },
      }),
  );
  worker.on("error", (error) =>
    onFailure(codeOf(error) === "ERR_WORKER_OUT_OF_MEMORY" ? "memory" : "other", error),
  );
  worker.on("exit", (status) => onFailure(status === OUT_OF_HEAP_STATUS ? "memory" : "other", undefined));
  return {
    ...lending(portOf(worker), partNamed),
    hold: (held) => (held ? worker.ref() : worker.unref()),
    kill: terminate,
  };
}

export function parentPort(): Port {
  return borrowing(portOf(threads().parentPort as MessagePort), (code) =>
    (load("node:vm") as typeof import("node:vm")).runInThisContext(`(() => {${code}\nreturn part;})()`),
  );
}

/** For the worker to call often. It ends the worker once a full collection leaves more than its heap limit. */
export function heapWatch(): () => void {
  const v8 = load("node:v8") as typeof import("node:v8");
  const limit = (threads().workerData as number) * 1024 * 1024;
  let profiler: GCProfiler | undefined;
  let due = 0;
  return () => {
    if (performance.now() < due) return;
    due = performance.now() + WATCH_MS;
    for (const { gcType, afterGC } of profiler?.stop().statistics ?? []) {
      if (gcType === "MarkSweepCompact" && afterGC.heapStatistics.usedHeapSize > limit)
        process.exit(OUT_OF_HEAP_STATUS);
    }
    // The heap's size includes garbage, so it only says when collections are worth watching.
    profiler = v8.getHeapStatistics().used_heap_size > limit ? new v8.GCProfiler() : undefined;
    profiler?.start();
  };
}
