import type { Job } from "../engine/job.js";
import type { Callable } from "../values/callable.js";
import type { Value } from "../values/value.js";
import type { Vm } from "../values/vm.js";

/** Which job gave each function to a host function. When the host calls it back, it runs as a part of that job. */
class Callbacks {
  private readonly lenders = new WeakMap<object, Job[]>();

  constructor(private readonly vm: Vm) {}

  lend(callee: Callable): void {
    const job = this.vm.tasks.current as Job;
    this.lenders.set(callee, [...this.inProgress(callee).filter((lender) => lender !== job), job]);
  }

  /** If several gave the host the same function, there is no telling for which it is called. */
  lenderOf(callee: Value): Job | undefined {
    const lenders = this.inProgress(callee);
    return lenders.length === 1 ? lenders[0] : undefined;
  }

  private inProgress(callee: Value): Job[] {
    return this.lenders.get(callee as object)?.filter(({ onEnd }) => onEnd) ?? [];
  }
}

export const callbacks = (vm: Vm): Callbacks => new Callbacks(vm);
