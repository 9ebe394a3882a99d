// Sends the output of a script on another thread: while it is busy, and when it is stopped from outside.
import { codeOf, fs } from "../host/node/builtins.js";
import { OutputBuffer } from "../host/node/output-buffer.js";

const INTERVAL_MS = 50;
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** A reader that has stopped reading may delay the effect of a signal by this long. */
const PATIENCE_MS = 1000;

function delay(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

export class Relay {
  readonly buffer = new OutputBuffer();
  private readonly timer = setInterval(() => void this.pass(), INTERVAL_MS).unref();
  private passing = false;
  private closed: Promise<void> | undefined;

  constructor() {
    for (const signal of SIGNALS) {
      // With its listener gone, the signal ends the process as it would have.
      process.once(signal, async () => {
        await Promise.race([this.close(), delay(PATIENCE_MS)]);
        process.kill(process.pid, signal);
      });
    }
  }

  /** Sends the rest, and keeps the lock: the script's thread can then be ended anywhere, with no write half done. */
  close(threadHasEnded = (): boolean => false): Promise<void> {
    clearInterval(this.timer);
    return (this.closed ??= (async () => {
      while (this.passing || !(this.buffer.tryLock() || threadHasEnded())) await delay(1);
      await this.send();
    })());
  }

  private async pass(): Promise<void> {
    if (this.buffer.unsent.length === 0 || !this.buffer.tryLock()) return;
    this.passing = true;
    await this.send();
    this.passing = false;
    this.buffer.unlock();
  }

  /** It must not block, or a full pipe would keep signals from being heard. */
  private async send(): Promise<void> {
    for (let bytes = this.buffer.unsent; bytes.length > 0;) {
      const written = await new Promise<number | Error>((resolve) =>
        fs.write(1, bytes, (error, count) => resolve(error ?? count)),
      );
      if (typeof written === "number") {
        this.buffer.markSent(written);
        bytes = bytes.subarray(written);
      } else if (codeOf(written) === "EAGAIN") {
        await delay(1);
      } else {
        // The script meets the same failure when it sends these bytes itself.
        return;
      }
    }
  }
}
