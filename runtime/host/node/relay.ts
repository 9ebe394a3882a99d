// The main thread of a sandbox's process. It passes messages between the host and the worker, and since it runs no script,
// it is always free to end the process when that takes too much memory or loses its host.
import { createPipe, HostEnd, type Frame } from "../pipe.js";
import { codeOf, fs, threads } from "./builtins.js";

export interface RelaySetup {
  readonly script: string;
  readonly heapMb: number;
  readonly stackMb: number;
}

/** V8 says these words too, before it aborts. */
export const OUT_OF_MEMORY = "out of memory";
/** The host's word that no call is in progress. */
export const RESTING = false;

const MB = 1024 * 1024;
const YOUNG_MB = 24;
/** For the worker's own code, the young generation, and buffers that wait to be collected. */
const ALLOWANCE_MB = 96;
const WATCH_MS = 4;

function die(reason: string): void {
  try {
    fs.writeSync(2, reason);
  } finally {
    // An exit would wait for the worker.
    process.kill(process.pid, "SIGKILL");
  }
}

export function relay({ script, heapMb, stackMb }: RelaySetup): void {
  const { Worker } = threads();
  const ceiling = process.memoryUsage.rss() + (heapMb + ALLOWANCE_MB) * MB;
  const heap = heapMb < Infinity && { maxOldGenerationSizeMb: heapMb, maxYoungGenerationSizeMb: YOUNG_MB };
  const worker = new Worker(script, {
    eval: true,
    execArgv: [],
    // V8's own limit does the work of `heapWatch`.
    workerData: Infinity,
    resourceLimits: { stackSizeMb: stackMb, ...heap },
  });
  worker.on("error", (error) =>
    die(codeOf(error) === "ERR_WORKER_OUT_OF_MEMORY" ? OUT_OF_MEMORY : String(error)),
  );
  worker.on("exit", () => die(""));
  process.on("disconnect", () => die(""));
  const shared = createPipe() as SharedArrayBuffer;
  const pipe = new HostEnd(shared, () => worker.postMessage(null));
  worker.on("message", (message) => (message ? process.send?.(message) : pipe.resume()));
  let watch: ReturnType<typeof setInterval> | undefined;
  process.on("message", (message) => {
    if (message === RESTING) return void (watch = void clearInterval(watch));
    watch ??= setInterval(() => process.memoryUsage.rss() > ceiling && die(OUT_OF_MEMORY), WATCH_MS);
    if (typeof message === "string" || message instanceof Uint8Array) pipe.write(message as Frame);
    else
      worker.postMessage("pipe" in (message as object) ? { ...(message as object), pipe: shared } : message);
  });
}
