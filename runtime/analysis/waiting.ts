import type { Routine } from "./plan.js";

/**
 * Makes "waiting" every plain function that calls something by the name of a function that waits, so that
 * it pauses its task instead of blocking the thread. Going by name may include too many, which costs a
 * little speed, and miss some, which then block. Returns the names of all that wait.
 */
export function spreadWaiting(routines: readonly Routine[], waits: (name: string) => boolean): Set<string> {
  const callers = new Map<string, Routine[]>();
  for (const routine of routines) {
    for (const name of routine.calledNames) {
      if (callers.has(name)) callers.get(name)?.push(routine);
      else callers.set(name, [routine]);
    }
  }
  const ownName = (routine: Routine): string => routine.name?.replace(/^.*\./, "") ?? "";
  const names = new Set(Array.from(callers.keys()).filter(waits));
  for (const routine of routines) if (routine.mode === "waiting") names.add(ownName(routine));
  // A Set's iterator also visits what is added while it runs.
  for (const name of names) {
    for (const caller of callers.get(name) ?? []) {
      if (caller.mode !== "plain") continue;
      caller.mode = "waiting";
      names.add(ownName(caller));
    }
  }
  return names;
}
