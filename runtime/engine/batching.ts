import { forEachStep, type Step } from "../analysis/plan.js";

/** A tight loop counts its own turns, and pays for this many at once. Both engines do, so fuel runs out alike. */
export const BATCH_TURNS = 1024;

const known = new WeakMap<readonly Step[], boolean>();

/** Whether a loop's body calls no function and holds no other loop. Charging each turn of it would slow it by half. */
export function isTight(body: readonly Step[]): boolean {
  if (known.has(body)) return known.get(body) as boolean;
  let tight = true;
  forEachStep(
    body,
    (step) => (tight &&= !("result" in step) && step.kind !== "loop" && step.kind !== "each"),
  );
  known.set(body, tight);
  return tight;
}
