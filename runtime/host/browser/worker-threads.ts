import type { Port, Thread, ThreadOptions } from "../threads.js";

function portOf(target: Worker): Port {
  return {
    post: (message, transfer = []) => target.postMessage(message, transfer),
    listen: (listener) => target.addEventListener("message", ({ data }) => listener(data)),
  };
}

export function startSandboxThread({ onFailure }: ThreadOptions): Thread {
  // Bundlers find a worker by this very spelling.
  const worker = new Worker(new URL("./sandbox-worker.js", import.meta.url), { type: "module" });
  worker.addEventListener("error", (event) => {
    event.preventDefault();
    onFailure("other", event.message);
  });
  return { ...portOf(worker), hold() {}, kill: () => worker.terminate() };
}

export function parentPort(): Port {
  return portOf(self as unknown as Worker);
}

/** A browser tells a worker nothing of its heap. */
export function heapWatch(): () => void {
  return () => {};
}
