// Does a runtime's network and process work on a thread of its own, so that the script's thread may block.
import { workerData } from "node:worker_threads";
import type { Operation, Reply } from "../operations.js";
import type { WorkerReply, WorkerRequest, WorkerSetup } from "./io-thread.js";
import { close, failureOf, type Handlers } from "./io/resources.js";

const { port, signal } = workerData as WorkerSetup;

type Handler = (handle: number, request: object) => unknown;

/** Each group loads on first use, because Node's HTTP stack alone takes longer than a short subprocess. */
const groups = {
  http: async () => ({
    handlers: {
      ...(await import("./io/http-client.js")).handlers,
      ...(await import("./io/http-server.js")).handlers,
    },
  }),
  tcp: () => import("./io/tcp.js"),
  udp: () => import("./io/udp.js"),
  process: () => import("./io/processes.js"),
};
const handlers: Handlers = { close };
const inProgress = new Set<number>();

async function handlerFor(operation: Operation): Promise<Handler> {
  for (const [prefix, load] of Object.entries(groups)) {
    if (!handlers[operation] && operation.startsWith(prefix))
      Object.assign(handlers, (await load()).handlers);
  }
  return handlers[operation] as Handler;
}

function wake(): void {
  Atomics.add(signal, 0, 1);
  Atomics.notify(signal, 0);
}

function answer(id: number, reply: Reply): void {
  if (!inProgress.delete(id)) return;
  port.postMessage({ id, reply } satisfies WorkerReply);
  wake();
}

async function perform(handler: Handler, { id, handle, request }: WorkerRequest): Promise<void> {
  try {
    answer(id, { result: (await handler(handle, request)) ?? null });
  } catch (error) {
    answer(id, { failure: failureOf(error) });
  }
}

// Requests start in the order that they were sent, even while a group loads, so a close never comes first.
let started = Promise.resolve();
port.on("message", (message: WorkerRequest) => {
  if (message.id !== 0) inProgress.add(message.id);
  started = started
    .then(async () => void perform(await handlerFor(message.operation), message))
    .catch((error: unknown) => answer(message.id, { failure: failureOf(error) }));
});

// If this thread died, a blocked script would wait for ever.
process.on("uncaughtException", (error) => {
  for (const id of inProgress) answer(id, { failure: failureOf(error) });
});
wake();
