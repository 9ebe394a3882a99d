import { fail, type ScriptError } from "../syntax/errors.js";
import { share } from "./container.js";
import { Opaque } from "./opaque.js";
import type { Value, Visit } from "./value.js";

/** A script's promise. Unlike JavaScript's it tells its listeners at once, so a blocked thread can use it. */
export class Future extends Opaque {
  readonly typeName: string = "promise";
  settled = false;
  value: Value = null;
  error: ScriptError | undefined = undefined;
  /** Whether anyone has asked for the outcome. A failure that nobody asked for is reported. */
  observed = false;
  private listeners: (() => void)[] = [];

  /** Only the first `resolve` or `reject` counts. */
  resolve(value: Value): this {
    if (!this.settled) this.value = share(value);
    return this.settle();
  }

  reject(error: ScriptError): this {
    if (!this.settled) this.error = error;
    return this.settle();
  }

  /** The listener must not run script code; `Tasks.start` and `Tasks.run` do that. */
  onSettled(listener: () => void): void {
    this.observed = true;
    if (this.settled) listener();
    else this.listeners.push(listener);
  }

  /** The value of a settled future, or its error thrown. */
  outcome(): Value {
    this.observed = true;
    if (this.error) throw this.error;
    return this.value;
  }

  /** To take it for true would let `if is_admin()` pass for everyone. */
  override isTruthy(): never {
    fail(
      "OPERATION_NOT_SUPPORTED",
      "A promise is not a condition: await it first",
      "Put 'await' before the call. To ask whether there is a promise at all, compare it with null.",
    );
  }

  override trace(visit: Visit): number {
    visit(this.value);
    return this.listeners.length * 64;
  }

  private settle(): this {
    this.settled = true;
    for (const listener of this.listeners.splice(0)) listener();
    return this;
  }
}
