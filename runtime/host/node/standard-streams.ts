import { fail, ScriptError } from "../../syntax/errors.js";
import { reasonFor } from "../files.js";
import { codeOf, fs, pause } from "./builtins.js";
import type { OutputBuffer } from "./output-buffer.js";

const DIRECT_WRITES = 10_000;

function writeFully(fd: number, bytes: Uint8Array): void {
  for (let sent = 0; sent < bytes.length;) {
    try {
      sent += fs.writeSync(fd, bytes, sent);
    } catch (error) {
      const code = codeOf(error);
      if (code === "EAGAIN") pause(1);
      else if (code === "EPIPE") throw new ScriptError("EXIT", "The output was closed", { code: 0 });
      else if (code) fail("IO", `Cannot write the output: ${reasonFor(code)}`);
      else throw error;
    }
  }
}

/** Only stdout is ever buffered, and it is flushed before stderr, which keeps their order. */
class StandardOutput {
  /** Set only where another thread looks after it. Otherwise a busy loop or a signal would strand what it holds. */
  buffer: OutputBuffer | undefined;

  /** Each line goes out as it is printed, until there have been so many that this takes long. Then this gives a buffer. */
  whenBusy: (() => OutputBuffer | undefined) | undefined;
  private writes = 0;

  /** For when the other thread can no longer be counted on, or this one was broken off. */
  abandonBuffer(): void {
    this.buffer?.unlock();
    this.flushQuietly();
    this.buffer = this.whenBusy = undefined;
  }

  write(stream: "stdout" | "stderr", text: string): void {
    if (++this.writes > DIRECT_WRITES) this.buffer ??= this.whenBusy?.();
    const buffer = stream === "stdout" ? this.buffer : undefined;
    if (buffer?.add(text)) return;
    this.flush();
    if (!buffer?.add(text)) writeFully(stream === "stdout" ? 1 : 2, Buffer.from(text));
  }

  flush(): void {
    this.buffer?.empty((bytes) => writeFully(1, bytes));
  }

  /** For when no script is there to be told of a failure; its next write will meet the same one. */
  flushQuietly(): void {
    try {
      this.flush();
    } catch (error) {
      if (!(error instanceof ScriptError)) throw error;
    }
  }
}

/** Shared, as the descriptors are, so that the output of two runtimes stays in order. */
export const output = new StandardOutput();

export function readStandardInput(nonBlocking: boolean): Uint8Array | undefined {
  // Making the stream puts a pipe or a terminal into non-blocking mode; Node undoes that at exit.
  if (nonBlocking) void process.stdin;
  const bytes = new Uint8Array(64 * 1024);
  try {
    return bytes.subarray(0, fs.readSync(0, bytes));
  } catch (error) {
    const code = codeOf(error);
    if (code === "EAGAIN") return undefined;
    if (code === "EOF") return new Uint8Array();
    if (code) fail("IO", `Cannot read the input: ${reasonFor(code)}`);
    throw error;
  }
}
