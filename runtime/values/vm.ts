import type { Host } from "../host/host.js";
import type { Permissions } from "../host/permissions.js";
import type { Steps } from "./callable.js";
import type { Future } from "./future.js";
import type { Meter } from "./meter.js";
import type { Opaque } from "./opaque.js";
import type { StructType } from "./struct.js";
import type { Attempt } from "./unfinished.js";
import type { Value } from "./value.js";

/** The scheduler, as native functions see it. */
export interface Tasks {
  /** The run or call whose code is running. */
  readonly current: { readonly context: unknown } | undefined;
  /** Runs the steps up to their first wait now, and the rest as a task. Rejecting the future cancels it. */
  run(steps: Steps): Future;
  /** Calls a function as a task. If it returns a future, the task waits for that too. */
  start(callee: Value, args: Value[]): Future;
  /** A future that resolves to null after the time. Settling it sooner cancels the timer. */
  after(milliseconds: number): Future;
  /**
   * A future that something outside the script will settle; the run stays alive while it is awaited.
   * "host" promises that it is settled from `Host.block` too; "event-loop" needs JavaScript's loop to turn.
   */
  expect(source: "host" | "event-loop"): Future;
  /** A future that resolves to null if nothing else in the program can make progress. */
  unlessStalled(): Future;
  /** Runs the steps to their end on this stack, and other tasks while they wait. Prefer a `waiting` builtin. */
  block(steps: Steps): Value;
}

/** The running program, as native functions see it. */
export interface Vm {
  readonly host: Host;
  readonly permissions: Permissions;
  readonly meter: Meter;
  readonly tasks: Tasks;
  /** Calls in progress. A `Code` that may call back stores its own depth here first. */
  depth: number;

  call(callee: Value, args: Value[]): Value;
  /** The same call for a `calling` builtin. */
  attempt(callee: Value, args: Value[]): Attempt;
  /** The same call for a caller that can pause, as `yield* vm.callSteps(...)`. */
  callSteps(callee: Value, args: Value[]): Steps;
  /** Writes to standard output or error, within the output limit. */
  write(stream: "stdout" | "stderr", text: string): void;
  /** Counts `roots` as alive for as long as the work is unfinished. */
  rooted<Awaited>(roots: unknown[], work: Generator<Awaited, Value, Value>): Generator<Awaited, Value, Value>;
  /** This runtime's own instance of some state, made on first use. `create` is also its key. */
  state<T extends RuntimeState>(create: (vm: Vm) => T): T;
  /** Runs `work` at the next point where `reachable` can be sure of its answer. */
  atSafePoint(work: () => void): void;
  /** Visits every opaque value that the script can still reach. False means that it cannot tell. */
  reachable(visit: (value: Opaque) => void): boolean;
  structType(name: string): StructType;
  /** A global of the main program. */
  global(name: string): Value | undefined;
}

export type RuntimeState = object & {
  /** Visits the script values that the state keeps, for the memory limit. */
  trace?(visit: (value: Value | undefined) => void): void;
  /** Releases files, sockets and the like when the runtime is disposed. */
  dispose?(): void;
};
