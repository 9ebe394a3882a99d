// The host's functions and promises, as a script in the worker has them.
import { fail } from "../../syntax/errors.js";
import type { Steps } from "../../values/callable.js";
import type { Future } from "../../values/future.js";
import type { NativeDescription } from "../../values/native.js";
import type { Value } from "../../values/value.js";
import type { Vm } from "../../values/vm.js";
import { Bridge } from "../bridge.js";
import { onBehalfOf } from "../current-call.js";
import { HostFunction, type Body } from "../host-function.js";
import type { Settler } from "../performer.js";
import type { Session } from "../session.js";
import { deferred } from "./peer.js";

/** Asks the host to call one of its functions, without waiting for the answer. */
export type Invoker = (body: Body, args: unknown[], settle: Settler) => void;

export function cannotBlock(): never {
  fail(
    "CANNOT_WAIT",
    "Cannot wait here: this callback cannot pause, and blocking needs SharedArrayBuffer, which a browser gives only to cross-origin isolated pages",
    "Wait outside the callback, or serve the page with 'Cross-Origin-Opener-Policy: same-origin' and 'Cross-Origin-Embedder-Policy: require-corp'.",
  );
}

/** Where the thread cannot block, a call to the host pauses its task until the answer comes. */
class PausingFunction extends HostFunction {
  constructor(
    description: NativeDescription,
    body: Body,
    protected override readonly bridge: RemoteBridge,
    private readonly invoker: Invoker,
  ) {
    super(description, body, bridge);
  }

  override *steps(vm: Vm, args: Value[]): Steps {
    const converted = this.prepare(vm, args);
    const [future, settle] = this.bridge.expect((value) => this.finish(value));
    onBehalfOf(vm.tasks.current, () => this.invoker(this.body, converted, settle));
    return yield future;
  }
}

/** The host's promises, each with a way to hear of its end that takes no turn of the event loop. */
const listenable = new WeakMap<object, (listener: Settler) => void>();

export function remotePromise(): [Promise<unknown>, Settler] {
  const [promise, settlePromise] = deferred();
  const listeners = [settlePromise];
  let outcome: Parameters<Settler> | undefined;
  listenable.set(promise, (listener) => (outcome ? listener(...outcome) : listeners.push(listener)));
  return [
    promise,
    (failed, value) => {
      outcome = [failed, value];
      for (const listener of listeners.splice(0)) listener(failed, value);
    },
  ];
}

/** Which of the worker's runtimes each function that the host holds is from. */
export const makers = new WeakMap<object, RemoteBridge>();

export class RemoteBridge extends Bridge {
  private readonly futures = new WeakMap<object, Future>();

  /** `pausingInvoker` is given when the thread cannot block. */
  constructor(
    session: Session,
    private readonly pausingInvoker: Invoker | undefined,
  ) {
    super(session);
  }

  protected override pair<Script extends Value & object>(script: Script, host: object): Script {
    if (typeof host === "function" && !makers.has(host)) makers.set(host, this);
    return super.pair(script, host);
  }

  override toScript(value: unknown, description?: NativeDescription, depth?: number): Value {
    const listen = value instanceof Promise && listenable.get(value);
    if (!listen) return super.toScript(value, description, depth);
    const known = this.futures.get(value);
    if (known) return known;
    const [future, settle] = this.expect((result) => this.toScript(result));
    this.futures.set(value, this.pair(future, value));
    listen(settle);
    return future;
  }

  protected override functionOf(body: Body, description: NativeDescription): HostFunction {
    if (!this.pausingInvoker) return super.functionOf(body, description);
    // The host then gets a promise from functions that call it by name.
    this.session.loader.waiting.names.add(description.name);
    return new PausingFunction(description, body, this, this.pausingInvoker);
  }

  /** A future that a message settles. That takes no turn of the event loop, so a blocked thread can wait for it. */
  expect(convert: (value: unknown) => Value): [Future, Settler] {
    const { vm } = this.session;
    const future = vm.tasks.expect("host");
    const settle: Settler = (failed, value) => {
      try {
        if (failed) throw value;
        if (!future.settled) future.resolve(vm.tasks.forWaiter(future, () => convert(value)));
      } catch (thrown) {
        future.reject(this.scriptError(thrown));
      }
    };
    return [future, settle];
  }
}
