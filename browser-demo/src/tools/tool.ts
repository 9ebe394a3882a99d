import type { Progress } from "scruff/toolchain";
import type { Job, Report } from "./jobs.js";

interface JobOptions {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** A worker that starts on first use and does one job at a time. After a failure, the next job gets a new one. */
export class Tool {
  private worker: Worker | undefined;
  private queue: Promise<unknown> = Promise.resolve();

  do<Result>(job: Job, options: JobOptions = {}): Promise<Result> {
    const done = this.queue.then(() => this.start(job, options));
    this.queue = done.catch(() => {});
    return done as Promise<Result>;
  }

  private async start(job: Job, { signal, onProgress }: JobOptions): Promise<unknown> {
    signal?.throwIfAborted();
    const worker = (this.worker ??= new Worker(new URL("./worker.ts", import.meta.url), { type: "module" }));
    const finished = new AbortController();
    try {
      return await new Promise((resolve, reject) => {
        signal?.addEventListener("abort", () => reject(signal.reason), { signal: finished.signal });
        worker.onerror = () => reject(new Error("its worker could not be loaded"));
        worker.onmessage = ({ data }: MessageEvent<Report>) => {
          if ("progress" in data) onProgress?.(data.progress);
          else if ("result" in data) resolve(data.result);
          else reject(new Error(data.failure));
        };
        worker.postMessage(job);
      });
    } catch (thrown) {
      worker.terminate();
      this.worker = undefined;
      throw thrown;
    } finally {
      finished.abort();
    }
  }
}
