import type { MessagePort, Worker } from "node:worker_threads";
import { ioWorkerText } from "../carried/io-worker.js";
import type { Handle, Operation, Outside, Reply, RequestOf, ResultOf } from "../operations.js";
import { besideOwnFile, fromOwnFile, pause, threads } from "./builtins.js";

export interface WorkerSetup {
  port: MessagePort;
  /** One counter: 1 once the worker is running, and one more for each reply. */
  signal: Int32Array;
  inheritsInput: boolean;
}

export interface WorkerRequest {
  /** Zero if no reply is wanted. */
  id: number;
  operation: Operation;
  handle: Handle;
  request: object;
}

export interface WorkerReply {
  id: number;
  reply: Reply;
}

/** A blocked thread does not hear a worker's errors, so it gives up on one that has not started by now. */
const START_LIMIT_MS = 20_000;

/** The script's end of the I/O worker, which starts on first use. */
export class IoThread implements Outside {
  readonly source = "host";
  private link: { worker: Worker; port: MessagePort; signal: Int32Array; startedAt: number } | undefined;
  private readonly waiting = new Map<number, (reply: Reply) => void>();
  private lastId = 0;

  constructor(private readonly inheritsInput: boolean) {}

  start<Name extends Operation>(
    operation: Name,
    handle: Handle,
    request: RequestOf<Name>,
    done: (reply: Reply<ResultOf<Name>>) => void,
  ): () => void {
    const { port } = (this.link ??= this.connect());
    const id = ++this.lastId;
    port.postMessage({ id, operation, handle, request } satisfies WorkerRequest);
    this.waiting.set(id, done as (reply: Reply) => void);
    port.ref();
    return () => this.forget(id);
  }

  close(handle: Handle): void {
    this.link?.port.postMessage({ id: 0, operation: "close", handle, request: {} } satisfies WorkerRequest);
  }

  block(milliseconds: number): void {
    if (!this.link) return pause(milliseconds);
    const { port, signal, startedAt } = this.link;
    // Read first: a reply that comes after this changes the counter, so the wait cannot miss it.
    const seen = Atomics.load(signal, 0);
    if (this.drain(port)) return;
    if (seen === 0 && performance.now() - startedAt > START_LIMIT_MS) return this.abandon();
    Atomics.wait(signal, 0, seen, seen === 0 ? Math.min(milliseconds, 1000) : milliseconds);
    this.drain(port);
  }

  dispose(): void {
    this.waiting.clear();
    this.link?.port.close();
    void this.link?.worker.terminate();
    this.link = undefined;
  }

  private connect(): NonNullable<IoThread["link"]> {
    const { MessageChannel, Worker } = threads();
    const { port1: port, port2 } = new MessageChannel();
    const signal = new Int32Array(new SharedArrayBuffer(4));
    const workerData: WorkerSetup = { port: port2, signal, inheritsInput: this.inheritsInput };
    // The process's own flags, such as --input-type, need not suit a worker.
    const options = { workerData, transferList: [port2], execArgv: [], eval: ioWorkerText !== undefined };
    const worker = new Worker(
      ioWorkerText ? fromOwnFile(ioWorkerText) : besideOwnFile("io-worker.js"),
      options,
    );
    worker.on("error", () => this.link?.worker === worker && this.abandon());
    worker.unref();
    port.on("message", (message: WorkerReply) => this.deliver(message));
    return { worker, port, signal, startedAt: performance.now() };
  }

  private drain(port: MessagePort): boolean {
    const { receiveMessageOnPort } = threads();
    let received = receiveMessageOnPort(port);
    const any = received !== undefined;
    for (; received; received = receiveMessageOnPort(port)) this.deliver(received.message as WorkerReply);
    return any;
  }

  private deliver({ id, reply }: WorkerReply): void {
    const done = this.waiting.get(id);
    this.forget(id);
    done?.(reply);
  }

  private forget(id: number): void {
    if (this.waiting.delete(id) && this.waiting.size === 0) this.link?.port.unref();
  }

  private abandon(): void {
    const abandoned = Array.from(this.waiting.values());
    this.dispose();
    for (const done of abandoned) done({ failure: { kind: "IO", reason: "the I/O thread could not run" } });
  }
}
