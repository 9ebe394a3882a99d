import { routinesIn, type Plan, type Routine } from "./plan.js";

/**
 * The plain functions that await, or that call something by the name of a function that waits. A host gets a promise
 * from these. Going by name may include too many, and miss some, which then block the host's call.
 */
export class WaitingRoutines {
  /** Finding out lowers every function, so it waits until someone asks. */
  private readonly unread: Plan[] = [];
  private readonly routines = new WeakSet<Routine>();
  /** Starting with the methods of channels and servers. */
  readonly names = new Set(["receive", "listen", "start"]);

  constructor(private readonly isWaitingBuiltin: (name: string) => boolean) {}

  /** A file sees the names of those that were added before it. */
  add(plan: Plan): void {
    // A runtime that lives long must not keep all that it has run.
    if (this.unread.push(plan) > 256) this.read(this.unread.shift() as Plan);
  }

  has(routine: Routine): boolean {
    for (const plan of this.unread.splice(0)) this.read(plan);
    return this.routines.has(routine);
  }

  private read({ top }: Plan): void {
    const { names } = this;
    const routines = routinesIn(top).filter((routine) => routine !== top && routine.mode === "plain");
    const callers = new Map<string, Routine[]>();
    for (const routine of routines) {
      for (const name of routine.code.calledNames)
        if (!callers.get(name)?.push(routine)) callers.set(name, [routine]);
    }
    const add = (routine: Routine): void => {
      this.routines.add(routine);
      names.add((routine.name as string).replace(/^.*\./, ""));
    };
    for (const name of callers.keys()) if (this.isWaitingBuiltin(name)) names.add(name);
    routines.filter(({ code }) => code.waits).forEach(add);
    // A Set's iterator also visits what is added while it runs.
    for (const name of names) callers.get(name)?.forEach(add);
  }
}
