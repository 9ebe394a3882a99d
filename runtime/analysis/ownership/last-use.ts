// Whether a value can be moved out of its place: nothing may read it there again, also after an error.
import type { Builtin } from "../../values/builtin.js";
import type { Liveness } from "../liveness.js";
import { fallsThrough, isCall, jumpOf, Op, Variable, type Link, type Step } from "../plan.js";
import { borrows, glances, guardsParts, mayCommit, mayFail, mayRunCode } from "./effects.js";
import {
  indexesField,
  isSurelyPrefix,
  mayBeSameRoot,
  mayOverlap,
  rootChangedBy,
  type Place,
  type Places,
} from "./places.js";

/** A search that has not ended after this many steps gives up. */
const MAX_STEPS = 400;
const MAKE_PAIRS = new Set(["pop", "remove_at", "queue_dequeue", "stack_pop"]);

/** What has happened on the way to a step: bits for a change that may show, and for a key that was assigned. */
const COMMITTED = 1;
const REKEYED = 2;

export class LastUses {
  constructor(
    private readonly steps: readonly Step[],
    private readonly liveness: Liveness,
    private readonly places: Places,
  ) {}

  /** The step at `start` takes the value: as that argument, or else as its result. */
  isLastUse(place: Place, start: number, index?: number): boolean {
    const { steps } = this;
    const { root } = place;
    const isCell = !(root instanceof Variable);
    /** Whether its value can be seen once the function has ended. */
    const lasts = isCell || root.isPublished;
    const pending = [4 * start];
    const seen = new Set<number>();
    const goTo = (pc: number, state: number): void => {
      if (pc >= 0 && !seen.has(4 * pc + state)) pending.push((seen.add(4 * pc + state), 4 * pc + state));
    };
    for (let isStart = true; pending.length > 0; isStart = false) {
      const entry = pending.pop() as number;
      const pc = entry >> 2;
      const step = steps[pc];
      let state = entry & 3;
      if (!lasts && !isStart && !this.places.isInUse(root as Variable, pc)) continue;
      if (seen.size > MAX_STEPS) return false;
      if (step.op === Op.Own && mayBeSameRoot(root, rootChangedBy(step))) {
        const written = step.detail as Link[];
        if (rootChangedBy(step) === root && !(state & REKEYED) && isSurelyPrefix(written, place.path)) {
          if (!indexesField(written, place.path)) continue;
          if (lasts) return false;
          goTo(step.handler, state);
          continue;
        }
        if (written.length > place.path.length && mayOverlap(written, place.path)) return false;
      } else if (
        !(isStart && index === undefined) &&
        this.observes(step, place, isStart ? index : undefined)
      ) {
        return false;
      }
      if (lasts && (isCall(step.op) || step.op === Op.Return || (isCell && mayRunCode(step)))) return false;
      // Any other step fails before it has done anything, and so the first fails before it has taken anything.
      if (isCall(step.op) || (!isStart && mayFail(step, steps[pc - 1] ?? step) && !this.readsPair(step))) {
        if (step.handler < 0 && lasts && state & COMMITTED) return false;
        goTo(step.handler, state);
      }
      if (step.op !== Op.Own && rootChangedBy(step) === root && step.op !== Op.Next) continue;
      if (mayCommit(step)) state |= COMMITTED;
      if (place.path.some(({ key }) => key === step.result)) state |= REKEYED;
      goTo(jumpOf(step), state);
      if (fallsThrough(step)) goTo(pc + 1, state);
    }
    return true;
  }

  private observes(step: Step, { root, path }: Place, exceptIndex: number | undefined): boolean {
    const { places } = this;
    const reaches = (other: Place, isGlance: boolean): boolean =>
      mayBeSameRoot(root, other.root) &&
      mayOverlap(other.path, path) &&
      !(isGlance && other.path.length < path.length);
    const isProjection = borrows(step) && step.op !== Op.Iterate;
    if (isProjection && reaches(places.sourceOf(step), places.isBorrower(step.result as Variable)))
      return true;
    // The holders that a change goes through are accounted for at its `Own`.
    const skipsFirst = isProjection || step.op === Op.Reach || step.op === Op.Put;
    return step.args.some(
      (arg, i) =>
        arg.id >= 0 &&
        i !== exceptIndex &&
        !(i === 0 && skipsFirst) &&
        !(exceptIndex !== undefined && guardsParts(step) && places.of(arg).path.length > path.length) &&
        reaches(places.of(arg), i === 0 && glances(step)),
    );
  }

  /** Whether it takes an item of what `pop` or its like has returned, which cannot fail. */
  private readsPair({ op, access, args }: Step): boolean {
    if (op !== Op.Get || (access !== "item" && access !== "index") || args[0].id < 0) return false;
    const assignments = this.liveness.assignments[args[0].id];
    if (assignments.length !== 1 || this.liveness.isLiveBefore(args[0], 0)) return false;
    const source = this.steps[assignments[0]];
    const isPair = source.op === Op.Builtin && MAKE_PAIRS.has((source.detail as Builtin).name);
    return isPair && (args[1].value === 0 || args[1].value === 1);
  }
}
