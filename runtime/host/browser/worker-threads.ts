import { data, scripts } from "../carried/sandbox-worker.js";
import { borrowing, lending, type Part } from "../lending.js";
import { partFailure } from "../parts.js";
import type { Port, Thread, ThreadOptions } from "../threads.js";

const NO_WORKER =
  "Serve scruff-sandbox-worker.js from the page's own origin, or let the page's policy allow workers and scripts from blob:";

/** The address of the worker's script, or of a package that it borrows. */
type Finder = (name: string) => Promise<string>;

const inFile: Finder = async (name) => String(scripts[name].url?.());

const blobs = new Map<string, string>();

/** For where the files are on another origin, or a bundler has left them behind. A strict policy forbids it. */
const inBlob: Finder = async (name) => {
  const ending = name === "worker" ? "" : "\nexport default part;";
  const { default: text } = await scripts[name].text();
  if (!blobs.has(name))
    blobs.set(name, URL.createObjectURL(new Blob([text, ending], { type: "text/javascript" })));
  return blobs.get(name) as string;
};

/** Once one has worked, it is the only one. */
let finders = [inFile, inBlob];

function portOf(target: Worker): Port {
  return {
    post: (message, transfer = []) => target.postMessage(message, transfer),
    listen: (listener) => target.addEventListener("message", ({ data }) => listener(data)),
  };
}

/** A worker whose script has run, which it says with its first message. */
async function open(find: Finder): Promise<Worker> {
  const worker = new Worker(await find("worker"), { type: "module" });
  return new Promise((resolve, reject) => {
    worker.onmessage = () => resolve(worker);
    worker.onerror = (event) => {
      event.preventDefault();
      worker.terminate();
      reject(new Error(event.message));
    };
  });
}

async function openAny(): Promise<Worker> {
  for (const find of finders) {
    const worker = await open(find).catch(() => undefined);
    if (!worker) continue;
    finders = [find];
    return worker;
  }
  throw partFailure("the sandbox's worker", undefined, NO_WORKER);
}

async function partNamed(name: string): Promise<Part> {
  const given = await data[name]?.();
  return given ? { data: { default: given.default } } : { code: await finders[0](name) };
}

export const canStartProcess = false;

export function becomesRelay(): boolean {
  return false;
}

export function startSandboxThread({ onFailure }: ThreadOptions): Thread {
  let worker: Worker | undefined;
  /** What was asked of the worker before there was one. */
  const early: ((worker: Worker) => void)[] = [];
  const withWorker = (use: (worker: Worker) => void): void => void (worker ? use(worker) : early.push(use));
  openAny()
    .then((opened) => {
      worker = opened;
      worker.onerror = (event) => {
        event.preventDefault();
        onFailure("other", event.message);
      };
      for (const use of early.splice(0)) use(worker);
    })
    .catch((error: unknown) => onFailure(worker ? "other" : "start", error));
  const port: Port = {
    post: (message, transfer) => withWorker((worker) => portOf(worker).post(message, transfer)),
    listen: (listener) => withWorker((worker) => portOf(worker).listen(listener)),
  };
  return { ...lending(port, partNamed), hold() {}, kill: () => withWorker((worker) => worker.terminate()) };
}

export function parentPort(): Port {
  const port = portOf(self as unknown as Worker);
  port.post("running");
  return borrowing(
    port,
    async (url) => ((await import(/* @vite-ignore */ url)) as { default: unknown }).default,
  );
}

/** A browser tells a worker nothing of its heap. */
export function heapWatch(): () => void {
  return () => {};
}
