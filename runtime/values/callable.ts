import type { Future } from "./future.js";
import type { Attempt } from "./unfinished.js";
import type { Value } from "./value.js";
import type { Vm } from "./vm.js";

/** Work that can pause: it yields each future that it waits for, and is resumed with the outcome. */
export type Steps = Generator<Future, Value, Value>;

/** A function's direct entry. `depth` counts the calls in progress, this one included. */
export type Code = (depth: number, ...args: Value[]) => Value;

/** Anything that a script can call. It borrows its arguments: it shares what it keeps, and changes none. */
export abstract class Callable {
  /** The number of arguments that `code` takes, or -1 when there is no direct entry. */
  arity = -1;
  code: Code | undefined;

  constructor(readonly name: string) {}

  /** Whether a call starts a task of its own, and gives a promise. */
  get isAsync(): boolean {
    return false;
  }

  /** Checks the arguments and runs to the end, blocking the thread if the function waits. */
  abstract invoke(vm: Vm, args: Value[]): Value;

  /** The same for a caller that can be put aside, where the function can be too. */
  attempt(vm: Vm, args: Value[]): Attempt {
    return vm.call(this, args);
  }

  /** What `f.name` reads: a module's constructor has its class's static methods. */
  property(_name: string): Value | undefined {
    return undefined;
  }

  /** For a caller that can pause: the call as steps, if this function may wait. */
  steps(_vm: Vm, _args: Value[]): Steps | undefined {
    return undefined;
  }
}
