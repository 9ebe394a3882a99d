import { Permissions } from "../../host/permissions.js";
import { Script } from "../../modules/script.js";
import { storedText } from "../ahead-of-time.js";
import type { Program } from "../compiled.js";
import { reporting, ScruffError } from "../error.js";
import { runnable } from "../local-runtime.js";
import type { CallOptions, RunOptions, Sandbox } from "../runtime.js";
import type { Setup } from "../setup.js";
import { Link } from "./link.js";
import type { Operation } from "./messages.js";

const DISPOSED = "The runtime has been disposed";

/** Keeps a worker: the first at once, and another when one is next needed after a kill. */
class WorkerSandbox implements Sandbox {
  readonly #connect: () => Link;
  #link: Link;
  #replaced = 0;
  #disposal: Promise<void> | undefined;

  constructor(link: Link, connect: () => Link) {
    this.#link = link;
    this.#connect = connect;
  }

  get restarts(): number {
    return this.#replaced + Number(this.#link.ended !== undefined && !this.#disposal);
  }

  async #ask(operation: Operation, args: unknown[], signal?: AbortSignal): Promise<unknown> {
    if (this.#disposal) throw new ScruffError(DISPOSED, { kind: "CANCELLED" });
    if (this.#link.ended) {
      this.#replaced++;
      this.#link = this.#connect();
    }
    return this.#link.ask(operation, args, signal);
  }

  async run(
    source: string | Uint8Array | Program,
    { name = "script", signal }: RunOptions = {},
  ): Promise<unknown> {
    const given = reporting(() => runnable(source));
    return given instanceof Script
      ? this.#ask("runProgram", [storedText(given)], signal)
      : this.#ask("run", [given, name], signal);
  }

  runFile(path: string, { signal }: CallOptions = {}): Promise<unknown> {
    return this.#ask("runFile", [path], signal);
  }

  call(name: string, args: readonly unknown[] = [], { signal }: CallOptions = {}): Promise<unknown> {
    return this.#ask("call", [name, args], signal);
  }

  get(name: string): Promise<unknown> {
    return this.#ask("get", [name]);
  }

  dispose(): Promise<void> {
    this.#replaced = this.restarts;
    return (this.#disposal ??= this.#close(this.#link));
  }

  async #close(link: Link): Promise<void> {
    link.cancelAll();
    try {
      await link.ask("dispose", []);
    } catch (thrown) {
      if (thrown !== link.ended) throw thrown;
    } finally {
      link.kill("CANCELLED", DISPOSED);
    }
  }
}

export async function startSandbox(setup: Setup, heapMb: number): Promise<Sandbox> {
  // Grants that make no sense are refused here, where the error can be thrown to whoever gave them.
  reporting(() => new Permissions(setup.grants));
  let started: Promise<unknown> | undefined;
  const connect = (): Link => {
    const link = new Link(setup, heapMb);
    // Later requests queue up behind this one, and fail as it does.
    started = link.ask("start", [setup.natives, setup.members]);
    started.catch((error: ScruffError) => link.kill(error.kind, error.message, error.cause));
    return link;
  };
  const link = connect();
  await started;
  return new WorkerSandbox(link, connect);
}
