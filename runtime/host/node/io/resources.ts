import { reasonFor } from "../../files.js";
import type { Failure, Handle, Operation, RequestOf, ResultOf } from "../../operations.js";
import { codeOf } from "../builtins.js";

/** An opening handler must `register` before its first `await`. Returning nothing replies with null. */
export type Handlers = {
  [Name in Operation]?: (
    handle: Handle,
    request: RequestOf<Name>,
  ) => ResultOf<Name> extends null ? Promise<unknown> | void : Promise<ResultOf<Name>>;
};

/** A failure in our own words. */
export class Refusal extends Error {
  constructor(
    reason: string,
    readonly kind: Failure["kind"] = "IO",
  ) {
    super(reason);
  }
}

export function failureOf(error: unknown): Failure {
  if (error instanceof Refusal) return { kind: error.kind, reason: error.message };
  const code = codeOf(error) ?? "UNKNOWN";
  const failure = (reason: string): Failure => ({ kind: "IO", reason });
  if (/^(ENOTFOUND|EAI_)/.test(code)) return failure("the host name could not be resolved");
  if (code === "HPE_HEADER_OVERFLOW") return failure("the reply's headers are too large");
  if (code.startsWith("HPE_")) return failure("the reply is not valid HTTP");
  if (/CERT|TLS|SSL|SIGNATURE|EPROTO/.test(code)) return failure(`the secure connection failed (${code})`);
  return failure(
    reasonFor(/^ERR_(STREAM|SOCKET_CLOSED)/.test(code) ? "EPIPE" : code.replace(/^ERR_.*/, "EINVAL")),
  );
}

/** Something open. Its events call `changed`, and its operations wait with `until`. */
export abstract class Resource {
  private failure: unknown;
  private readonly waiters = new Set<() => void>();

  abstract release(): void;

  readonly changed = (): void => {
    for (const wake of Array.from(this.waiters)) wake();
  };

  /** Only the first failure counts. */
  readonly fail = (error: unknown): void => {
    this.failure ??= error;
    this.changed();
  };

  /** Resolves with the first thing that `take` gives. What arrived before a failure is still given. */
  until<T>(take: () => T | undefined, timeoutMs = Infinity): Promise<T> {
    return new Promise((resolve, reject) => {
      let timer: NodeJS.Timeout | undefined;
      const finish = (settle: () => void): void => {
        clearTimeout(timer);
        this.waiters.delete(look);
        settle();
      };
      const look = (): void => {
        const taken = take();
        if (taken !== undefined) finish(() => resolve(taken));
        else if (this.failure) finish(() => reject(this.failure));
      };
      if (timeoutMs < Infinity) {
        const late = (): Refusal =>
          new Refusal(timeoutMs > 0 ? `timed out after ${timeoutMs}ms` : reasonFor("EAGAIN"));
        timer = setTimeout(() => finish(() => reject(late())), timeoutMs);
      }
      this.waiters.add(look);
      look();
    });
  }

  /** Waits for one of Node's callbacks. */
  step(start: (done: (error?: Error | null) => void) => void, timeoutMs?: number): Promise<unknown> {
    let finished: true | undefined;
    start((error) => {
      if (error) return this.fail(error);
      finished = true;
      this.changed();
    });
    return this.until(() => finished, timeoutMs);
  }
}

const resources = new Map<Handle, Resource>();
const CLOSED = "it has been closed";

export function register<T extends Resource>(handle: Handle, resource: T): T {
  resources.set(handle, resource);
  return resource;
}

export function find<T extends Resource>(handle: Handle, kind: abstract new (...args: never[]) => T): T {
  const resource = resources.get(handle);
  if (resource instanceof kind) return resource;
  throw new Refusal(CLOSED);
}

export function close(handle: Handle): void {
  const resource = resources.get(handle);
  resources.delete(handle);
  resource?.fail(new Refusal(CLOSED));
  resource?.release();
}

/** A copy that owns its memory. Node's buffers share a pool, all of which a message would carry. */
export function joined(chunks: readonly Uint8Array[]): Uint8Array {
  return new Uint8Array(chunks.length === 1 ? chunks[0] : Buffer.concat(chunks));
}
