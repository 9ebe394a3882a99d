// Converts between a script's values and plain JavaScript ones. Data is copied; anything else is a handle.
import { awaiting } from "../engine/scheduler.js";
import { Closure } from "../engine/closure.js";
import { fail, ScriptError, toScriptError } from "../syntax/errors.js";
import { Callable, type Steps } from "../values/callable.js";
import { Dict } from "../values/dict.js";
import { Future } from "../values/future.js";
import { List } from "../values/list.js";
import { reserve, reserveItems } from "../values/meter.js";
import type { NativeDescription } from "../values/native.js";
import { int, WholeFloat } from "../values/numbers.js";
import { Opaque } from "../values/opaque.js";
import { Struct } from "../values/struct.js";
import type { Value } from "../values/value.js";
import { Variant as ScriptVariant } from "../values/variant.js";
import { publicError, ScruffError } from "./error.js";
import { HostFunction } from "./host-function.js";
import { HostData, Variant } from "./host-values.js";
import { checkResultSize, MAX_DEPTH } from "./result-size.js";
import type { Session } from "./session.js";

class HostObject extends Opaque {
  readonly typeName = "userdata";

  constructor(readonly data: unknown) {
    super();
  }

  override equals(other: Opaque): boolean {
    return other instanceof HostObject && other.data === this.data;
  }
}

/** What the host holds in place of a module's object, a generator and the like. It can only be passed back. */
class Handle {
  constructor(readonly type: string) {}
}

function isPlainObject(value: object): boolean {
  // Testing two steps up, instead of against Object.prototype, admits the objects of other realms.
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

export class Bridge {
  /** A value that crosses by identity is the same value when it comes back. */
  private readonly hostTwins = new WeakMap<object, object>();
  private readonly scriptTwins = new WeakMap<object, Value>();
  private readonly thrown = new WeakMap<ScruffError, ScriptError>();

  constructor(private readonly session: Session) {}

  private pair<Script extends Value & object>(script: Script, host: object): Script {
    this.hostTwins.set(script, host);
    this.scriptTwins.set(host, script);
    return script;
  }

  /** `description` is used if the value is a function. */
  toScript(value: unknown, description?: NativeDescription, depth = 0): Value {
    if (value === undefined || value === null) return null;
    if (typeof value === "string" || typeof value === "boolean") return value;
    if (typeof value === "number") return value + 0;
    if (typeof value === "bigint") return int(value);
    if (typeof value === "symbol") return new HostObject(value);
    const twin = description?.signature ? undefined : this.scriptTwins.get(value);
    if (twin !== undefined) return twin;
    if (typeof value === "function") {
      return this.pair(
        new HostFunction(
          description ?? { name: value.name || "<host>" },
          value as (...args: unknown[]) => unknown,
          this,
        ),
        value,
      );
    }
    if (depth > MAX_DEPTH)
      fail(
        "INVALID_ARGUMENT",
        `A value from the host contains itself, or is nested deeper than ${MAX_DEPTH}`,
      );
    return this.objectToScript(value, (item, name) =>
      this.toScript(item, name === undefined || typeof item !== "function" ? undefined : { name }, depth + 1),
    );
  }

  private objectToScript(value: object, convert: (item: unknown, name?: string) => Value): Value {
    if (value instanceof Uint8Array || value instanceof ArrayBuffer || value instanceof Uint8ClampedArray) {
      reserve(value.byteLength);
      return new Uint8Array(value instanceof ArrayBuffer ? value.slice(0) : value);
    }
    if (
      Array.isArray(value) ||
      value instanceof Set ||
      (ArrayBuffer.isView(value) && !(value instanceof DataView))
    ) {
      const items = Array.from(value as Iterable<unknown>, (item) => convert(item));
      reserveItems(items.length + 8);
      return new List(items);
    }
    if (value instanceof Variant)
      return new ScriptVariant(
        value.tag,
        value.values.map((item) => convert(item)),
      );
    if (value instanceof Promise) return this.pair(this.futureOf(value), value);
    if (value instanceof Handle) fail("INVALID_ARGUMENT", `This ${value.type} belongs to another runtime`);
    if (value instanceof HostData) return new HostObject(value.value);
    if (!(value instanceof Map) && !isPlainObject(value)) return new HostObject(value);
    const entries: [unknown, unknown][] = value instanceof Map ? Array.from(value) : Object.entries(value);
    reserveItems(8 * (entries.length + 1));
    return Dict.from(entries.map(([key, item]) => [String(key), convert(item, String(key))]));
  }

  private futureOf(promise: Promise<unknown>): Future {
    const { vm } = this.session;
    const future = vm.tasks.expect("event-loop");
    promise
      .then((value) => future.settled || future.resolve(vm.enter(() => this.toScript(value))))
      .catch((thrown: unknown) => future.reject(this.scriptError(thrown)));
    return future;
  }

  toHost(value: Value): unknown {
    if (typeof value !== "object" || value === null) return value;
    checkResultSize(value);
    return this.copyToHost(value);
  }

  private copyToHost(value: Value): unknown {
    if (typeof value !== "object" || value === null) return value;
    if (value instanceof WholeFloat) return value.value;
    if (value instanceof Uint8Array) return value.slice();
    if (value instanceof List) return value.items.map((item) => this.copyToHost(item));
    // `fromEntries` defines properties, so a key such as `__proto__` stays a key.
    if (value instanceof Dict || value instanceof Struct)
      return Object.fromEntries(value.entries().map(([key, item]) => [key, this.copyToHost(item)]));
    if (value instanceof ScriptVariant)
      return new Variant(value.tag, ...value.payload.map((item) => this.copyToHost(item)));
    if (value instanceof HostObject) return value.data;
    if (!this.hostTwins.has(value)) {
      this.session.vm.hasUnseenRoots = true;
      this.pair(value, this.handleFor(value));
    }
    return this.hostTwins.get(value);
  }

  private handleFor(value: Callable | Opaque): object {
    if (value instanceof Future) {
      const promise = this.settle(awaiting(value));
      // The host may never look at it, and that must not bring its process down.
      promise.catch(() => {});
      return promise;
    }
    if (!(value instanceof Callable)) return Object.freeze(new Handle(value.typeName));
    if (value instanceof Closure && value.routine.mode !== "plain" && value.routine.mode !== "generator") {
      return (...args: unknown[]) => this.settle(this.calling(value, args));
    }
    return (...args: unknown[]) =>
      this.now(() =>
        this.session.vm.call(
          value,
          args.map((arg) => this.toScript(arg)),
        ),
      );
  }

  *calling(callee: Value, args: readonly unknown[]): Steps {
    return yield* awaiting(
      yield* this.session.vm.callSteps(
        callee,
        args.map((arg) => this.toScript(arg)),
      ),
    );
  }

  /** Runs the steps, and gives their outcome in the host's terms. */
  async settle(steps: Steps, signal?: AbortSignal): Promise<unknown> {
    return this.outcome(this.session.perform(steps, signal));
  }

  async outcome(running: Promise<Value>): Promise<unknown> {
    const value = await running.catch((thrown: unknown) => {
      const error = this.hostError(thrown);
      if (error.kind === "EXIT" && !error.code) return null;
      throw error;
    });
    return typeof value === "object" && value !== null ? this.now(() => value) : value;
  }

  now(work: () => Value): unknown {
    try {
      return this.session.performNow(() => this.toHost(work()));
    } catch (thrown) {
      throw this.hostError(thrown);
    }
  }

  hostError(thrown: unknown): ScruffError {
    const original = toScriptError(thrown);
    const error = publicError(original, (cause) => {
      try {
        return this.session.performNow(() => this.toHost(cause as Value));
      } catch {
        // A cause too large to hand over must not hide the error itself.
        return undefined;
      }
    });
    this.thrown.set(error, original);
    return error;
  }

  /** What the script sees when host code throws. Its own error, let through by the host, goes on as it was. */
  scriptError(thrown: unknown): ScriptError {
    if (thrown instanceof ScriptError) return thrown;
    const original = thrown instanceof ScruffError && this.thrown.get(thrown);
    if (original) return original;
    const { kind = "BASIC", code = undefined } = thrown instanceof ScruffError ? thrown : {};
    const error = new ScriptError(kind, thrown instanceof Error ? thrown.message : String(thrown), {
      code,
      cause: new HostObject(thrown),
    });
    // Another runtime's limit is this one's ordinary error.
    return error.fatal ? new ScriptError("BASIC", error.message, error) : error;
  }
}
