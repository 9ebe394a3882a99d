import type { Routine } from "../analysis/plan.js";
import { wrongArgumentCount } from "../values/arguments.js";
import { Callable, type Code, type Steps } from "../values/callable.js";
import { inherit, share } from "../values/container.js";
import type { Value } from "../values/value.js";
import type { Vm } from "../values/vm.js";
import type { Cell, Roots } from "./cell.js";
import type { Machine } from "./machine.js";
import { Sequence } from "./sequence.js";

/** The code of a function that can pause. It keeps its roots in an array of its own, off the machine's stack. */
export type Coroutine = (depth: number, roots: Roots, ...args: Value[]) => Steps;

/** A script's function, with the cells of the variables that it captured. */
export class Closure implements Callable {
  arity: number;
  code: Code | undefined;

  constructor(
    readonly routine: Routine,
    private readonly body: Code | Coroutine,
    readonly cells: readonly Cell[],
  ) {
    this.arity = routine.mode === "plain" ? routine.parameters.length : -1;
    this.code = routine.mode === "plain" ? (body as Code) : undefined;
  }

  get name(): string {
    return this.routine.name ?? "";
  }

  property(): undefined {
    return undefined;
  }

  invoke(vm: Vm, args: Value[]): Value {
    const { mode } = this.routine;
    if (mode === "waiting") return vm.tasks.block(this.begin(vm, args));
    if (mode !== "plain") args.forEach(share);
    if (mode === "async") return vm.tasks.run(this.begin(vm, args));
    this.checkCount(args);
    const { depth } = vm;
    if (mode === "generator") {
      const roots: Roots = [];
      return new Sequence((this.body as Coroutine)(depth + 1, roots, ...args), [this, roots, args]);
    }
    // An operator method that this one leads to counts from here.
    vm.depth = depth + 1;
    const result = (this.body as Code)(depth + 1, ...args);
    vm.depth = depth;
    return result;
  }

  steps(vm: Vm, args: Value[]): Steps | undefined {
    return this.routine.mode === "waiting" ? this.begin(vm, args) : undefined;
  }

  /** The body of an async or waiting function, not yet started. */
  begin(vm: Vm, args: Value[]): Steps {
    this.checkCount(args);
    const roots: Roots = [];
    // A file's top level is not a call.
    const steps = (this.body as Coroutine)(vm.depth + (this.routine.parent ? 1 : 0), roots, ...args);
    return (vm as Machine).tracksRoots ? (vm as Machine).rooted([this, roots, args], steps) : steps;
  }

  private checkCount(args: Value[]): void {
    const { parameters, isMethod } = this.routine;
    if (args.length === parameters.length) return;
    const expected = parameters.length - Number(isMethod);
    wrongArgumentCount(this.name, expected, expected, args.length - Number(isMethod));
  }
}
inherit(Closure, Callable);
