import { createHost } from "#platform";
import { canStartProcess, startSandboxThread } from "#threads";
import { createPipe, HostEnd, type Frame } from "../../host/pipe.js";
import type { Thread } from "../../host/threads.js";
import { Script } from "../../modules/script.js";
import type { ErrorKind, ScriptError } from "../../syntax/errors.js";
import { storedText } from "../ahead-of-time.js";
import { HostCall, onBehalfOf } from "../current-call.js";
import { messageOf, publicError, reporting, rethrow, ScruffError } from "../error.js";
import { NO_OPTIONS } from "../front.js";
import { Handle } from "../handle.js";
import type { Body } from "../host-function.js";
import type { Request, Settler } from "../performer.js";
import type { CallOptions, Usage } from "../runtime.js";
import { cancellation } from "../session.js";
import type { OutputHandler, SandboxOptions } from "../settings.js";
import { resolveModule, type Setup } from "../setup.js";
import {
  fromFrame,
  post,
  toCode,
  toFrame,
  type Chunk,
  type Greeting,
  type Message,
  type Operation,
} from "./messages.js";
import { deferred, Peer } from "./peer.js";
import { Watchdog, type Watched } from "./watchdog.js";

/** Allows 4 KB for each call in progress, which covers a script's frame and a builtin's between. */
const CALLS_PER_STACK_MB = 256;
/** How many of the worker's frames are taken by watching for them before the event loop must turn. */
const MAX_WATCHES = 64;

/** A request in progress. */
interface Asking extends Watched {
  readonly context: HostCall;
  usage: Usage | undefined;
}

function greetingOf(setup: Setup, pipe: SharedArrayBuffer | undefined, capturesOutput: boolean): Greeting {
  const { files, modulePath, moduleOptions, grants, limits, args, input, interpreted } = setup;
  const modules: Greeting["modules"] = Array.from(setup.modules, ([module, code]) => [module, toCode(code)]);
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

function standardOutput(): OutputHandler {
  const { write } = createHost();
  return (text, stream) => write(stream, text);
}

/** The host's resolver, with answers that can cross. */
function resolverOf({ resolver }: Setup): unknown {
  return (
    resolver &&
    (async (module: string, importer: string) => {
      const found = await resolveModule(resolver, module, importer).catch(rethrow);
      return !found || "members" in found ? found : toCode(found);
    })
  );
}

/** The host's end of one worker, for as long as that worker lives. */
export class Link extends Peer {
  /** Why the worker is gone, once it is. */
  ended: ScruffError | undefined;
  /** Later requests queue up behind the start, and fail as it does. */
  readonly started: Promise<unknown>;
  private readonly output: OutputHandler | undefined;
  private readonly thread: Thread;
  private readonly pipe: HostEnd | undefined;
  private readonly asking = new Map<number, Asking>();
  private readonly rooms = new Set([0]);
  private readonly watchdog: Watchdog;
  private isHeld = true;
  /** How many frames have come by post, and by watching since the last of those. */
  private received = 0;
  private watches = 0;
  private isWatchDue = false;

  constructor(
    private readonly setup: Setup,
    { maxHeapMb: heapMb, isolation }: Required<SandboxOptions>,
    private readonly onEnd?: () => void,
  ) {
    super(1);
    const inProcess = isolation === "process";
    if (inProcess && !canStartProcess)
      throw new ScruffError('isolation: "process" needs Node', { kind: "OPERATION_NOT_SUPPORTED" });
    // A process's own streams are kept for its last words.
    this.output = setup.output ?? (inProcess ? standardOutput() : undefined);
    const thread = (this.thread = startSandboxThread({
      heapMb,
      inProcess,
      stackMb: Math.min(Math.max(setup.limits.maxCallDepth / CALLS_PER_STACK_MB, 16), 1024),
      onFailure: (cause, error) => {
        if (cause === "start") this.kill((error as ScriptError).kind, messageOf(error));
        else if (cause === "other") this.kill("INTERNAL", "The sandbox's worker failed", error);
        else this.kill("MEMORY_LIMIT", `Stopped at the memory limit of ${heapMb} MB for the sandbox's heap`);
      },
    }));
    // A process has its pipe between its own two threads.
    const shared = inProcess ? undefined : createPipe();
    this.pipe = shared && new HostEnd(shared, () => thread.post(null));
    this.watchdog = new Watchdog(this.asking, inProcess || shared !== undefined, {
      giveUp: (id) => this.fail(id, publicError(cancellation())),
      kill: (kind, message) => this.kill(kind, message),
    });
    thread.listen((frame) => {
      if (this.ended) return;
      if (!frame) return this.pipe?.resume();
      this.received = (this.received + 1) | 0;
      this.watches = 0;
      this.take(frame as Frame);
    });
    thread.post(greetingOf(setup, shared, this.output !== undefined));
    // Starting takes as long as fetching the worker's file does.
    const unhurried = { limits: { timeoutMs: Infinity, cpuMs: Infinity } };
    this.started = this.askFor("start", [setup.natives, setup.members, resolverOf(setup)], unhurried);
    this.started.catch((error: ScruffError) => this.kill(error.kind, error.message, error.cause));
  }

  ask(request: Request, options: CallOptions, room?: number): Promise<unknown> {
    if (room) this.rooms.add(room);
    if (request[0] === "call") return this.askFor("call", [request[1], ...request[2]], options, room);
    if (request[0] === "run" && request[1] instanceof Script)
      return this.askFor("runProgram", [storedText(request[1])], options, room);
    return this.askFor(request[0], request.slice(1), options, room);
  }

  /** Ends what is running in one of the worker's runtimes, and drops it. */
  async close(room: number): Promise<void> {
    this.rooms.delete(room);
    try {
      await this.askFor("dispose", [], NO_OPTIONS, room);
    } catch (thrown) {
      if (thrown !== this.ended) throw thrown;
    }
  }

  private askFor(
    operation: Operation,
    args: unknown[],
    options: CallOptions,
    room?: number,
  ): Promise<unknown> {
    const { signal, limits, context, onUsage } = options;
    return new Promise((resolve, reject) => {
      if (this.ended) throw this.ended;
      if (signal?.aborted) throw publicError(cancellation());
      const { timeoutMs, cpuMs } = limits ? { ...this.setup.limits, ...limits } : this.setup.limits;
      const asking: Asking = {
        context: new HostCall(context),
        limitMs: Math.min(timeoutMs, cpuMs),
        firstTick: this.watchdog.start(),
        lastTick: Infinity,
        usage: undefined,
      };
      const cancel = signal && ((): void => this.cancel(id));
      const settle: Settler = (failed, value) => {
        this.asking.delete(id);
        if (cancel) signal.removeEventListener("abort", cancel);
        if (failed) asking.context.abort(value);
        try {
          if (asking.usage) onUsage?.(asking.usage);
          (failed ? reject : resolve)(value);
        } catch (thrown) {
          reject(thrown);
        }
      };
      const terms = room || limits || onUsage ? { room, limits, wantsUsage: !!onUsage } : undefined;
      const id = reporting(() => this.request(operation, args, settle, terms));
      this.asking.set(id, asking);
      if (cancel) signal.addEventListener("abort", cancel);
      this.hold();
    });
  }

  /** Ends all that is in progress, lets the worker's runtimes close what they have open, and kills it. */
  async shutDown(): Promise<void> {
    for (const id of this.asking.keys()) this.cancel(id);
    try {
      await Promise.all(Array.from(this.rooms, (room) => this.close(room)));
    } finally {
      this.kill("CANCELLED", "The runtime has been disposed");
    }
  }

  private cancel(id: number): void {
    const asking = this.asking.get(id);
    if (!asking) return;
    this.watchdog.expectEnd(asking);
    this.send({ type: "cancel", id });
    asking.context.abort(publicError(cancellation()));
  }

  /** Answers a request in the worker's stead. */
  private fail(id: number, error: ScruffError): void {
    const settle = this.waiting.get(id);
    this.waiting.delete(id);
    settle?.(true, error);
    this.hold();
  }

  kill(kind: ErrorKind, message: string, cause?: unknown): void {
    if (this.ended) return;
    const error = (this.ended = new ScruffError(message, { kind, cause }));
    this.thread.kill();
    this.watchdog.stop();
    for (const id of this.waiting.keys()) this.fail(id, error);
    this.onEnd?.();
  }

  /** An idle worker must not keep the process alive. */
  private hold(): void {
    if (this.isHeld !== this.waiting.size > 0) this.thread.hold((this.isHeld = !this.isHeld));
  }

  protected send(message: Message): void {
    if (this.ended) return;
    const frame = toFrame(message);
    if (!this.pipe) return post(this.thread, frame);
    this.pipe.write(frame);
    if (this.isWatchDue || this.asking.size > 1 || this.watches >= MAX_WATCHES) return;
    this.isWatchDue = true;
    void Promise.resolve().then(this.watch);
  }

  /** A worker that has one thing to do often answers sooner than this thread could go to sleep and be woken. */
  private readonly watch = (): void => {
    this.isWatchDue = false;
    const frame = this.asking.size === 1 && this.pipe?.watch(this.received);
    if (!frame) return;
    this.watches++;
    this.take(frame);
  };

  private take(frame: Frame): void {
    this.watchdog.heard();
    this.receive(fromFrame(frame));
    this.hold();
  }

  protected override receive(message: Message): void {
    if (message.type === "output") return message.chunks.forEach((chunk) => this.print(chunk));
    if (message.type === "settle" && message.usage)
      Object.assign(this.asking.get(message.id) ?? {}, { usage: message.usage });
    if (message.type !== "request") return super.receive(message);
    try {
      const args = this.unpack(message.parcel) as unknown[];
      const body = args.shift() as Body;
      this.answer(
        message.id,
        false,
        onBehalfOf(this.asking.get(message.caller ?? 0), () => body(...args)),
      );
    } catch (thrown) {
      this.answer(message.id, true, thrown);
    }
  }

  private print([stream, text, caller]: Chunk): void {
    const asking = this.asking.get(caller);
    // It is from a call that has been given up on.
    if (caller !== 0 && !asking) return;
    try {
      onBehalfOf(asking, () => this.output?.(text, stream));
    } catch (thrown) {
      // The script has gone on since it printed, so there is no place in it to throw this.
      if (!asking) return this.kill("BASIC", messageOf(thrown), thrown);
      this.send({ type: "cancel", id: caller });
      this.fail(caller, new ScruffError(messageOf(thrown), { cause: thrown }));
    }
  }

  protected standInFunction(mostArguments?: number): Body {
    const standIn: Body = (...args) =>
      this.askFor("invoke", [standIn, ...args.slice(0, mostArguments)], NO_OPTIONS);
    return standIn;
  }

  protected standInOpaque(type: string, prototype?: object): object {
    return new Handle(type, prototype);
  }

  protected standInPromise(): [Promise<unknown>, Settler] {
    return deferred();
  }

  protected opaqueType(): undefined {
    return undefined;
  }
}
