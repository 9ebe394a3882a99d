import type { Vm } from "../../values/vm.js";

/** About how many turns of a script's loop take a millisecond. */
const FUEL_PER_MS = 100_000;

/**
 * Call before work in a package that cannot be interrupted, with the least time that it could take. The
 * run ends now if the work would pass its limit of time or fuel.
 */
export function foresee(milliseconds: number, { meter }: Vm): void {
  if (!meter.counts) return;
  meter.spend(Math.min(Math.ceil(milliseconds * FUEL_PER_MS), 2 ** 30));
  const now = performance.now();
  const { timeoutMs, cpuMs } = meter.limits;
  if (now + milliseconds > meter.deadline)
    meter.stop("TIME_LIMIT", `Stopped before work that would pass the time limit of ${timeoutMs} ms`);
  if (meter.budget.cpuMsAt(now) + milliseconds > cpuMs)
    meter.stop("TIME_LIMIT", `Stopped before work that would pass the CPU time limit of ${cpuMs} ms`);
}
