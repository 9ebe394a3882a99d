// Converts between a script's values and plain JavaScript ones. Data is copied; anything else is a handle.
import { awaiting } from "../engine/scheduler.js";
import { Closure } from "../engine/functions.js";
import type { HasHostMembers, HostMember } from "../native/host-members.js";
import { fail, isStackOverflow, ScriptError, toScriptError } from "../syntax/errors.js";
import { Callable, type Steps } from "../values/callable.js";
import { Dict } from "../values/dict.js";
import { registerHostFunction } from "../values/equality.js";
import { Future } from "../values/future.js";
import { List } from "../values/list.js";
import { grow, reserve, reserveItems } from "../values/meter.js";
import { Moment } from "../values/moment.js";
import { NativeFunction, type NativeDescription } from "../values/native.js";
import { int, WholeFloat } from "../values/numbers.js";
import type { Opaque } from "../values/opaque.js";
import { Struct } from "../values/struct.js";
import type { Value } from "../values/value.js";
import { Variant } from "../values/variant.js";
import { messageOf, publicError, reporting, ScruffError } from "./error.js";
import { Handle, prototypeWith, withMembers, type Members } from "./handle.js";
import { HostFunction, type Body } from "./host-function.js";
import { ExposedObject, HostObject } from "./host-object.js";
import { limitArguments, originalOf, standsFor } from "./methods.js";
import { checkHostValue, checkResultSize } from "./result-size.js";
import type { Session } from "./session.js";
import { shapeOf, variantOf, type Exposure } from "./shapes.js";
import { handOver, type Taker } from "./snapshots.js";

/** JavaScript passes what a function has no use for, as `map` does the index and the array. */
function mostArguments(callee: Value): number {
  if (callee instanceof Closure) return callee.body.routine.arity;
  return callee instanceof NativeFunction ? callee.signature.maxArguments : Infinity;
}

/** Refuses what a promise cannot carry: JavaScript would call the script's `then` instead of delivering it. */
function deliverable(value: Value): Value {
  const entries = value instanceof Dict || value instanceof Struct ? value.entries() : [];
  if (entries.some(([key, item]) => key === "then" && item instanceof Callable))
    fail("INVALID_ARGUMENT", "A result for the host cannot have a function under the key 'then'");
  return value;
}

export class Bridge {
  /** A value that crosses by identity is the same value when it comes back. */
  private readonly hostTwins = new WeakMap<object, object>();
  private readonly scriptTwins = new WeakMap<object, Value>();
  private readonly prototypes = new WeakMap<readonly HostMember[], object>();
  private readonly thrown = new WeakMap<ScruffError, ScriptError>();

  constructor(protected readonly session: Session) {}

  protected pair<Script extends Value & object>(script: Script, host: object): Script {
    this.hostTwins.set(script, host);
    this.scriptTwins.set(host, script);
    return script;
  }

  /** `description` is used if the value is a function. */
  toScript(value: unknown, description?: NativeDescription, depth = 0): Value {
    if (value === undefined || value === null) return null;
    if (typeof value === "string") grow(value.length, value.length);
    if (typeof value === "string" || typeof value === "boolean") return value;
    if (typeof value === "number") return value + 0;
    if (typeof value === "bigint") return int(value);
    if (typeof value === "symbol") return new HostObject(value);
    const twin = description?.signature ? undefined : this.scriptTwins.get(value);
    if (twin !== undefined) return twin;
    try {
      return typeof value === "function"
        ? this.functionToScript(value as Body, description ?? { name: value.name || "<host>" })
        : this.objectToScript(value, depth);
    } catch (thrown) {
      // A getter or a proxy is the host's code, as a function is.
      throw this.scriptError(thrown);
    }
  }

  private functionToScript(body: Body, description: NativeDescription): HostFunction {
    const made = this.pair(this.functionOf(body, description), body);
    // A method is still the function that the host gave, when it is compared and when it comes back.
    this.hostTwins.set(made, originalOf(body));
    registerHostFunction(made, originalOf(body));
    return made;
  }

  private objectToScript(value: object, depth: number): Value {
    checkHostValue(value, depth);
    const convert = (item: unknown, name?: string): Value =>
      this.toScript(item, name === undefined || typeof item !== "function" ? undefined : { name }, depth + 1);
    const shape = shapeOf(value);
    switch (shape.kind) {
      case "bytes":
        reserve(shape.bytes.length);
        return shape.bytes.slice();
      case "list":
        reserveItems(shape.items.length + 8);
        return new List(Array.from(shape.items, (item) => convert(item)));
      case "variant":
        return Variant.of(
          shape.tag,
          shape.items.map((item) => convert(item)),
        );
      case "dict":
        reserveItems(8 * (shape.entries.length + 1));
        return Dict.from(shape.entries.map(([key, item]) => [key, convert(item, key)]));
      case "promise":
        return this.pair(this.futureOf(shape.promise), value);
      case "opaque":
        if (!shape.traits) return new HostObject(shape.data);
        return "time" in shape.traits
          ? new Moment(shape.traits.time, shape.data)
          : this.exposed(shape.data, shape.traits);
    }
  }

  private exposed(data: unknown, { methods, fields, read }: Exposure): ExposedObject {
    const functions = new Map(methods.map(([name, body]) => [name, this.functionToScript(body, { name })]));
    const reader = new HostFunction({ name: "<field>" }, read, this);
    return new ExposedObject(data, functions, fields, (field) => reader.invoke(this.session.vm, [field]));
  }

  protected functionOf(body: Body, description: NativeDescription): HostFunction {
    return new HostFunction(description, body, this);
  }

  private futureOf(promise: Promise<unknown>): Future {
    const { vm } = this.session;
    const future = vm.tasks.expect("event-loop");
    promise
      .then(
        (value) => future.settled || future.resolve(vm.tasks.forWaiter(future, () => this.toScript(value))),
      )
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
    if (value instanceof Variant)
      return variantOf(
        value.tag,
        value.payload.map((item) => this.copyToHost(item)),
      );
    if (value instanceof HostObject || value instanceof Moment) return value.data;
    if (!this.hostTwins.has(value)) {
      this.session.vm.hasUnseenRoots = true;
      this.pair(value, this.handleFor(value));
    }
    return this.hostTwins.get(value);
  }

  private handleFor(value: (Callable | Opaque) & Partial<HasHostMembers>): object {
    if (value instanceof Future) {
      const promise = this.settle(awaiting(value));
      // The host may never look at it, and that must not bring its process down.
      promise.catch(() => {});
      return promise;
    }
    const members = value.hostMembers;
    if (!(value instanceof Callable))
      return new Handle(value.typeName, members && this.prototypeFor(members));
    const body: Body =
      value instanceof Closure && value.body.mayWait
        ? (...args) => handOver(args, (take) => this.settle(this.calling(value, take), value))
        : (...args) => this.now(() => this.session.vm.call(value, this.argumentsFor(value, args)), value);
    if (members) withMembers(body, this.membersToHost(members));
    return limitArguments(standsFor(body), mostArguments(value));
  }

  private prototypeFor(members: readonly HostMember[]): object {
    const prototype = this.prototypes.get(members) ?? prototypeWith(this.membersToHost(members));
    this.prototypes.set(members, prototype);
    return prototype;
  }

  /** Each crosses as any function does, and so has the same limits and errors. */
  private membersToHost(members: readonly HostMember[]): Members {
    return members.map(([name, role, body]) => [name, role, this.copyToHost(body) as Body]);
  }

  argumentsFor(callee: Value, args: readonly unknown[]): Value[] {
    return args.slice(0, mostArguments(callee)).map((arg) => this.toScript(arg));
  }

  *calling(callee: Value, take: Taker): Steps {
    return yield* awaiting(yield* this.session.vm.callSteps(callee, this.argumentsFor(callee, take())));
  }

  private async settle(steps: Steps, callee?: Value): Promise<unknown> {
    const value = await this.session.perform(steps, { callee }).catch((thrown: unknown) => {
      const error = this.hostError(thrown);
      if (error.kind === "EXIT" && !error.code) return null;
      throw error;
    });
    return typeof value === "object" && value !== null ? this.result(() => value) : value;
  }

  /** A value that the host is to get from a promise. */
  result(work: () => Value): unknown {
    return this.now(() => deliverable(work()));
  }

  global(name: string): unknown {
    reporting(() => this.session.checkUsable());
    const value = this.session.vm.global(name);
    return value === undefined ? undefined : this.result(() => value);
  }

  private now(work: () => Value, callee?: Value): unknown {
    try {
      return this.session.performNow(() => this.toHost(work()), callee);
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

  /** Runs the host's code on behalf of a script. */
  guard<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (thrown) {
      throw this.scriptError(thrown);
    }
  }

  /** What the script sees when host code throws. Its own error, let through by the host, goes on as it was. */
  scriptError(thrown: unknown): ScriptError {
    if (thrown instanceof ScriptError || isStackOverflow(thrown)) return toScriptError(thrown);
    const original = thrown instanceof ScruffError && this.thrown.get(thrown);
    if (original) return original;
    const { kind = "BASIC", code = undefined } = thrown instanceof ScruffError ? thrown : {};
    const error = new ScriptError(kind, messageOf(thrown), {
      code,
      cause: new HostObject(thrown),
    });
    // Another runtime's limit is this one's ordinary error.
    return error.fatal ? new ScriptError("BASIC", error.message, error) : error;
  }
}
