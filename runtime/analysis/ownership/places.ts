// A variable either owns its value or borrows it from a place: a variable or a cell, and a path into that.
import type { Liveness } from "../liveness.js";
import { Op, Variable, type CellName, type Code, type Link, type Step } from "../plan.js";
import { borrows, linkOf } from "./effects.js";

const MAX_DEPTH = 16;

export interface Place {
  readonly root: Variable | CellName;
  readonly path: readonly Link[];
  /** The variables that hold the collections along the path. */
  readonly holders: readonly Variable[];
  /** Whether the path's keys still have the values that they had when it was followed. */
  readonly isRecent: boolean;
}

/** Two cells of one name may be the same global. */
export function mayBeSameRoot(a: Place["root"], b: Place["root"] | undefined): boolean {
  return a instanceof Variable || b instanceof Variable ? a === b : a.name === b?.name;
}

function areDifferent({ key: { value: a } }: Link, { key: { value: b } }: Link): boolean {
  const isExact = (key: unknown): boolean => typeof key === "string" || (typeof key === "number" && key >= 0);
  return isExact(a) && isExact(b) && String(a) !== String(b);
}

/** Whether one of the paths may lead to the other's end, or through it. */
export function mayOverlap(a: readonly Link[], b: readonly Link[]): boolean {
  return a.every((link, i) => i >= b.length || !areDifferent(link, b[i]));
}

export function isSurelyPrefix(prefix: readonly Link[], path: readonly Link[]): boolean {
  const isSame = ({ access, key }: Link, other: Link | undefined): boolean =>
    !!other &&
    (access === other.access || typeof key.value === "string") &&
    (key === other.key || (key.id < 0 && key.value === other.key.value));
  return prefix.every((link, i) => isSame(link, path[i]));
}

/** Whether the prefix has `["name"]` where the path has `.name`, so that a struct would refuse it. */
export function indexesField(prefix: readonly Link[], path: readonly Link[]): boolean {
  return prefix.some(({ access }, i) => access === "index" && path[i].access === "field");
}

/** The variable or cell to which the step gives a new value, or whose value it is about to change. */
export function rootChangedBy({ op, cell, result }: Step): Place["root"] | undefined {
  return op === Op.Save || (op === Op.Own && cell) ? cell : result;
}

function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}

export class Places {
  /** For each variable that borrows, the step that assigns it. */
  private readonly loans = new Map<Variable, Step>();
  private readonly borrowers = new Map<Variable, Variable[]>();

  /** A variable borrows if it is assigned once, from a place that stays as it is while the variable is live. */
  constructor(
    { steps }: Code,
    arity: number,
    private readonly liveness: Liveness,
  ) {
    const changes = new Map<Variable | string, number[]>();
    const keyOf = (root: Place["root"]): Variable | string => (root instanceof Variable ? root : root.name);
    steps.forEach((step, pc) => {
      const root = rootChangedBy(step);
      if (root) append(changes, keyOf(root), pc);
    });
    const depths = new Map<Variable, number>();
    const isUnsetAtFirst = new Set(liveness.liveBefore(0));
    for (const step of steps) {
      const { result } = step;
      const isAlias = step.op === Op.Move && step.args[0].id >= 0;
      if (!result || !(isAlias || borrows(step)) || result.isPublished || isUnsetAtFirst.has(result))
        continue;
      if (liveness.assignments[result.id].length > 1 || result.id < arity) continue;
      const { root, path } = this.sourceOf(step);
      // A chain of loans of any length would take as long to follow.
      depths.set(result, 1 + (depths.get(step.args[0]) ?? 0));
      if ((depths.get(result) as number) % MAX_DEPTH === 0) continue;
      const isDisturbedBy = (pc: number): boolean =>
        liveness.isLiveAcross(result, pc) &&
        (steps[pc].op !== Op.Own || mayOverlap(steps[pc].detail as Link[], path));
      if (changes.get(keyOf(root))?.some(isDisturbedBy)) continue;
      this.loans.set(result, step);
      if (step.op !== Op.Load) append(this.borrowers, step.args[0], result);
    }
  }

  isBorrower(variable: Variable): boolean {
    return this.loans.has(variable);
  }

  makeOwner(variable: Variable): void {
    this.loans.delete(variable);
  }

  makeBorrower(variable: Variable, step: Step): void {
    this.loans.set(variable, step);
  }

  of(variable: Variable): Place {
    const step = this.loans.get(variable);
    if (!step) return { root: variable, path: [], holders: [], isRecent: true };
    const place = this.sourceOf(step);
    // A named variable, or a loop's item, can outlast the values of the keys that led to it.
    const outlasts = (variable.name !== "" || step.op === Op.Next) && place.path.length > 0;
    return outlasts ? { ...place, isRecent: false } : place;
  }

  /** Where a step that moves or borrows finds its result. */
  sourceOf(step: Step): Place {
    if (step.op === Op.Load) return { root: step.cell as CellName, path: [], holders: [], isRecent: true };
    const source = this.of(step.args[0]);
    const link = linkOf(step);
    return link
      ? { ...source, path: [...source.path, link], holders: [...source.holders, step.args[0]] }
      : source;
  }

  /** Whether the variable, or one that borrows from it, is live before the step. */
  isInUse(variable: Variable, pc: number): boolean {
    if (variable.id < 0) return false;
    if (this.liveness.isLiveBefore(variable, pc)) return true;
    return !!this.borrowers.get(variable)?.some((other) => this.loans.has(other) && this.isInUse(other, pc));
  }
}
