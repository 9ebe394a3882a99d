import { ScruffError } from "./error.js";

/** The run or call on whose behalf the host's code is running. */
export interface CallInfo<Context = unknown> {
  /** What it was given as its `context`. */
  readonly context: Context;
  /** Aborts when it fails, reaches a limit or is cancelled. */
  readonly signal: AbortSignal;
}

/** @internal */
export class HostCall implements CallInfo {
  #controller: AbortController | undefined;
  #failure: { reason: unknown } | undefined;

  constructor(readonly context: unknown) {}

  /** Made on demand, since that costs more than a short call does. */
  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.#failure) this.#controller.abort(this.#failure.reason);
    return this.#controller.signal;
  }

  abort(reason: unknown): void {
    this.#failure ??= { reason };
    this.#controller?.abort(reason);
  }
}

/** A run or call. Work that belongs to none of the host's has no context. */
type Owner = { readonly context: unknown };

const NOBODY: Owner = { context: undefined };
let current: Owner | undefined;

/**
 * Runs the host's code.
 * @internal
 */
export function onBehalfOf<Result>(owner: Owner | undefined, work: () => Result): Result {
  const previous = current;
  current = owner ?? NOBODY;
  try {
    return work();
  } finally {
    current = previous;
  }
}

/** @internal */
export function currentOwner(): Owner | undefined {
  return current;
}

/** For a host function, an output handler or a resolver, before its first `await`. */
export function currentCall<Context = unknown>(): CallInfo<Context> {
  if (!current) {
    throw new ScruffError(
      "currentCall() works only in a host function, an output handler or a resolver, and before its first await",
      { kind: "INVALID_ARGUMENT" },
    );
  }
  return (
    current.context instanceof HostCall ? current.context : new HostCall(undefined)
  ) as CallInfo<Context>;
}
