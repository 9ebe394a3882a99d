import type { Worker } from "node:worker_threads";
import type { Settings } from "../settings.js";
import { startThread } from "../thread.js";
import type { Answers, ReplJob, Request } from "./server.js";

/** Code that has not stopped this long after Ctrl-C is not going to, and another one ends the process. */
const PATIENCE_MS = 2000;

/** The terminal's end of the REPL. Code runs on another thread, since a busy one hears no Ctrl-C. */
export class Client {
  readonly ended: Promise<number>;
  private readonly thread: Worker;
  private readonly interrupt = new Int32Array(new SharedArrayBuffer(4));
  private readonly waiting: ((answer: never) => void)[] = [];
  private interruptedAt = Infinity;

  constructor(settings: Settings, interactive: boolean) {
    ({ thread: this.thread, ended: this.ended } = startThread<ReplJob>("repl", {
      settings,
      interactive,
      interrupt: this.interrupt,
    }));
    this.thread.on("message", (answer) => {
      this.interruptedAt = Infinity;
      this.waiting.shift()?.(answer as never);
    });
    if (interactive) process.on("SIGINT", () => this.stop());
  }

  ask<Asked extends Request>(request: Asked): Promise<Answers[Asked["kind"]]> {
    Atomics.store(this.interrupt, 0, 0);
    this.thread.postMessage(request);
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  close(): Promise<number> {
    this.thread.postMessage({ kind: "close" } satisfies Request);
    return this.ended;
  }

  private stop(): void {
    if (this.waiting.length === 0) return;
    if (performance.now() - this.interruptedAt > PATIENCE_MS)
      process.removeAllListeners("SIGINT").kill(process.pid, "SIGINT");
    this.interruptedAt = Math.min(this.interruptedAt, performance.now());
    // Busy code polls the flag, and code that is awaiting gets the message.
    Atomics.store(this.interrupt, 0, 1);
    this.thread.postMessage({ kind: "interrupt" } satisfies Request);
  }
}
