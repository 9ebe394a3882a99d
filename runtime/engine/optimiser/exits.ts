// How optimised code leaves off: it hands over its variables, and the calls that it stood for go on as frames.
import type { Value } from "../../values/value.js";
import { float } from "../../values/numbers.js";
import { WIDE_ZERO } from "../../values/thaw.js";
import type { Caller } from "../caller.js";
import { Cell } from "../cell.js";
import { Frame, type Body, type Closure } from "../functions.js";
import { complete } from "../interpreter/calls.js";
import { kindOf } from "../profile.js";
import { apart } from "../apart.js";
import { boxLong } from "./longs.js";
import { EMPTY_CELL, type Operand } from "./operand.js";
import { PRIMING_EXIT } from "./priming.js";

const MAX_TURNS = 2 ** 16;
/** New code takes V8 tens of milliseconds, and an exit about this long. So rare ones are left to the interpreter. */
const EXIT_MS = 0.02;
const BEARABLE_LOSS = 0.05;
const MAX_SURPRISES = 2000;
/** V8 has spent nothing yet on code of this age. */
const YOUNG_MS = 3;

export interface Spill {
  readonly slot: number;
  readonly operand: Operand;
}

/** A call as it stands at an exit. An inlined one's closure comes before its variables. */
export interface Stand {
  readonly body: Body;
  readonly pc: number;
  readonly spills: readonly Spill[];
}

export interface Exit {
  /** Outermost first. */
  readonly stands: readonly Stand[];
  /** Whether the innermost step is under way. Its result then comes first, or undefined if its callee was put aside. */
  readonly isUnderWay: boolean;
  /** Whether it is no sign that the code counted on something false. */
  readonly isPlanned: boolean;
  /** Whether the same code is to be entered again at once. */
  readonly comesBack?: boolean;
}

/** A closure for code that starts at a call, and a frame for code that starts from one. */
type Origin = Closure | Frame;

function unspill(frame: Frame, spills: readonly Spill[], values: Value[]): void {
  for (const {
    slot,
    operand: { type, constant, code },
  } of spills) {
    if (code === EMPTY_CELL) {
      frame.slots[slot] = new Cell();
      continue;
    }
    const value = constant !== undefined ? constant : (values.pop() as Value);
    if (constant !== undefined) frame.slots[slot] = value;
    else if (type === "long") frame.slots[slot] = boxLong(values.pop() as number, value as number);
    else
      frame.slots[slot] =
        type === "float" || (type === "number" && values.pop()) ? float(value as number) : value;
  }
}

/** The ways out of one piece of optimised code. */
export class Exits {
  /** Each is known to the code by its index. It counts exits downwards from -1. */
  readonly exits: Exit[] = [];
  readonly places: (readonly Stand[])[] = [];
  /** For each handler of the outermost call, by its step. */
  readonly handlers = new Map<number, readonly Spill[]>();
  private revision = WIDE_ZERO;
  private isDiscarded = false;
  private turns = 0;
  private readonly madeAt = performance.now();
  /** The time that recent exits have cost beyond what is bearable, when the last was, and how many there have been. */
  private lostMs = WIDE_ZERO;
  private leftAt = WIDE_ZERO;
  private surprises = 0;

  /** `discard` stops the code from being entered again. */
  constructor(
    private readonly caller: Caller,
    private readonly bodies: readonly Body[],
    private readonly discard: () => void,
  ) {
    this.revision = this.currentRevision();
  }

  readonly leave = apart(
    (id: number, origin: Origin, depth: number, ...values: Value[]): Value | undefined => {
      if (id === PRIMING_EXIT) return undefined;
      const { stack } = this.caller;
      const { stands, isUnderWay, isPlanned, comesBack } = this.exits[~id];
      values.reverse();
      const result = isUnderWay ? values.pop() : undefined;
      const outermost = origin instanceof Frame ? origin : new Frame(origin, depth);
      let frame = outermost;
      stands.forEach(({ pc, spills }, level) => {
        if (level > 0) {
          const callee = new Frame(values.pop() as Closure, depth + level);
          callee.caller = frame;
          frame.resumesAt = isUnderWay && result === undefined ? frame.pc + 1 : -1;
          frame = callee;
        }
        frame.pc = pc;
        unspill(frame, spills, values);
      });
      if (isUnderWay && result === undefined) {
        stack.addCaller(frame);
      } else {
        if (result !== undefined) complete(frame, result);
        if (!isPlanned) this.reconsider();
        if (comesBack) {
          frame.resumesAt = frame.pc;
          this.turns = Math.min(this.turns * 1.25 + 1, MAX_TURNS) | 0;
        }
        stack.continueAt(frame);
      }
      stack.bottom = outermost;
      return origin === outermost ? undefined : this.caller.runNested(stack.top as Frame, outermost);
    },
  );

  /** How many turns of its loop the code takes before it leaves and comes back. */
  readonly turnsAtOnce = (): number => this.turns;

  /** The handler that an error at the place leads to, or -1. */
  readonly handlerAt = (place: number): number => {
    if (place < 0) return -1;
    const { body, pc } = this.places[place][0];
    return body.routine.code.steps[pc].handler;
  };

  /** `values` are those that the place's handler needs. */
  readonly fail = (
    thrown: unknown,
    place: number,
    origin: Origin,
    depth: number,
    ...values: Value[]
  ): Value | undefined => {
    // The interpreter had taken over, and has dealt with this call already.
    if (place < 0) throw thrown;
    const { stack } = this.caller;
    const stands = this.places[place];
    const handler = this.handlerAt(place);
    const isOver = handler < 0 && !(origin instanceof Frame);
    let error = thrown;
    for (let level = stands.length - 1; level >= (isOver ? 0 : 1); level--) {
      const {
        body: { unit, routine },
        pc,
      } = stands[level];
      error = unit.trace(error, routine.code.steps[pc].at, routine);
    }
    if (isOver) throw error;
    const frame = origin instanceof Frame ? origin : new Frame(origin, depth);
    frame.pc = stands[0].pc;
    unspill(frame, this.handlers.get(handler) ?? [], values.reverse());
    stack.failure = { thrown: error };
    return origin === frame ? stack.continueAt(frame) : this.caller.runNested(frame, frame);
  };

  /** For when the code cannot start with the values that it is given. */
  readonly refuseCall = (closure: Closure, depth: number, ...args: Value[]): Value | undefined => {
    if (depth < this.caller.stack.ceiling) this.reconsider();
    return this.caller.interpret(closure, depth, args);
  };

  readonly refuseFrame = (frame: Frame): undefined => {
    noteArrival(frame);
    this.reconsider();
    return this.caller.stack.continueAt(frame);
  };

  /** Compiling again is of use only if something new has been seen, and worth it only if that keeps happening. */
  private reconsider(): void {
    if (this.isDiscarded) return;
    const now = performance.now();
    this.lostMs = Math.max(0, this.lostMs - (now - this.leftAt) * BEARABLE_LOSS) + EXIT_MS;
    this.leftAt = now;
    const isYoung = now - this.madeAt < YOUNG_MS;
    if (!isYoung && this.lostMs < 8 * EXIT_MS && ++this.surprises < MAX_SURPRISES) return;
    this.lostMs = this.surprises = 0;
    if (this.currentRevision() === this.revision) return;
    this.isDiscarded = true;
    this.bodies[0].setbacks++;
    this.discard();
  }

  private currentRevision(): number {
    return this.bodies.reduce((total, { profile }) => total + profile.revision, 0);
  }
}

export function noteArrival({ body, pc, slots }: Frame): void {
  for (const { id, slot } of body.ownership?.liveness.liveBefore(pc) ?? [])
    body.profile.arrivals[id] |= kindOf(slots[slot] as Value);
}
