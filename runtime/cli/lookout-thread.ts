// The lookout's own thread, which is bundled apart so that it starts soon.
import { writeSync } from "node:fs";
import { getHeapStatistics } from "node:v8";
import { parentPort, workerData } from "node:worker_threads";
import { codeOf, load } from "../host/node/builtins.js";
import { OutputBuffer } from "../host/node/output-buffer.js";

export interface LookoutSetup {
  readonly memory: SharedArrayBuffer;
  /** Set to 1 once a message will have it send what is in `memory`. */
  readonly ready: Int32Array;
  /** An expression that is true on the main thread when its heap is full. */
  readonly test: string;
}

const { memory, ready, test } = workerData as LookoutSetup;
const buffer = new OutputBuffer(memory);
const WATCH_MS = 50;
/** A signal ends the process at once, so output must not wait long. */
const SEND_MS = 1;

/** The script meets any failure when it sends these bytes itself. */
function send(): void {
  if (buffer.unsent.length === 0 || !buffer.tryLock()) return;
  try {
    buffer.markSent(writeSync(1, buffer.unsent));
  } catch (error) {
    if (!codeOf(error)) throw error;
  } finally {
    buffer.unlock();
  }
}

/** V8 lets its inspector interrupt any loop, so the script's code needs no checks. No port is opened. */
async function stopsScript(): Promise<boolean> {
  const inspector = new (
    load("node:inspector/promises") as typeof import("node:inspector/promises")
  ).Session();
  inspector.connectToMainThread();
  try {
    const { result } = await inspector.post("Runtime.evaluate", { expression: test, silent: true });
    if (result.value === true) await inspector.post("Runtime.terminateExecution");
    return result.value === true;
  } finally {
    inspector.disconnect();
  }
}

async function watchHeap(): Promise<void> {
  const isLarge = process.memoryUsage.rss() > getHeapStatistics().heap_size_limit * 0.7;
  if (isLarge && (await stopsScript())) parentPort?.postMessage(null);
  else setTimeout(watchHeap, WATCH_MS);
}

parentPort?.on("message", () => setInterval(send, SEND_MS));
Atomics.store(ready, 0, 1);
if (process.features.inspector) void watchHeap();
