import { startSandboxThread } from "#threads";
import type { Thread } from "../../host/threads.js";
import { Script } from "../../modules/script.js";
import type { ErrorKind, ScriptError } from "../../syntax/errors.js";
import { storedText } from "../ahead-of-time.js";
import { messageOf, reporting, ScruffError } from "../error.js";
import type { Body } from "../host-function.js";
import type { Setup } from "../setup.js";
import { Handle } from "../shapes.js";
import { fromFrame, toFrame, type Chunk, type Greeting, type Message, type Operation } from "./messages.js";
import { deferred, Peer, type Settler } from "./peer.js";
import { createPipe, PipeWriter } from "./pipe.js";

/** The watchdog counts its own ticks, not time, so that a host that was busy does not blame the worker. */
const TICK_MS = 100;
/** A worker that is past its time limit is stuck if it says nothing for this long. */
const SILENT_TICKS = 30;
/** How long it has to obey a cancellation. Without shared memory, a busy worker cannot hear one at all. */
const CANCEL_TICKS = { shared: 20, unshared: 3 };
/** Allows 4 KB for each call in progress, which covers a script's frame and a builtin's between. */
const CALLS_PER_STACK_MB = 256;

function greetingOf(setup: Setup, pipe: SharedArrayBuffer | undefined): Greeting {
  const { files, modulePath, moduleOptions, grants, limits, args, input, interpreted } = setup;
  const modules = Array.from(setup.modules, ([module, code]) =>
    code instanceof Script
      ? { module, label: code.tree.source.name, code: storedText(code) }
      : { module, label: code.label, code: code.bytes },
  );
  const capturesOutput = setup.output !== undefined;
  return {
    files,
    modulePath,
    moduleOptions,
    grants,
    limits,
    args,
    input,
    interpreted,
    modules,
    pipe,
    capturesOutput,
  };
}

/** The host's end of one worker, for as long as that worker lives. */
export class Link extends Peer {
  /** Why the worker is gone, once it is. */
  ended: ScruffError | undefined;
  private readonly thread: Thread;
  private readonly writer: PipeWriter | undefined;
  /** When each request in progress reaches its time limit, and the tick by which a cancelled one must end. */
  private readonly watched = new Map<number, { deadline: number; lastTick: number }>();
  private watchdog: ReturnType<typeof setInterval> | undefined;
  private ticks = 0;
  private lastHeard = 0;

  constructor(
    private readonly setup: Setup,
    heapMb: number,
  ) {
    super(1);
    const thread = (this.thread = startSandboxThread({
      heapMb,
      stackMb: Math.min(Math.max(setup.limits.maxCallDepth / CALLS_PER_STACK_MB, 16), 1024),
      onFailure: (cause, error) => {
        if (cause === "start") this.kill((error as ScriptError).kind, messageOf(error));
        else if (cause === "other") this.kill("INTERNAL", "The sandbox's worker failed", error);
        else this.kill("MEMORY_LIMIT", `Stopped at the memory limit of ${heapMb} MB for the sandbox's heap`);
      },
    }));
    const pipe = createPipe();
    this.writer = pipe && new PipeWriter(pipe, () => thread.post(null));
    thread.listen((frame) => {
      if (this.ended) return;
      this.lastHeard = this.ticks;
      if (frame) this.receive(fromFrame(frame as Uint8Array));
      else this.writer?.resume();
      this.keepWatch();
    });
    thread.post(greetingOf(setup, pipe));
    this.keepWatch();
  }

  async ask(operation: Operation, args: readonly unknown[], signal?: AbortSignal): Promise<unknown> {
    if (this.ended) throw this.ended;
    if (signal?.aborted) throw new ScruffError("The run was cancelled", { kind: "CANCELLED" });
    const [answer, settle] = deferred();
    const id = reporting(() => this.request(operation, args, settle));
    const cancel = (): void => this.cancel(id);
    // Starting takes as long as fetching the worker's file does.
    const deadline = operation === "start" ? Infinity : performance.now() + this.setup.limits.timeoutMs;
    this.watched.set(id, { deadline, lastTick: Infinity });
    this.keepWatch();
    signal?.addEventListener("abort", cancel);
    try {
      return await answer;
    } finally {
      signal?.removeEventListener("abort", cancel);
      this.watched.delete(id);
    }
  }

  /** Ends all that is in progress, which the worker must be free of before it can be disposed. */
  cancelAll(): void {
    for (const id of this.watched.keys()) this.cancel(id);
  }

  private cancel(id: number): void {
    const watch = this.watched.get(id);
    if (watch) watch.lastTick = this.ticks + (this.writer ? CANCEL_TICKS.shared : CANCEL_TICKS.unshared);
    this.send({ type: "cancel", id });
  }

  kill(kind: ErrorKind, message: string, cause?: unknown): void {
    if (this.ended) return;
    this.ended = new ScruffError(message, { kind, cause });
    this.thread.kill();
    for (const settle of this.waiting.values()) settle(true, this.ended);
    this.waiting.clear();
    this.keepWatch();
  }

  /** An idle worker needs no watchdog, and must not keep the process alive. */
  private keepWatch(): void {
    const isBusy = this.waiting.size > 0;
    this.thread.hold(isBusy);
    if (isBusy) {
      this.watchdog ??= setInterval(() => this.tick(), TICK_MS);
    } else {
      clearInterval(this.watchdog);
      this.watchdog = undefined;
    }
  }

  private tick(): void {
    const isSilent = ++this.ticks - this.lastHeard > SILENT_TICKS;
    for (const { deadline, lastTick } of this.watched.values()) {
      if (this.ticks >= lastTick) return this.kill("CANCELLED", "The run was cancelled");
      if (isSilent && performance.now() > deadline)
        return this.kill("TIME_LIMIT", `Stopped at the time limit of ${this.setup.limits.timeoutMs} ms`);
    }
  }

  protected send(message: Message): void {
    if (this.ended) return;
    const frame = toFrame(message);
    if (this.writer) this.writer.write(frame);
    else this.thread.post(frame, [frame.buffer]);
  }

  protected override receive(message: Message): void {
    if (message.type === "output") return this.print(message.chunks);
    if (message.type !== "request") return super.receive(message);
    try {
      const [body, args] = this.unpack(message.parcel) as [Body, unknown[]];
      this.answer(message.id, false, body(...args));
    } catch (thrown) {
      this.answer(message.id, true, thrown);
    }
  }

  private print(chunks: Chunk[]): void {
    const { output } = this.setup;
    try {
      for (const [stream, text] of chunks) output?.(text, stream);
    } catch (thrown) {
      // The script has gone on since it printed, so there is no place in it to throw this.
      this.kill("BASIC", messageOf(thrown), thrown);
    }
  }

  protected standInFunction(): Body {
    const standIn: Body = (...args) => this.ask("invoke", [standIn, args]);
    return standIn;
  }

  protected standInOpaque(type: string): object {
    return new Handle(type);
  }

  protected standInPromise(): [Promise<unknown>, Settler] {
    return deferred();
  }

  protected opaqueType(): undefined {
    return undefined;
  }
}
