import type { WorkerEnd } from "../../host/pipe.js";
import type { Port } from "../../host/threads.js";
import { post, toFrame, type Chunk, type Message } from "./messages.js";

/** Output is gathered for this long, so that a flood of it costs the host few messages. */
const BATCH_MS = 16;
const BATCH_CHARACTERS = 256 * 1024;
export const HEARTBEAT_MS = 250;

/** All that the worker sends, in order. */
export class Outbox {
  private chunks: Chunk[] = [];
  private characters = 0;
  private posted = 0;
  private lastBeat = 0;
  private lastPrinted = -Infinity;

  constructor(
    private readonly port: Port,
    private readonly pipe: WorkerEnd | undefined,
  ) {}

  send(message: Message): void {
    this.flush();
    const frame = toFrame(message);
    if (this.pipe?.reply(frame, this.posted)) return;
    this.posted = (this.posted + 1) | 0;
    post(this.port, frame);
  }

  print(stream: Chunk[0], text: string, caller: number): void {
    const last = this.chunks.at(-1);
    if (last?.[0] === stream && last[2] === caller) last[1] += text;
    else this.chunks.push([stream, text, caller]);
    if ((this.characters += text.length) > BATCH_CHARACTERS) this.flush();
    else this.pulse(performance.now());
  }

  /** Call it often while working: it sends output that has waited long enough, and now and then a sign of life. */
  pulse(now: number): void {
    if (now - this.lastPrinted > BATCH_MS) this.flush();
    if (now - this.lastBeat < HEARTBEAT_MS) return;
    this.lastBeat = now;
    this.send({ type: "output", chunks: [] });
  }

  flush(): void {
    const { chunks } = this;
    if (chunks.length === 0) return;
    this.chunks = [];
    this.characters = 0;
    this.send({ type: "output", chunks });
    this.lastPrinted = performance.now();
  }
}
