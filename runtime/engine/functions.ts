// A script's function, from its code in one runtime to a call in progress.
import { Liveness } from "../analysis/liveness.js";
import type { Ownership } from "../analysis/ownership/ownership.js";
import type { Routine } from "../analysis/plan.js";
import { Callable, type Steps } from "../values/callable.js";
import { inherit } from "../values/container.js";
import { WIDE_ZERO } from "../values/thaw.js";
import { toEnd, type Attempt } from "../values/unfinished.js";
import type { Value } from "../values/value.js";
import type { Vm } from "../values/vm.js";
import type { Cell } from "./cell.js";
import { Profile } from "./profile.js";
import type { Unit } from "./unit.js";

/** Undefined from either means that the work goes on in the frames that the `CallStack` has. */
export type DirectCode = (closure: Closure, depth: number, ...args: Value[]) => Value | undefined;
export type FrameCode = (frame: Frame, depth: number) => Value | undefined;

/** What runs closures. */
export interface Runner {
  /** The `DirectCode` of a function that has none of its own. */
  readonly interpret: DirectCode;
  attempt(closure: Closure, args: Value[]): Attempt;
  steps(closure: Closure, args: Value[]): Steps;
}

/** A routine in one runtime. */
export class Body {
  /** The number of arguments that `code` takes, or -1 for a function that has no such entry. */
  readonly arity: number;
  code: DirectCode;
  /** Optimised code that starts at a step, by the step. */
  readonly entries: (FrameCode | undefined)[] = [];
  /** Until it is known, every value that is kept is shared. Null if it cannot be known. */
  ownership: Ownership | null | undefined = undefined;
  /** Calls and turns of loops that followed much copying, as long as `ownership` is unknown. */
  costlyTurns = 0;
  copiedAtLastTurn = WIDE_ZERO;
  calls = WIDE_ZERO;
  loopCompiledAt = WIDE_ZERO;
  /** How often its optimised code has been thrown away. */
  setbacks = 0;
  private blanks: undefined[] | undefined = undefined;
  private madeProfile: Profile | undefined = undefined;

  constructor(
    readonly routine: Routine,
    readonly unit: Unit,
    readonly runner: Runner,
  ) {
    this.arity = routine.mode === "plain" ? routine.arity : -1;
    this.code = runner.interpret;
  }

  /** Whether a host should get a promise from it. */
  get mayWait(): boolean {
    return this.routine.mode === "async" || this.unit.linker.mayWait(this.routine);
  }

  /** Copying these is quicker than filling an array. */
  get blankSlots(): readonly undefined[] {
    return (this.blanks ??= [...new Array<undefined>(this.routine.code.slotCount)]);
  }

  get profile(): Profile {
    return (this.madeProfile ??= new Profile(this.routine.code));
  }
}

const bodies = new WeakMap<Unit, Map<Routine, Body>>();

/** The one body of a function that is written in the unit. */
export function bodyOf(routine: Routine, { unit, runner }: Body): Body {
  const known = bodies.get(unit) ?? new Map<Routine, Body>();
  if (!known.has(routine)) bodies.set(unit, known.set(routine, new Body(routine, unit, runner)));
  return known.get(routine) as Body;
}

/** A function, with the cells of the variables that it captured. */
export class Closure implements Callable {
  declare arity: number;
  declare code: undefined;

  constructor(
    readonly body: Body,
    readonly cells: readonly Cell[],
  ) {}

  get name(): string {
    return this.body.routine.name ?? "";
  }

  get isAsync(): boolean {
    return this.body.routine.mode === "async";
  }

  property(): undefined {
    return undefined;
  }

  invoke(vm: Vm, args: Value[]): Value {
    return toEnd(vm, this.attempt(vm, args));
  }

  attempt(_vm: Vm, args: Value[]): Attempt {
    return this.body.runner.attempt(this, args);
  }

  steps(_vm: Vm, args: Value[]): Steps | undefined {
    return this.body.arity >= 0 ? this.body.runner.steps(this, args) : undefined;
  }
}
inherit(Closure, Callable);
Closure.prototype.arity = -1;

export const NO_CELLS: readonly Cell[] = [];

/** A call that is being interpreted, or that has been put aside. */
export class Frame {
  readonly body: Body;
  readonly slots: (Value | Cell | undefined)[];
  /** The step that it is at, or -1 for a generator that has ended. */
  pc = 0;
  /** Where it comes back to after being put aside, which is where optimised code may take over again. */
  resumesAt = -1;
  caller: Frame | undefined = undefined;
  /** The arguments that it has pinned for the call that it is making. */
  pinned: Value[] | undefined = undefined;
  /** Whether it is a generator's, and has been asked for a value. */
  isAsked = false;

  constructor(
    readonly closure: Closure,
    public depth: number,
  ) {
    this.body = closure.body;
    this.slots = this.body.blankSlots.slice();
  }

  /** Visits what it holds, and lets go of the rest. A named variable counts until the call ends. */
  trace(visit: (held: unknown) => void): void {
    const { slots, body, pc } = this;
    const liveness = pc < 0 ? undefined : livenessOf(body);
    if (liveness) {
      const live = new Set(liveness.liveBefore(pc).map(({ slot }) => slot));
      for (const slot of body.routine.code.temporarySlots) if (!live.has(slot)) slots[slot] = undefined;
    }
    visit(this.closure);
    for (const held of slots) visit(held);
  }
}

const coldLiveness = new WeakMap<Routine, Liveness | undefined>();

function livenessOf({ ownership, routine }: Body): Liveness | undefined {
  if (ownership !== undefined) return ownership?.liveness;
  if (!coldLiveness.has(routine)) coldLiveness.set(routine, Liveness.of(routine.code));
  return coldLiveness.get(routine);
}
