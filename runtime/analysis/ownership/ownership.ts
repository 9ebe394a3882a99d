// Decides where a collection moves to its next holder, and where it gains a second one. docs/architecture.md has the rules.
import { Liveness } from "../liveness.js";
import { isOperator, Op, Variable, type Routine, type Step } from "../plan.js";
import { borrows, keeps, mayRunCode, mayTake } from "./effects.js";
import { LastUses } from "./last-use.js";
import { mayBeSameRoot, mayOverlap, Places, type Place } from "./places.js";
import { wantingVariables, type MayGiveCollection } from "./wants.js";

/** A longer routine is not analysed, and neither are the arguments of a step that has more. */
const MAX_STEPS = 100_000;
const MAX_ARGUMENTS = 64;

export interface Handover {
  /** The value moves if no other place has any of these. Without them, it stays where it is too. */
  readonly holders: readonly Variable[] | undefined;
  /** Whether other code could change it in its place. */
  readonly isVolatile: boolean;
  /** Whether the one holder is the value itself: a parameter, which its caller may have pinned. */
  readonly checksPin?: boolean;
}

export interface Ownership {
  /** For each step: how each argument that it may keep comes to it. */
  readonly args: readonly (readonly (Handover | undefined)[])[];
  /** For a step that finds its result in a place, unless its variable goes on borrowing that. */
  readonly results: readonly (Handover | undefined)[];
  /** For each step, the variables to share if it runs other code, which could change what they have borrowed. */
  readonly exposed: readonly (readonly Variable[] | undefined)[];
  /** For each parameter, whether the routine never changes or moves its value, so that a caller need not pin it. */
  readonly onlyReads: readonly boolean[];
  /** With the holders counted as read. */
  readonly liveness: Liveness;
}

function isVolatile({ root }: Place): boolean {
  return !(root instanceof Variable) && (root.mutability === "mut" || (root.isGlobal && !!root.local));
}

export function analyseOwnership(
  routine: Routine,
  mayGiveCollection: MayGiveCollection,
): Ownership | undefined {
  const { code, arity } = routine;
  const { steps, variables } = code;
  const liveness = steps.length <= MAX_STEPS ? Liveness.of(code) : undefined;
  if (!liveness) return undefined;
  const places = new Places(code, arity, liveness);
  const wanting = wantingVariables(routine, places, mayGiveCollection);
  const onlyReads = variables
    .slice(0, arity)
    .map((parameter) => !wanting.has(parameter) && liveness.assignments[parameter.id].length === 0);
  const lastUses = new LastUses(steps, liveness, places);

  function handover(place: Place, pc: number, index?: number): Handover {
    const { root, path, holders, isRecent } = place;
    const step = steps[pc];
    const isParameter = root instanceof Variable && root.id >= 0 && root.id < arity;
    const isBorrowed =
      root instanceof Variable ? root.id < 0 || (isParameter && onlyReads[root.id]) : !isVolatile(place);
    // A later run could declare the name again, and must not then change what others have borrowed.
    const becomesConstant = step.op === Op.Save && step.cell?.isGlobal && step.cell.mutability !== "mut";
    const moves =
      !isBorrowed &&
      !becomesConstant &&
      isRecent &&
      step.args.length <= MAX_ARGUMENTS &&
      lastUses.isLastUse(place, pc, index);
    // The caller has pinned a parameter's value if it still needs it. A callee will see that for itself.
    const checksPin = isParameter && path.length === 0 && step.op !== Op.Call;
    return {
      holders: moves ? (checksPin ? [root as Variable] : holders) : undefined,
      isVolatile: isVolatile(place),
      checksPin,
    };
  }

  /** A callee that is given a whole to keep may change the parts that it is given beside it. */
  function guardingParts({ args }: Step, handovers: (Handover | undefined)[]): (Handover | undefined)[] {
    const moved = args.filter((_, i) => handovers[i]?.holders).map((arg) => places.of(arg));
    return handovers.map((given, i) => {
      if (!given || moved.length === 0) return given;
      const { root, path } = places.of(args[i]);
      const isPart = moved.some(
        (whole) =>
          mayBeSameRoot(root, whole.root) && whole.path.length < path.length && mayOverlap(whole.path, path),
      );
      return isPart ? { holders: undefined, isVolatile: true } : given;
    });
  }

  const results: (Handover | undefined)[] = [];
  const args = steps.map((step, pc) => {
    const { op, result } = step;
    if (borrows(step) && !places.isBorrower(result as Variable))
      results[pc] = handover(places.sourceOf(step), pc);
    if (op === Op.Move && places.isBorrower(result as Variable)) {
      // A loan is as good as a share, and a move is better than either if something wants the value.
      const source = places.sourceOf(step);
      if (source.path.length > 0 && !wanting.has(result as Variable)) return [];
      places.makeOwner(result as Variable);
      const moved = handover(source, pc, 0);
      if (
        moved.holders &&
        !(source.root instanceof Variable && source.root.id < arity && !wanting.has(result as Variable))
      )
        return [moved];
      places.makeBorrower(result as Variable, step);
      return [];
    }
    const handovers = step.args.map((arg, index): Handover | undefined => {
      if (arg.id < 0) return undefined;
      if (isOperator(op)) return { holders: undefined, isVolatile: isVolatile(places.of(arg)) };
      return keeps(step, index) || mayTake(step, index) ? handover(places.of(arg), pc, index) : undefined;
    });
    return op === Op.Call ? guardingParts(step, handovers) : handovers;
  });

  const exposed: Variable[][] = [];
  for (const variable of variables) {
    if (!places.isBorrower(variable) || !isVolatile(places.of(variable))) continue;
    liveness.forEachLiveStep(variable, (pc) => {
      if (mayRunCode(steps[pc]) && liveness.isLiveAcross(variable, pc)) (exposed[pc] ??= []).push(variable);
    });
  }

  let withHolders: Liveness | undefined;
  const holdersAt = (pc: number): Variable[] =>
    [results[pc], ...args[pc]].flatMap((given) => given?.holders ?? []);
  return {
    args,
    results,
    exposed,
    onlyReads,
    get liveness() {
      return (withHolders ??= Liveness.of(code, holdersAt) ?? liveness);
    },
  };
}
