import { utf8Length } from "../../wasm-abi/utf8.js";
import type { Host } from "../host/host.js";
import type { Permissions } from "../host/permissions.js";
import { fail, stackOverflow } from "../syntax/errors.js";
import { Callable, type Code, type Steps } from "../values/callable.js";
import { activate, type Meter } from "../values/meter.js";
import type { Opaque } from "../values/opaque.js";
import { StructType } from "../values/struct.js";
import { typeName } from "../values/types.js";
import type { Value } from "../values/value.js";
import type { RuntimeState, Vm } from "../values/vm.js";
import type { Global, Roots } from "./cell.js";
import { census } from "./census.js";
import { Closure } from "./closure.js";
import { Scheduler } from "./scheduler.js";

const MAX_STRUCT_TYPES = 4096;

function callable(callee: Value): Callable {
  if (callee instanceof Callable) return callee;
  fail("OPERATION_NOT_SUPPORTED", `Cannot call non-function; the value is ${typeName(callee)}`);
}

/** The state of one runtime that both engines work on. */
export class Machine implements Vm {
  readonly tasks: Scheduler = new Scheduler(this, (work) => this.enter(work));
  depth = 0;
  /** The main program's globals. */
  readonly globals = new Map<string, Global>();
  /** Those of every file. */
  readonly allGlobals = [this.globals];
  readonly structTypes = new Map<string, StructType>();

  /** Whether code compiled from now on lays out what it holds, for the memory limit and for dropping objects. */
  tracksRoots: boolean;
  /** Whether values may be held where a census cannot look: by code that does not track them, or by the host. */
  hasUnseenRoots = false;
  /** For testing the ownership analysis: the interpreter then copies at every change, as the language says. */
  sharesEverything = false;
  /** The roots of the plain functions in progress, up to `top`. */
  readonly stack: Roots = [];
  top = 0;
  private readonly otherRoots = new Set<unknown>();
  /** Native calls in progress. Their JavaScript variables may hold values that no root does. */
  private nativeCalls = 0;
  private deferred: (() => void)[] = [];
  private readonly states = new Map<unknown, RuntimeState>();

  constructor(
    readonly host: Host,
    readonly permissions: Permissions,
    readonly meter: Meter,
  ) {
    this.tracksRoots = meter.maxBytes < Infinity;
  }

  /** Every way into script code from outside goes through here. */
  enter<Result>(work: () => Result): Result {
    const previous = activate(this.meter);
    try {
      return work();
    } finally {
      activate(previous);
    }
  }

  call(callee: Value, args: Value[]): Value {
    const { depth } = this;
    this.nativeCalls++;
    try {
      return callable(callee).invoke(this, args);
    } finally {
      this.nativeCalls--;
      this.depth = depth;
    }
  }

  /** A call written in a script, which has rooted everything that it holds. */
  callFromScript(depth: number, callee: Value, args: Value[]): Value {
    this.depth = depth;
    return callee instanceof Closure ? callee.invoke(this, args) : this.call(callee, args);
  }

  /** The same, in the form of a direct entry, which keeps generated calls short. */
  entryOf(callee: Value): Code {
    return (depth, ...args) => this.callFromScript(depth - 1, callee, args);
  }

  /** The same call as steps, if the function may wait. */
  stepsFromScript(depth: number, callee: Value, args: Value[]): Steps | undefined {
    this.depth = depth;
    return callable(callee).steps(this, args);
  }

  *callSteps(callee: Value, args: Value[]): Steps {
    const steps = callable(callee).steps(this, args);
    return steps ? yield* steps : this.callFromScript(this.depth, callee, args);
  }

  callback(callee: Callable, count: number): (first?: Value, second?: Value) => Value {
    const { code, arity } = callee;
    const depth = this.depth + 1;
    if (!code || arity !== count) return (...args) => this.call(callee, args.slice(0, count) as Value[]);
    if (count === 1) return (first) => code(depth, first as Value);
    return count === 2 ? (first, second) => code(depth, first as Value, second as Value) : () => code(depth);
  }

  overflow(): never {
    throw stackOverflow();
  }

  write(stream: "stdout" | "stderr", text: string): void {
    if (this.meter.limits.maxOutputBytes < Infinity) this.meter.output(utf8Length(text));
    this.host.write(stream, text);
  }

  holding<Result>(value: Value, work: () => Result): Result {
    const holder = [value];
    this.otherRoots.add(holder);
    try {
      return work();
    } finally {
      this.otherRoots.delete(holder);
    }
  }

  /** Counts `roots` as alive for as long as the steps are unfinished. */
  *rooted(roots: unknown[], steps: Steps): Steps {
    this.otherRoots.add(roots);
    try {
      return yield* steps;
    } finally {
      this.otherRoots.delete(roots);
    }
  }

  state<State extends RuntimeState>(create: (vm: Vm) => State): State {
    if (!this.states.has(create)) this.states.set(create, create(this));
    return this.states.get(create) as State;
  }

  structType(name: string): StructType {
    const type = this.structTypes.get(name) ?? new StructType(name, this);
    // Modules can invent names without end.
    if (this.structTypes.size < MAX_STRUCT_TYPES) this.structTypes.set(name, type);
    return type;
  }

  global(name: string): Value | undefined {
    return this.globals.get(name)?.cell.read();
  }

  /** Running code calls this between statements when its slice of fuel is used up. */
  safePoint(): void {
    const { meter } = this;
    if (meter.censusDue) {
      const start = performance.now();
      meter.measured(this.tasks.bytes + census(this.roots(), meter.maxBytes), performance.now() - start);
    }
    if (this.deferred.length > 0 && this.seesEverything) for (const work of this.deferred.splice(0)) work();
    meter.refill();
  }

  atSafePoint(work: () => void): void {
    if (this.hasUnseenRoots || this.deferred.includes(work)) return;
    this.deferred.push(work);
    this.meter.endSlice();
  }

  reachable(visit: (value: Opaque) => void): boolean {
    if (this.seesEverything) census(this.roots(), Infinity, visit);
    return this.seesEverything;
  }

  private get seesEverything(): boolean {
    return !this.hasUnseenRoots && this.nativeCalls === 0 && this.tasks.isAlone;
  }

  private roots(): unknown[] {
    this.stack.fill(null, this.top);
    const roots: unknown[] = [this.stack, ...this.otherRoots];
    for (const globals of this.allGlobals) for (const { cell } of globals.values()) roots.push(cell);
    for (const { methods, defaults } of this.structTypes.values())
      roots.push([...methods.values(), ...defaults.values()]);
    for (const state of this.states.values()) state.trace?.((value) => roots.push(value));
    return roots;
  }

  dispose(): void {
    const failures: unknown[] = [];
    for (const state of Array.from(this.states.values()).reverse()) {
      try {
        this.meter.begin();
        this.enter(() => state.dispose?.());
      } catch (thrown) {
        failures.push(thrown);
      }
    }
    this.states.clear();
    this.stack.length = 0;
    for (const globals of this.allGlobals) globals.clear();
    this.host.dispose();
    if (failures.length > 0) throw failures[0];
  }
}
