import { fail, ScriptError } from "../../syntax/errors.js";
import { reasonFor } from "../files.js";
import { codeOf, fs, pause } from "./builtins.js";

const BUFFER_LENGTH = 32 * 1024;
/** Output that follows a pause this long is sent at once, so that a slow program's progress shows. */
const QUIET_MS = 20;

function writeFully(fd: number, text: string): void {
  const bytes = Buffer.from(text);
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

/** The process's output. Only stdout is buffered, and it is flushed before stderr, which keeps their order. */
export class StandardOutput {
  private buffered = "";
  private flushedAt = -Infinity;
  private flushQueued = false;
  private isTerminal: boolean | undefined;

  write(stream: "stdout" | "stderr", text: string): void {
    if (stream === "stderr") {
      this.flush();
      return writeFully(2, text);
    }
    this.isTerminal ??= fs.fstatSync(1).isCharacterDevice();
    // A script that waits on the event loop has returned to it by the time this runs.
    if (this.buffered === "" && !this.isTerminal) this.flushSoon();
    this.buffered += text;
    const due = this.buffered.length >= BUFFER_LENGTH || Date.now() - this.flushedAt > QUIET_MS;
    if (this.isTerminal || due) this.flush();
  }

  flush(): void {
    const text = this.buffered;
    if (text === "") return;
    this.buffered = "";
    this.flushedAt = Date.now();
    writeFully(1, text);
  }

  /** For when no script is there to be told of a failure; its next write will meet the same one. */
  flushQuietly(): void {
    try {
      this.flush();
    } catch (error) {
      if (!(error instanceof ScriptError)) throw error;
    }
  }

  private flushSoon(): void {
    if (this.flushQueued) return;
    this.flushQueued = true;
    queueMicrotask(() => {
      this.flushQueued = false;
      this.flushQuietly();
    });
  }
}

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
