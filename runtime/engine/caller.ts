// Calls, for the interpreter and for optimised code. Undefined as a result means what `CallStack` says.
import { stackOverflow } from "../syntax/errors.js";
import { wrongArgumentCount } from "../values/arguments.js";
import type { Steps } from "../values/callable.js";
import { Future } from "../values/future.js";
import { Unfinished, type Attempt } from "../values/unfinished.js";
import type { Value } from "../values/value.js";
import type { CallStack } from "./call-stack.js";
import { findMethod } from "./dispatch.js";
import { Closure, Frame } from "./functions.js";
import { ScriptGenerator } from "./generator.js";
import { callable, type Machine } from "./machine.js";
import { kindOf } from "./profile.js";
import { awaiting } from "./scheduler.js";
import { END, failAskedTwice, type Sequence } from "./sequence.js";
import type { Tiers } from "./tiers.js";
import type { Unit } from "./unit.js";

export class Caller {
  /** `runNested` interprets frames on top of JavaScript's stack, from the innermost until the outermost returns. */
  constructor(
    private readonly vm: Machine,
    readonly stack: CallStack,
    private readonly tiers: Tiers,
    readonly runNested: (top: Frame, bottom: Frame) => Value | undefined,
  ) {}

  checkCount({ name, body }: Closure, args: readonly Value[]): void {
    const { arity, isMethod } = body.routine;
    const expected = arity - Number(isMethod);
    if (args.length !== arity) wrongArgumentCount(name, expected, expected, args.length - Number(isMethod));
  }

  frameFor(closure: Closure, depth: number, args: readonly Value[], caller?: Frame): Frame {
    if (depth > this.stack.maxDepth) throw stackOverflow();
    const frame = new Frame(closure, depth);
    const { arrivals } = closure.body.profile;
    for (let i = 0; i < args.length; i++) arrivals[i] |= kindOf((frame.slots[i] = args[i]));
    this.tiers.noteCall(closure.body, caller);
    return frame;
  }

  interpret(closure: Closure, depth: number, args: readonly Value[]): Value | undefined {
    const frame = this.frameFor(closure, depth, args);
    return this.runNested(frame, frame);
  }

  /** A function that has no optimised code gets a frame above the caller's. */
  callFromFrame(frame: Frame, callee: Value, args: Value[]): Value | undefined {
    const isInterpreted = callee instanceof Closure && callee.body.code === callee.body.runner.interpret;
    if (!isInterpreted || callee.body.arity !== args.length) return this.call(frame.depth, callee, args);
    return this.stack.continueAt(this.frameFor(callee, frame.depth + 1, args, frame));
  }

  /** `depth` is the caller's. It has pinned the arguments that it still needs. */
  call(depth: number, callee: Value, args: Value[]): Value | undefined {
    const { vm } = this;
    if (callee instanceof Closure && callee.body.arity >= 0) {
      this.checkCount(callee, args);
      return callee.body.code(callee, depth + 1, ...args);
    }
    vm.depth = depth;
    const steps = callable(callee).steps(vm, args);
    if (steps) return this.stack.suspend(vm.rooted(args, steps));
    if (vm.showsFrames) return this.runNative(depth, args, () => vm.attempt(callee, args));
    const attempt = vm.attempt(callee, args);
    return attempt instanceof Unfinished ? this.stack.suspend(attempt.steps) : attempt;
  }

  /** `args` start with the receiver. */
  callMethod(depth: number, unit: Unit, name: string, args: Value[]): Value | undefined {
    const { callee, takesReceiver } = findMethod(unit, args[0], name, args.length - 1);
    return this.call(depth, callee, takesReceiver ? args : args.slice(1));
  }

  /** For work that may call the script back, and that holds `held` meanwhile. */
  runNative(depth: number, held: Value[], work: () => Attempt): Value | undefined {
    const { vm } = this;
    vm.depth = depth;
    const attempt = vm.showsFrames ? new Unfinished(atOnce(work)) : work();
    return attempt instanceof Unfinished ? this.stack.suspend(vm.rooted(held, attempt.steps)) : attempt;
  }

  await(value: Value): Value | undefined {
    if (!(value instanceof Future)) return value;
    return value.settled ? value.outcome() : this.stack.suspend(this.vm.rooted([value], awaiting(value)));
  }

  /** The sequence's next value, or END. */
  next(depth: number, sequence: Sequence): Value | undefined {
    if (sequence instanceof ScriptGenerator) return this.resume(depth, sequence.frame);
    return this.runNative(depth, [sequence], sequence.pull);
  }

  /** Runs a generator's frame up to its next value. */
  resume(depth: number, frame: Frame): Value | undefined {
    const { stack } = this;
    if (frame.pc < 0) return END;
    if (frame.isAsked) failAskedTwice();
    if (depth >= stack.maxDepth) throw stackOverflow();
    frame.isAsked = true;
    frame.depth = depth + 1;
    const code = depth < stack.ceiling ? frame.body.entries[frame.pc] : undefined;
    frame.resumesAt = code ? -1 : frame.pc;
    const value = code ? code(frame, depth + 1) : stack.continueAt(frame);
    return value !== undefined ? value : this.runNested(stack.top as Frame, frame);
  }
}

function* atOnce(work: () => Attempt): Steps {
  const attempt = work();
  return attempt instanceof Unfinished ? yield* attempt.steps : attempt;
}
