import type { MessagePort, Worker } from "node:worker_threads";
import type { Port, Thread, ThreadOptions } from "../threads.js";
import { codeOf, load } from "./builtins.js";

const threads = load("node:worker_threads") as typeof import("node:worker_threads");

function portOf(target: Worker | MessagePort): Port {
  return {
    post: (message, transfer) => target.postMessage(message, transfer),
    listen: (listener) => void target.on("message", listener),
  };
}

export function startSandboxThread({ heapMb, stackMb, onFailure }: ThreadOptions): Thread {
  const worker = new threads.Worker(new URL("./sandbox-worker.js", import.meta.url), {
    // The process's own flags, such as --input-type, need not suit a worker.
    execArgv: [],
    resourceLimits: { stackSizeMb: stackMb, ...(heapMb < Infinity && { maxOldGenerationSizeMb: heapMb }) },
  });
  worker.on("error", (error) =>
    onFailure(codeOf(error) === "ERR_WORKER_OUT_OF_MEMORY" ? "memory" : "other", error),
  );
  worker.on("exit", () => onFailure("other", undefined));
  return {
    ...portOf(worker),
    hold: (held) => (held ? worker.ref() : worker.unref()),
    kill: () => void worker.terminate(),
  };
}

export function parentPort(): Port {
  return portOf(threads.parentPort as MessagePort);
}
