import { utf8Length } from "../../wasm-abi/utf8-length.js";
import type { Host } from "../host/host.js";
import type { Permissions } from "../host/permissions.js";
import { fail } from "../syntax/errors.js";
import { Callable, type Steps } from "../values/callable.js";
import type { Meter } from "../values/meter.js";
import type { Opaque } from "../values/opaque.js";
import { StructType } from "../values/struct.js";
import { typeName } from "../values/types.js";
import { Unfinished, type Attempt } from "../values/unfinished.js";
import type { Value } from "../values/value.js";
import type { RuntimeState, Vm } from "../values/vm.js";
import type { Global } from "./cell.js";
import type { Job } from "./job.js";
import { Roots } from "./roots.js";
import { Scheduler } from "./scheduler.js";

const MAX_STRUCT_TYPES = 4096;

/** About how many bytes the roots keep alive, up to the ceiling. It tells `onOpaque` of each opaque value. */
export type Census = (roots: unknown[], ceiling: number, onOpaque?: (value: Opaque) => void) => number;

export function callable(callee: Value): Callable {
  if (callee instanceof Callable) return callee;
  fail("OPERATION_NOT_SUPPORTED", `Cannot call non-function; the value is ${typeName(callee)}`);
}

/** The state of one runtime that the engine works on. */
export class Machine implements Vm {
  readonly tasks: Scheduler;
  depth = 0;
  /** The main program's globals. */
  readonly globals = new Map<string, Global>();
  /** Those of every file. */
  readonly allGlobals = [this.globals];
  readonly structTypes = new Map<string, StructType>();

  /** Whether the host holds values, which a census cannot see. */
  hasUnseenRoots = false;
  /** For testing the ownership analysis: every change is then made on a copy, as the language says. */
  sharesEverything = false;
  /** The frames at the bottom of JavaScript's stack, and what native code is holding. */
  readonly otherRoots = new Roots(() => this.tasks.current);
  /** How many stretches of JavaScript's stack may have calls on them. A census can see only frames. */
  unseenFrames = 0;
  /** Whether calls turn into frames before any native code that could call back. It costs, so it waits for a need. */
  showsFrames = false;
  /** Native calls in progress that cannot be put aside. Their JavaScript variables may hold values that no root does. */
  private nativeCalls = 0;
  private deferred: (() => void)[] = [];
  private readonly states = new Map<unknown, RuntimeState>();

  constructor(
    readonly host: Host,
    readonly permissions: Permissions,
    readonly meter: Meter,
    private readonly census: Census,
  ) {
    this.tasks = new Scheduler(this);
  }

  /** Every way into script code from outside goes through here, or is a job's turn. */
  enter<Result>(work: () => Result): Result {
    const { tasks } = this;
    return tasks.current ? tasks.within(tasks.current, work) : tasks.apart(work);
  }

  call(callee: Value, args: Value[]): Value {
    const { depth } = this;
    if (this.nativeCalls === 0) this.tasks.comeToRest();
    this.nativeCalls++;
    try {
      return callable(callee).invoke(this, args);
    } finally {
      this.nativeCalls--;
      this.depth = depth;
    }
  }

  attempt(callee: Value, args: Value[]): Attempt {
    const attempt = callable(callee).attempt(this, args);
    return attempt instanceof Unfinished ? new Unfinished(this.rooted(args, attempt.steps)) : attempt;
  }

  *callSteps(callee: Value, args: Value[]): Steps {
    const steps = callable(callee).steps(this, args);
    return steps ? yield* steps : this.call(callee, args);
  }

  write(stream: "stdout" | "stderr", text: string): void {
    if (this.meter.limits.maxOutputBytes < Infinity) this.meter.output(utf8Length(text));
    this.host.write(stream, text);
  }

  *rooted<Awaited>(
    roots: unknown[],
    work: Generator<Awaited, Value, Value>,
  ): Generator<Awaited, Value, Value> {
    this.otherRoots.add(roots);
    try {
      return yield* work;
    } finally {
      this.otherRoots.delete(roots);
    }
  }

  state<State extends RuntimeState>(create: (vm: Vm) => State): State {
    if (!this.states.has(create)) this.states.set(create, create(this));
    return this.states.get(create) as State;
  }

  structType(name: string): StructType {
    const type = this.structTypes.get(name) ?? new StructType(name);
    // Modules can invent names without end.
    if (this.structTypes.size < MAX_STRUCT_TYPES) this.structTypes.set(name, type);
    return type;
  }

  global(name: string): Value | undefined {
    return this.globals.get(name)?.cell.read();
  }

  /** Running code calls this when its slice of fuel is used up. It tells whether a safe point is due. */
  nextSlice(): boolean {
    this.meter.allocate(0);
    this.meter.refill();
    return this.isSafePointDue;
  }

  get isSafePointDue(): boolean {
    return this.meter.censusDue || this.mustPause || (this.deferred.length > 0 && this.seesEverything);
  }

  /** Whether the script has been busy for a whole turn, and is where it can be put aside. */
  get mustPause(): boolean {
    return this.meter.isTurnOver && this.nativeCalls === 0 && this.unseenFrames <= 1 && this.tasks.canPause;
  }

  /** The interpreter calls this between steps, once the calls of its own stretch of the stack are frames. */
  safePoint(): void {
    const { meter } = this;
    if (meter.censusDue) {
      const start = performance.now();
      this.showsFrames ||= this.unseenFrames > 1;
      meter.measured(this.measure(this.tasks.current, meter.maxBytes), performance.now() - start);
    }
    if (this.seesEverything) for (const work of this.deferred.splice(0)) work();
  }

  /** The size of the script's data. For a job, it leaves out what only other jobs in progress hold. */
  measure(job?: Job, ceiling = Infinity): number {
    return this.tasks.bytes(job) + this.census(this.roots(job), ceiling);
  }

  atSafePoint(work: () => void): void {
    if (this.hasUnseenRoots || this.deferred.includes(work)) return;
    this.deferred.push(work);
  }

  reachable(visit: (value: Opaque) => void): boolean {
    if (this.seesEverything) this.census(this.roots(), Infinity, visit);
    return this.seesEverything;
  }

  private get seesEverything(): boolean {
    return !this.hasUnseenRoots && this.nativeCalls === 0 && this.unseenFrames <= 1 && this.tasks.isAlone;
  }

  private roots(job?: Job): unknown[] {
    const roots = this.otherRoots.seenBy(job);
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
        this.tasks.apart(() => state.dispose?.());
      } catch (thrown) {
        failures.push(thrown);
      }
    }
    this.states.clear();
    for (const globals of this.allGlobals) globals.clear();
    this.host.dispose();
    if (failures.length > 0) throw failures[0];
  }
}
