import { heapWatch } from "#threads";
import { awaiting } from "../../engine/scheduler.js";
import type { Host } from "../../host/host.js";
import type { Port } from "../../host/threads.js";
import { CompiledModule } from "../../native/compiled-module.js";
import { ScriptError } from "../../syntax/errors.js";
import type { Value } from "../../values/value.js";
import { restore, type Stored } from "../ahead-of-time.js";
import { programFrom, type Program } from "../compiled.js";
import type { Body } from "../host-function.js";
import { calleeOf, LocalRuntime } from "../local-runtime.js";
import { Session } from "../session.js";
import { registerNatives, sessionOptions, type Natives } from "../setup.js";
import { Handle } from "../shapes.js";
import { fromFrame, type Greeting, type Message, type Operation } from "./messages.js";
import { HEARTBEAT_MS, Outbox } from "./outbox.js";
import { Peer, type Settler } from "./peer.js";
import { PipeReader } from "./pipe.js";
import { cannotBlock, RemoteBridge, type Invoker } from "./remote-functions.js";

/** A blocked thread can listen to the host or to its I/O worker, and takes turns this long. */
const TURN_MS = 5;
const MAX_PROGRAMS = 32;

/** The worker's stand-in for the host's opaque data. */
class HostToken {}

/** The worker's end of a sandbox: it runs what the host asks for. */
export class Guest extends Peer {
  private readonly outbox: Outbox;
  private readonly reader: PipeReader | undefined;
  private readonly session: Session;
  private readonly bridge: RemoteBridge;
  private readonly runtime: LocalRuntime;
  /** Messages that came while script code was running, and wait for it to pause or block. */
  private readonly backlog: Message[] = [];
  private readonly unanswered = new Map<number, AbortController>();
  private readonly checkHeap = heapWatch();
  private readonly programs = new Map<string, Program>();

  constructor(port: Port, greeting: Greeting) {
    super(0);
    const outbox = (this.outbox = new Outbox(port));
    this.reader = greeting.pipe && new PipeReader(greeting.pipe, () => port.post(null));
    const modules = new Map(
      greeting.modules.map(({ module, label, code }) => [
        module,
        typeof code === "string" ? restore(JSON.parse(code) as Stored) : new CompiledModule(code, label),
      ]),
    );
    const print: Host["write"] = (stream, text) => outbox.print(stream, text);
    const options = sessionOptions({ ...greeting, modules }, greeting.capturesOutput ? print : undefined);
    const { host } = options;
    const { block, flush } = host;
    host.block = (milliseconds) => this.block(milliseconds, block);
    host.flush = greeting.capturesOutput ? () => outbox.flush() : flush;
    this.session = new Session({ ...options, isCancelled: () => this.poll() });
    this.bridge = new RemoteBridge(this.session, this.reader ? undefined : this.invoke);
    this.runtime = new LocalRuntime(this.session, this.bridge);
    setInterval(() => this.unanswered.size > 0 && outbox.pulse(), HEARTBEAT_MS);
  }

  /** Takes what the event loop delivers: a frame, or word that the pipe holds one. */
  deliver(frame: Uint8Array | null): void {
    if (frame) this.accept(fromFrame(frame));
    this.listen(0);
    this.dispatch();
  }

  private listen(milliseconds: number): void {
    for (let frame = this.reader?.read(milliseconds); frame; frame = this.reader?.read(0))
      this.accept(fromFrame(frame));
  }

  /** A cancellation takes effect at once, wherever the script is. */
  private accept(message: Message): void {
    if (message.type === "cancel") return this.unanswered.get(message.id)?.abort();
    if (message.type === "request") this.unanswered.set(message.id, new AbortController());
    // The event loop may never be told of a message that was read from the pipe.
    if (this.backlog.push(message) === 1) queueMicrotask(() => this.dispatch());
  }

  private dispatch(): boolean {
    const any = this.backlog.length > 0;
    for (let message; (message = this.backlog.shift());) this.receive(message);
    return any;
  }

  private poll(): false {
    this.checkHeap();
    this.outbox.pulse();
    this.listen(0);
    return false;
  }

  private block(milliseconds: number, blockOnIo: Host["block"]): void {
    if (!this.reader && milliseconds > 0) cannotBlock();
    if (milliseconds > 0) this.outbox.flush();
    const expectsHost = this.waiting.size > 0 && this.backlog.length === 0;
    this.listen(expectsHost ? Math.min(milliseconds, TURN_MS) : 0);
    blockOnIo?.(this.dispatch() || expectsHost ? 0 : milliseconds);
  }

  private readonly invoke: Invoker = (body, args, settle) =>
    void this.request("invoke", [body, args], settle);

  /** Nothing else runs meanwhile, just as when the host's function is called on one thread. */
  private callHost(body: Body, args: unknown[]): unknown {
    if (!this.reader) cannotBlock();
    let outcome: [failed: boolean, value: unknown] | undefined;
    const id = this.request("invoke", [body, args], (...settled) => (outcome = settled));
    while (!outcome) {
      this.listen(TURN_MS);
      const index = this.backlog.findIndex((message) => message.type === "settle" && message.id === id);
      if (index >= 0) this.receive(this.backlog.splice(index, 1)[0]);
      else this.session.vm.meter.checkClock();
    }
    if (outcome[0]) throw outcome[1];
    return outcome[1];
  }

  protected override receive(message: Message): void {
    if (message.type !== "request") return super.receive(message);
    const { id, operation, parcel } = message;
    const respond: Settler = (failed, value) => this.unanswered.delete(id) && this.answer(id, failed, value);
    const { signal } = this.unanswered.get(id) as AbortController;
    const serve = async (): Promise<unknown> =>
      this.serve(operation, this.unpack(parcel) as never[], signal, respond);
    serve().then(
      (value) => respond(false, value),
      (thrown: unknown) =>
        respond(true, thrown instanceof ScriptError ? this.bridge.hostError(thrown) : thrown),
    );
  }

  private serve(
    operation: Operation,
    [first, second]: never[],
    signal: AbortSignal,
    respond: Settler,
  ): unknown {
    const { runtime, session, bridge } = this;
    switch (operation) {
      case "start":
        return registerNatives(session, bridge, { natives: first, members: second } satisfies Natives);
      case "run":
        return runtime.run(first, { name: second, signal });
      case "runProgram":
        return runtime.run(this.program(first), { signal });
      case "runFile":
        return runtime.runFile(first, { signal });
      case "get":
        return respond(false, bridge.global(first));
      case "call":
        return this.call(calleeOf(session, first, second), second, signal, respond);
      case "invoke":
        return this.call(bridge.toScript(first), second, signal, respond);
      case "dispose":
        // The script beneath a blocked call has been cancelled, and unwinds first.
        return Promise.resolve().then(() => runtime.dispose());
    }
  }

  private call(callee: Value, args: unknown[], signal: AbortSignal, respond: Settler): Promise<unknown> {
    const { session, bridge } = this;
    if (!session.isRunning || signal.aborted)
      return bridge.outcome(session.perform(bridge.calling(callee, args), signal));
    // The run beside it may block on this very call, and no promise settles then. So the task itself answers.
    const task = session.performNow(() =>
      session.vm.tasks.start(
        callee,
        args.map((arg) => bridge.toScript(arg)),
      ),
    );
    task.onSettled(() => {
      try {
        if (!task.error?.fatal)
          respond(
            false,
            bridge.result(() => task.outcome()),
          );
      } catch (thrown) {
        respond(true, thrown);
      }
    });
    return bridge.outcome(session.perform(awaiting(task), signal));
  }

  /** A compiled program crosses as its text, and is compiled once here too. */
  private program(text: string): Program {
    const program = this.programs.get(text) ?? programFrom(text);
    if (this.programs.size === MAX_PROGRAMS) this.programs.clear();
    this.programs.set(text, program);
    return program;
  }

  protected send(message: Message): void {
    this.outbox.send(message);
  }

  protected standInFunction(): Body {
    const standIn: Body = (...args) => this.callHost(standIn, args);
    return standIn;
  }

  protected standInOpaque(): object {
    return new HostToken();
  }

  protected standInPromise(): [Promise<unknown>, Settler] {
    return this.bridge.promise();
  }

  protected opaqueType(value: unknown): string | undefined {
    return value instanceof Handle ? value.type : undefined;
  }
}
