import { heapWatch } from "#threads";
import type { Job } from "../../engine/job.js";
import { soon } from "../../engine/turns.js";
import type { Host } from "../../host/host.js";
import { WorkerEnd, type Frame } from "../../host/pipe.js";
import type { Port } from "../../host/threads.js";
import type { Script } from "../../modules/script.js";
import { toScriptError } from "../../syntax/errors.js";
import { activeMeter } from "../../values/meter.js";
import { currentOwner } from "../current-call.js";
import { publicError } from "../error.js";
import { Handle } from "../handle.js";
import type { Body } from "../host-function.js";
import { Performer, type ModuleFinder, type Request, type Settler } from "../performer.js";
import { cancellation, Session } from "../session.js";
import { registerNatives, sessionOptions, type Natives, type Setup } from "../setup.js";
import { importFunctions } from "./compiled-functions.js";
import { fromCode, fromFrame, type Code, type Greeting, type Message, type Operation } from "./messages.js";
import { HEARTBEAT_MS, Outbox } from "./outbox.js";
import { Peer } from "./peer.js";
import { cannotBlock, makers, RemoteBridge, remotePromise, type Invoker } from "./remote-functions.js";

/** A blocked thread can listen to the host or to its I/O worker, and takes turns this long. */
const TURN_MS = 5;
/** An idle worker waits this long for the next request before it goes back to its event loop, which is slower to wake. */
const LINGER_MS = 2;
/** It goes back at least this often, since only there are collected handles released. */
const MAX_STAY_MS = 50;
const MAX_PROGRAMS = 256;

/** The worker's stand-in for the host's opaque data. */
class HostToken {}

type Asked = Extract<Message, { type: "request" }>;

/** A request that has not been answered. It has no job for as long as it is in the backlog. */
interface Pending {
  running?: { readonly session: Session; readonly job: Job };
  isCancelled?: boolean;
}

/** The worker's end of a sandbox: it runs what the host asks for, in one runtime or, for a pool, in many. */
export class Guest extends Peer {
  private readonly outbox: Outbox;
  private readonly pipe: WorkerEnd | undefined;
  private readonly modules: Setup["modules"];
  private natives: Natives = { natives: [], members: [] };
  private findModule: ModuleFinder | undefined;
  private readonly rooms = new Map<number, Performer>();
  private readonly performers = new WeakMap<object, Performer>();
  /** Messages that came while script code was running, and wait for it to pause or block. */
  private readonly backlog: Message[] = [];
  private isDispatchDue = false;
  private readonly unanswered = new Map<number, Pending>();
  private readonly checkHeap = heapWatch();
  private nextCheck = 0;
  private readonly programs = new Map<string, Script>();

  constructor(
    port: Port,
    private readonly greeting: Greeting,
  ) {
    super(0);
    this.pipe = greeting.pipe && new WorkerEnd(greeting.pipe, () => port.post(null));
    this.outbox = new Outbox(port, this.pipe);
    this.modules = new Map(greeting.modules.map(([module, code]) => [module, fromCode(code)]));
    setInterval(() => this.unanswered.size > 0 && this.outbox.pulse(performance.now()), HEARTBEAT_MS);
  }

  /** Takes what the event loop delivers: a frame, or word that the pipe holds one. */
  deliver(frame: Frame | null): void {
    const { pipe } = this;
    if (frame) this.accept(fromFrame(frame));
    const end = performance.now() + MAX_STAY_MS;
    this.isDispatchDue = true;
    this.listen(0);
    while (this.dispatch() && this.unanswered.size === 0 && performance.now() < end) this.listen(LINGER_MS);
    this.isDispatchDue = false;
    if (pipe?.leave() === false) this.listen(0);
    if (this.backlog.length > 0) this.dispatchSoon();
  }

  private listen(milliseconds: number): void {
    for (let frame = this.pipe?.read(milliseconds); frame; frame = this.pipe?.read(0))
      this.accept(fromFrame(frame));
  }

  /** A cancellation takes effect at once, wherever the script is. */
  private accept(message: Message): void {
    if (message.type === "cancel") return this.cancel(this.unanswered.get(message.id));
    if (message.type === "request") this.unanswered.set(message.id, {});
    this.backlog.push(message);
    this.dispatchSoon();
  }

  private cancel(pending: Pending | undefined): void {
    if (pending) pending.isCancelled = true;
    pending?.running?.session.vm.tasks.stop(pending.running.job, cancellation());
  }

  /** The event loop may never be told of a message that was read from the pipe. */
  private dispatchSoon(): void {
    if (this.isDispatchDue) return;
    this.isDispatchDue = true;
    soon(() => {
      this.isDispatchDue = false;
      this.dispatch();
    });
  }

  /** Takes up those that are waiting now. More may come meanwhile, and they wait for the event loop to turn. */
  private dispatch(): boolean {
    const { backlog } = this;
    const any = backlog.length > 0;
    for (let left = backlog.length; left > 0 && backlog.length > 0; left--)
      this.receive(backlog.shift() as Message);
    return any;
  }

  private poll(): false {
    const now = performance.now();
    if (now > this.nextCheck) {
      this.nextCheck = now + 1;
      this.checkHeap();
      this.outbox.pulse(now);
    }
    this.listen(0);
    return false;
  }

  private block(milliseconds: number, blockOnIo: Host["block"]): void {
    if (!this.pipe && milliseconds > 0) cannotBlock();
    if (milliseconds > 0) this.outbox.flush();
    const expectsHost = this.waiting.size > 0 && this.backlog.length === 0;
    this.listen(expectsHost ? Math.min(milliseconds, TURN_MS) : 0);
    blockOnIo?.(this.dispatch() || expectsHost ? 0 : milliseconds);
  }

  private invoke(body: Body, args: unknown[], settle: Settler, job = currentOwner()): number {
    return this.request("invoke", [body, ...args], settle, undefined, job?.context as number | undefined);
  }

  /** Nothing else runs meanwhile, just as when the host's function is called on one thread. */
  private callHost(body: Body, args: unknown[]): unknown {
    if (!this.pipe) cannotBlock();
    let outcome: [failed: boolean, value: unknown] | undefined;
    const id = this.invoke(body, args, (failed, value) => (outcome = [failed, value]));
    const isAnswer = (message: Message): boolean => message.type === "settle" && message.id === id;
    const { backlog } = this;
    const meter = activeMeter();
    meter.budget.holding(() => {
      while (!backlog.some(isAnswer)) {
        this.listen(TURN_MS);
        if (!backlog.some(isAnswer)) meter.checkClock();
      }
    }, true);
    this.receive(backlog.splice(backlog.findIndex(isAnswer), 1)[0]);
    const [failed, value] = outcome as [boolean, unknown];
    if (failed) throw value;
    return value;
  }

  protected override receive(message: Message): void {
    if (message.type !== "request") return super.receive(message);
    const { id, terms } = message;
    const pending = this.unanswered.get(id) as Pending;
    const settle: Settler = (failed, value) => {
      if (!this.unanswered.delete(id)) return;
      const { running } = pending;
      if (running) running.job.context = undefined;
      this.answer(id, failed, value, terms?.wantsUsage ? running?.session.usage(running.job) : undefined);
    };
    try {
      this.serve(message, pending, settle);
    } catch (thrown) {
      settle(true, publicError(toScriptError(thrown)));
    }
  }

  private serve({ id, operation, parcel, terms }: Asked, pending: Pending, settle: Settler): void {
    const args = this.unpack(parcel) as unknown[];
    const room = terms?.room ?? 0;
    if (operation === "start") return settle(false, this.start(...(args as Parameters<Guest["start"]>)));
    if (operation === "dispose") return this.close(room, settle);
    if (pending.isCancelled) throw cancellation();
    const performer =
      operation === "invoke"
        ? (this.performers.get(makers.get(args[0] as object) as object) as Performer)
        : (this.rooms.get(room) ?? this.open(room));
    const { session } = performer;
    const limits =
      terms?.limits && Object.entries(terms.limits).map(([name, value]) => [name, value ?? Infinity]);
    const job = session.newJob(limits && Object.fromEntries(limits), id);
    pending.running = { session, job };
    performer.perform(this.requestOf(operation, args), job, settle);
  }

  private requestOf(operation: Operation, args: unknown[]): Request {
    if (operation === "call" || operation === "invoke") return [operation, args[0] as string, args.slice(1)];
    if (operation === "runProgram") return ["run", this.program(args[0] as string), ""];
    return [operation, ...args] as unknown as Request;
  }

  private start(natives: Natives["natives"], members: Natives["members"], resolver?: Body): void {
    this.natives = { natives, members };
    this.findModule =
      resolver &&
      (async (module, importer, job) => {
        const [answer, settle] = remotePromise();
        this.invoke(resolver, [module, importer], settle, job);
        const found = (await answer) as Code | { members: object } | undefined;
        return !found || "members" in found ? found : fromCode(found);
      });
    // What is wrong with the natives is told now.
    this.open(0);
  }

  private open(room: number): Performer {
    const { greeting, modules, outbox } = this;
    const print: Host["write"] = (stream, text) =>
      outbox.print(stream, text, (session.vm.tasks.current?.context as number | undefined) ?? 0);
    const options = sessionOptions({ ...greeting, modules }, greeting.capturesOutput ? print : undefined);
    const { host } = options;
    const { block, flush } = host;
    host.block = (milliseconds) => this.block(milliseconds, block);
    host.flush = greeting.capturesOutput ? () => outbox.flush() : flush;
    const session: Session = new Session({
      ...options,
      findFunctions: importFunctions,
      isCancelled: () => this.poll(),
    });
    const invoker: Invoker = (body, args, settle) => void this.invoke(body, args, settle);
    const bridge = new RemoteBridge(session, this.pipe ? undefined : invoker);
    registerNatives(session, bridge, this.natives);
    const performer = new Performer(session, bridge, this.findModule);
    this.rooms.set(room, performer);
    this.performers.set(bridge, performer);
    return performer;
  }

  private close(room: number, settle: Settler): void {
    const performer = this.rooms.get(room);
    // The script beneath a blocked call has been cancelled, and unwinds first.
    if (performer?.session.vm.tasks.current)
      return void Promise.resolve().then(() => this.close(room, settle));
    this.rooms.delete(room);
    try {
      settle(false, performer?.session.dispose());
    } catch (thrown) {
      settle(true, publicError(toScriptError(thrown)));
    }
  }

  /** A compiled program crosses as its text, and is compiled once here too. */
  private program(stored: string): Script {
    const program = this.programs.get(stored) ?? (fromCode({ stored }) as Script);
    if (this.programs.size === MAX_PROGRAMS) this.programs.clear();
    this.programs.set(stored, program);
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
    return remotePromise();
  }

  protected opaqueType(value: unknown): string | undefined {
    return value instanceof Handle ? value.type : undefined;
  }
}
