import { Permissions } from "../../host/permissions.js";
import { reporting, ScruffError } from "../error.js";
import { Front } from "../front.js";
import type { Request } from "../performer.js";
import type { CallOptions, Sandbox } from "../runtime.js";
import type { SandboxOptions } from "../settings.js";
import type { Setup } from "../setup.js";
import { Link } from "./link.js";

const DISPOSED = "The runtime has been disposed";

/** Keeps a worker: the first at once, and another when one is next needed after a kill. */
class WorkerSandbox extends Front implements Sandbox {
  readonly #connect: () => Link;
  #link: Link;
  #replaced = 0;
  #disposal: Promise<void> | undefined;

  constructor(link: Link, connect: () => Link) {
    super();
    this.#link = link;
    this.#connect = connect;
  }

  get restarts(): number {
    return this.#replaced + Number(this.#link.ended !== undefined && !this.#disposal);
  }

  protected ask(request: Request, options: CallOptions): Promise<unknown> {
    if (this.#disposal) throw new ScruffError(DISPOSED, { kind: "CANCELLED" });
    if (this.#link.ended) {
      this.#replaced++;
      this.#link = this.#connect();
    }
    return this.#link.ask(request, options);
  }

  dispose(): Promise<void> {
    this.#replaced = this.restarts;
    return (this.#disposal ??= this.#link.shutDown());
  }
}

export async function startSandbox(setup: Setup, options: Required<SandboxOptions>): Promise<Sandbox> {
  // Grants that make no sense are refused here, where the error can be thrown to whoever gave them.
  reporting(() => new Permissions(setup.grants));
  const connect = (): Link => new Link(setup, options);
  const link = connect();
  await link.started;
  return new WorkerSandbox(link, connect);
}
