// Runs plans step by step, notes what it sees, and hands hot code to the optimiser. Every operation here is the general
// one, so it also serves pages that forbid `eval`, and is the oracle that optimised code is tested against.
import { Op } from "../../analysis/plan.js";
import type { Steps } from "../../values/callable.js";
import { pin, share, unpin } from "../../values/container.js";
import { Unfinished, type Attempt } from "../../values/unfinished.js";
import type { Value } from "../../values/value.js";
import { apart } from "../apart.js";
import { CallStack } from "../call-stack.js";
import { Caller } from "../caller.js";
import type { Closure, DirectCode, Frame, Runner } from "../functions.js";
import { endGenerator, ScriptGenerator } from "../generator.js";
import type { Machine } from "../machine.js";
import { kindOf, Note } from "../profile.js";
import { PAUSE } from "../task.js";
import type { Tiers } from "../tiers.js";
import { CALLS, complete } from "./calls.js";
import { CONTROL } from "./control.js";
import { valueOf, WENT_ON, wentOn, type Operation } from "./operation.js";
import { PLAIN } from "./plain.js";

/** Each is a small function of its own, so that the engine has little to compile again when a new one is first used. */
const OPERATIONS = Object.assign([], PLAIN, CONTROL, CALLS) as Operation[];

/** Gives WENT_ON if there is no code for where the frame is. */
const runOptimised = apart((tiers: Tiers, frame: Frame): Value | undefined | typeof WENT_ON => {
  const code = tiers.codeFor(frame);
  return code ? code(frame, frame.depth) : WENT_ON;
});

const NO_ARGUMENTS: readonly Value[] = [];

/** The frames of one task, or of one call from native code, whose innermost is the array's one item. */
type Fiber = [Frame];

export class Interpreter implements Runner {
  readonly stack: CallStack;
  readonly caller: Caller;
  readonly interpret: DirectCode = (closure, depth, ...args) => this.caller.interpret(closure, depth, args);

  constructor(
    private readonly vm: Machine,
    readonly tiers: Tiers,
  ) {
    this.stack = new CallStack(vm.meter);
    this.caller = new Caller(vm, this.stack, tiers, (top, bottom) => this.run(top, bottom));
  }

  attempt(closure: Closure, args: Value[]): Attempt {
    const { vm, caller } = this;
    const { mode } = closure.body.routine;
    if (mode === "async") return vm.tasks.run(this.steps(closure, args));
    caller.checkCount(closure, args);
    if (mode === "generator") {
      const frame = caller.frameFor(closure, vm.depth, args.map(share));
      const resume = (): Value | undefined => caller.resume(vm.depth, frame);
      return new ScriptGenerator(frame, () => this.fromNative(resume, NO_ARGUMENTS));
    }
    return this.fromNative(() => closure.body.code(closure, vm.depth + 1, ...args), args);
  }

  steps(closure: Closure, args: Value[]): Steps {
    // A file's top level is not a call.
    const depth = this.vm.depth + (closure.body.routine.name === undefined ? 0 : 1);
    this.caller.checkCount(closure, args);
    const frame = this.caller.frameFor(closure, depth, args.map(share));
    frame.resumesAt = 0;
    return this.drive([frame], frame);
  }

  private fromNative(start: () => Value | undefined, lent: readonly Value[]): Attempt {
    const { vm, stack } = this;
    const { depth, unseenFrames } = vm;
    let result: Value | undefined;
    lent.forEach(pin);
    // These calls unwind with those beneath them, so they are of one stretch.
    vm.unseenFrames ||= 1;
    try {
      result = start();
    } finally {
      vm.unseenFrames = unseenFrames;
      vm.depth = depth;
    }
    if (result !== undefined) return (lent.forEach(unpin), result);
    // The caller's frames are about to gather in the same place.
    const { top, bottom, waiting } = stack;
    stack.waiting = undefined;
    const frames = this.drive([top as Frame], bottom as Frame);
    function* rest(): Steps {
      stack.waiting = waiting;
      const value = yield* frames;
      vm.depth = depth;
      lent.forEach(unpin);
      return value;
    }
    return new Unfinished(rest());
  }

  /** Runs frames at the bottom of JavaScript's stack, where they can wait and be measured. */
  private *drive(fiber: Fiber, bottom: Frame): Steps {
    const { vm, stack } = this;
    vm.otherRoots.add(fiber);
    try {
      for (;;) {
        const { base, ceiling } = stack;
        const { unseenFrames, depth } = vm;
        let value: Value | undefined;
        try {
          stack.rebase(fiber[0].depth);
          vm.unseenFrames++;
          value = this.run(fiber[0], bottom, fiber);
        } finally {
          stack.base = base;
          stack.ceiling = ceiling;
          stack.top = stack.bottom = undefined;
          vm.unseenFrames = unseenFrames;
          vm.depth = depth;
        }
        if (value !== undefined) return value;
        const steps = stack.waiting;
        stack.waiting = undefined;
        try {
          vm.depth = fiber[0].depth;
          if (steps) complete(fiber[0], yield* steps);
          else yield PAUSE;
        } catch (thrown) {
          stack.failure = { thrown };
        }
      }
    } finally {
      vm.otherRoots.delete(fiber);
      // Steps that have ended keep their variables for as long as their task is remembered.
      if (bottom.body.routine.mode !== "generator") bottom.slots.fill(undefined);
    }
  }

  /** Goes on until `bottom` returns. Without a fiber it is above other code, and unwinds when it has to. */
  private run(top: Frame, bottom: Frame, fiber?: Fiber): Value | undefined {
    const { vm, stack } = this;
    for (let frame = top; ;) {
      try {
        if (stack.failure) {
          const { thrown } = stack.failure;
          stack.failure = undefined;
          throw thrown;
        }
        if (fiber) {
          fiber[0] = frame;
          stack.isUnwinding = false;
          if (stack.waiting) return undefined;
          stack.rebase(frame.depth);
          if (vm.isSafePointDue) {
            vm.safePoint();
            if (vm.mustPause) return undefined;
          }
        } else if (stack.isUnwinding || frame.depth > stack.ceiling || vm.isSafePointDue) {
          stack.isUnwinding = true;
          stack.top = frame;
          stack.bottom = bottom;
          return undefined;
        }
        const value = this.advance(frame);
        if (value === undefined) {
          frame = stack.top as Frame;
        } else if (frame === bottom) {
          return value;
        } else {
          const callee = frame;
          frame = callee.caller as Frame;
          callee.caller = undefined;
          complete(frame, value, callee.closure);
        }
      } catch (thrown) {
        frame = this.findHandler(frame, bottom, thrown);
      }
    }
  }

  /** The frame that catches the error, made ready to go on. If there is none, the error is thrown on. */
  private findHandler(top: Frame, bottom: Frame, thrown: unknown): Frame {
    // JavaScript's own stack can overflow in the middle of unwinding.
    this.stack.isUnwinding = false;
    this.stack.waiting = undefined;
    for (let frame = top, error = thrown; ;) {
      const { unit, routine } = frame.body;
      const { steps } = routine.code;
      const { at, handler } = steps[frame.pc];
      try {
        if (handler >= 0) {
          const caught = unit.caught(error, at, routine);
          frame.pinned = undefined;
          frame.pc = handler;
          complete(frame, caught);
          return frame;
        }
      } catch (fatal) {
        error = fatal;
      }
      error = unit.trace(error, at, routine);
      if (routine.mode === "generator") endGenerator(frame);
      if (frame === bottom) throw error;
      [frame.caller, frame] = [undefined, frame.caller as Frame];
    }
  }

  /** Runs one frame until it returns or yields a value, or until the `CallStack` says where to go on. */
  private advance(frame: Frame): Value | undefined {
    const { body, slots } = frame;
    const { steps } = body.routine.code;
    const { operands, outcomes } = body.profile;
    // Optimised code that has just left off here would only do so again.
    for (let isFirst = true; ; isFirst = false) {
      const { pc } = frame;
      const step = steps[pc];
      const { op, args, result } = step;
      if (pc === frame.resumesAt || (op === Op.Tick && step.target >= 0 && !isFirst)) {
        frame.resumesAt = -1;
        const given = runOptimised(this.tiers, frame);
        if (!wentOn(given)) return given;
      }
      const a = args.length > 0 ? valueOf(frame, args[0]) : null;
      const b = args.length > 1 ? valueOf(frame, args[1]) : null;
      operands[pc] |= kindOf(a) | (kindOf(b) << 16);
      outcomes[pc] |= Note.RAN;
      const outcome = OPERATIONS[op](frame, step, a, b, this.caller);
      if (wentOn(outcome)) continue;
      if (outcome === undefined || op === Op.Return || op === Op.Yield) return outcome as Value | undefined;
      outcomes[pc] |= kindOf(outcome as Value);
      if (result !== undefined) slots[result.slot] = outcome;
      frame.pc = pc + 1;
    }
  }
}
