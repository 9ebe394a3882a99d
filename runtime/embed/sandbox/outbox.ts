import type { Port } from "../../host/threads.js";
import { toFrame, type Chunk, type Message } from "./messages.js";

/** Output is gathered for this long, so that a flood of it costs the host few messages. */
const BATCH_MS = 16;
const BATCH_CHARACTERS = 256 * 1024;
export const HEARTBEAT_MS = 250;

/** All that the worker sends, in order. */
export class Outbox {
  private chunks: Chunk[] = [];
  private characters = 0;
  private lastSent = 0;
  private lastPrinted = -Infinity;

  constructor(private readonly port: Port) {}

  send(message: Message): void {
    this.flush();
    const frame = toFrame(message);
    this.port.post(frame, [frame.buffer]);
    this.lastSent = performance.now();
  }

  print(stream: Chunk[0], text: string): void {
    const last = this.chunks.at(-1);
    if (last?.[0] === stream) last[1] += text;
    else this.chunks.push([stream, text]);
    if ((this.characters += text.length) > BATCH_CHARACTERS) this.flush();
    else this.pulse();
  }

  /** Call it often while working: it sends output that has waited long enough, or else a sign of life. */
  pulse(): void {
    const now = performance.now();
    if (now - this.lastPrinted > BATCH_MS) this.flush();
    if (now - this.lastSent > HEARTBEAT_MS) this.send({ type: "output", chunks: [] });
  }

  flush(): void {
    const { chunks } = this;
    if (chunks.length === 0) return;
    this.chunks = [];
    this.characters = 0;
    this.send({ type: "output", chunks });
    this.lastPrinted = this.lastSent;
  }
}
