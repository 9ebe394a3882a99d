// V8 aborts the whole process when a large value crosses a heap's limit, even a worker's. So no heap may get there.
import type { Worker } from "node:worker_threads";
import { codeOf, load } from "../host/node/builtins.js";
import { ScriptError } from "../syntax/errors.js";
import { Meter } from "../values/meter.js";

const MB = 1024 * 1024;
/** A worker's own limit lies this far beyond Node's, which is more than it can take between two looks. */
const HEADROOM_MB = 16 * 1024;
/** The part of a heap's limit that is for new objects alone. */
const YOUNG_BYTES = 48 * MB;
/** The main thread's limit cannot be moved, so a script there stops short of it. Past this, V8 soon gives up anyway. */
const MAIN_SHARE = 0.8;
const ROOMY_MEMORY = 3500 * MB;
const WATCH_MS = 50;
/** A collection is forced only this far past the limit, so that a script just under it still gets on. */
const SLACK = 1.125;
/** The inspector knows a thread by its name. */
export const WATCHED_THREAD = "scruff-script";
const PROBE = "scruffHeapHoldsMoreThan";

function v8(): typeof import("node:v8") {
  return load("node:v8") as typeof import("node:v8");
}

function heapLimit(): number {
  return v8().getHeapStatistics().heap_size_limit;
}

export function heapFull(): ScriptError {
  return new ScriptError(
    "MEMORY_LIMIT",
    `Stopped at the engine's memory limit of ${Math.round(heapLimit() / MB)} MB`,
    {
      hint: "If the script needs more, set NODE_OPTIONS=--max-old-space-size=MB.",
    },
  );
}

/** Whether this thread's heap does, garbage aside. */
function holdsMoreThan(bytes: number): boolean {
  const used = (): number => v8().getHeapStatistics().used_heap_size;
  if (used() <= bytes * SLACK) return false;
  v8().setFlagsFromString("--expose-gc");
  (load("node:vm") as typeof import("node:vm")).runInNewContext("gc()");
  return used() > bytes;
}

/** Whether Node was told how large to make its heap. */
export function isHeapSized(): boolean {
  return /(space|heap)[-_]size/.test(`${process.execArgv} ${process.env.NODE_OPTIONS}`);
}

/** Node sizes its heap by the machine's memory. A small one leaves no margin for a large value. */
export function hasSmallHeap(): boolean {
  const total = (load("node:os") as typeof import("node:os")).totalmem();
  return Math.min(total, process.constrainedMemory?.() || Infinity) < ROOMY_MEMORY;
}

/** The `maxOldGenerationSizeMb` for a thread that `watchHeap` will look after. */
export function roomyHeapMb(): number | undefined {
  if (!process.features.inspector) return undefined;
  // These flags would overrule it. The main thread's heap has its size already.
  if (isHeapSized()) v8().setFlagsFromString("--max-old-space-size=0 --max-heap-size=0");
  return Math.ceil(heapLimit() / MB) + HEADROOM_MB;
}

/** For the watched thread to call. */
export function allowHeapWatch(): void {
  Object.assign(globalThis, { [PROBE]: holdsMoreThan });
}

/** Gives the expression by which another thread can ask whether the main one's heap is full. */
export function allowMainHeapWatch(): string {
  Object.assign(globalThis, { [PROBE]: () => fillsMainHeap(0) });
  return `${PROBE}()`;
}

function fillsMainHeap(bytes: number): boolean {
  return holdsMoreThan(MAIN_SHARE * (heapLimit() - YOUNG_BYTES) - bytes);
}

/**
 * Resolves once the thread holds more than Node's limit. V8 lets its inspector interrupt any loop, so
 * the script's code needs no checks. Nothing connects to it until the whole process is that large.
 */
export function watchHeap(thread: Worker): Promise<ScriptError> {
  return new Promise((resolve) => {
    thread.on("error", (error) => codeOf(error) === "ERR_WORKER_OUT_OF_MEMORY" && resolve(heapFull()));
    if (!process.features.inspector) return;
    const limit = heapLimit();
    let probe: (() => void) | undefined;
    const look = (): void => {
      if (process.memoryUsage.rss() <= limit) return void timer.refresh();
      probe ??= connect(`${PROBE}(${limit})`, (full) => (full ? resolve(heapFull()) : timer.refresh()));
      probe();
    };
    const timer = setTimeout(look, WATCH_MS).unref();
  });
}

/** Gives a function that has the watched thread evaluate the test, whatever it is doing. No port is opened. */
function connect(expression: string, answer: (holds: boolean) => void): () => void {
  const inspector = new (load("node:inspector") as typeof import("node:inspector")).Session();
  const message = JSON.stringify({ id: 1, method: "Runtime.evaluate", params: { expression, silent: true } });
  let sessionId: string | undefined;
  inspector.connect();
  inspector.on("NodeWorker.attachedToWorker", ({ params }) => {
    if (params.workerInfo.title.includes(WATCHED_THREAD)) sessionId ??= params.sessionId;
  });
  inspector.on("NodeWorker.receivedMessageFromWorker", ({ params }) =>
    answer(JSON.parse(params.message).result?.result?.value === true),
  );
  inspector.post("NodeWorker.enable", { waitForDebuggerOnStart: false });
  return () =>
    sessionId === undefined
      ? answer(false)
      : inspector.post("NodeWorker.sendMessageToWorker", { sessionId, message });
}

/** One large value can fill the heap between two looks, so the heap is looked at before that is made. */
export class MainThreadMeter extends Meter {
  private lastBytes = 0;

  override checkSize(bytes: number): void {
    super.checkSize(bytes);
    if (bytes < MB) return;
    // A value that grows asks again for each item, and looking takes longer than adding one.
    if (bytes > this.lastBytes && bytes - this.lastBytes < MB) return;
    this.lastBytes = bytes;
    // Making a value may take a second copy of it.
    if (fillsMainHeap(2 * bytes)) throw (this.stopped ??= heapFull());
  }
}
