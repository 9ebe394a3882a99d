// When a function is worth analysing, and when it is worth optimising.
import { analyseOwnership, type Ownership } from "../analysis/ownership/ownership.js";
import type { Routine } from "../analysis/plan.js";
import { copied } from "../values/meter.js";
import type { Body, DirectCode, Frame, FrameCode } from "./functions.js";
import { Kind, Note } from "./profile.js";

/** In calls and turns of loops. Only those that copy much count towards analysing, which optimising also does. */
export interface Thresholds {
  readonly analyse: number;
  readonly optimise: number;
}

/** Each is about where the work has taken as long as the next tier's compiling will. */
export const THRESHOLDS: Thresholds = { analyse: 16, optimise: 50 };

const LONG_TURN_MS = 2;
const STEPS_PER_THRESHOLD = 100;
const COSTLY_COPY_BYTES = 4096;

export interface Optimiser {
  /** Each gives undefined for code that is not worth having. */
  compileFunction(body: Body): DirectCode | undefined;
  compileFrom(frame: Frame): FrameCode | undefined;
}

/** It depends on the routine alone, so runtimes have it in common. */
const analysed = new WeakMap<Routine, Ownership | null>();

export function knownOwnership(routine: Routine): Ownership | null | undefined {
  return analysed.get(routine);
}

export function ownershipOf(body: Body): Ownership | null {
  const { routine, profile } = body;
  const mayGiveCollection = (pc: number): boolean =>
    !profile.has(pc, Note.RAN) || !profile.resultKinds(pc) || (profile.resultKinds(pc) & Kind.OBJECT) !== 0;
  if (!analysed.has(routine)) analysed.set(routine, analyseOwnership(routine, mayGiveCollection) ?? null);
  return (body.ownership = analysed.get(routine) as Ownership | null);
}

export class Tiers {
  /** Without one, everything is interpreted. */
  optimiser: Optimiser | undefined = undefined;
  /** An analysis that has used a profile would give other code than was precompiled. */
  analysesEarly = true;
  private optimised: WeakRef<Body>[] = [];

  /** `mayOptimise` is asked whenever code has got hot. */
  constructor(
    private readonly thresholds: Thresholds,
    private readonly mayOptimise = (): boolean => true,
  ) {}

  noteCall(body: Body, caller?: Frame): void {
    this.warm(body);
    if (body.arity < 0 || body.code !== body.runner.interpret) return;
    if (!this.isHot(body, ++body.calls, body.entries.length > 0)) return;
    // A caller that is nearly as hot will inline the function, which then needs no code of its own.
    if (
      caller &&
      body.calls < 3 * this.thresholds.optimise &&
      body.entries.length === 0 &&
      this.isWarming(caller)
    )
      return;
    if (!this.mayOptimise()) return void (body.calls = 0);
    body.calls = -Infinity;
    body.code = this.optimiser?.compileFunction(body) ?? body.code;
    this.remember(body);
  }

  /** The frame is at the head of a loop, or back from being put aside. */
  codeFor(frame: Frame): FrameCode | undefined {
    const { body, pc } = frame;
    const { entries } = body;
    if (pc < entries.length && entries[pc]) return entries[pc];
    this.warm(body);
    const { heat } = body.profile;
    const end = Math.min(body.routine.code.steps[pc].target, entries.length);
    let hasHotLoop = false;
    for (let inner = pc; inner < end && !hasHotLoop; inner++) hasHotLoop = !!entries[inner];
    if (heat[pc] < 0 || !this.isHot(body, ++heat[pc], hasHotLoop)) return undefined;
    if (!this.mayOptimise()) return void (heat[pc] = 0);
    const code = this.optimiser?.compileFrom(frame);
    heat[pc] = code ? 0 : -1;
    body.loopCompiledAt = performance.now();
    this.remember(body);
    return code && (entries[pc] = code);
  }

  /** For when the meter starts to count something that the code so far leaves out. */
  discardCode(): void {
    for (const reference of this.optimised.splice(0)) {
      const body = reference.deref();
      if (!body) continue;
      body.code = body.runner.interpret;
      body.calls = body.entries.length = 0;
    }
  }

  private remember(body: Body): void {
    if (this.optimiser && this.optimised.push(new WeakRef(body)) % 1024 === 0)
      this.optimised = this.optimised.filter((reference) => reference.deref());
  }

  private warm(body: Body): void {
    if (body.ownership !== undefined || !this.analysesEarly) return;
    if (copied.bytes - body.copiedAtLastTurn >= COSTLY_COPY_BYTES) body.costlyTurns++;
    body.copiedAtLastTurn = copied.bytes;
    if (body.costlyTurns >= this.thresholds.analyse) ownershipOf(body);
  }

  /**
   * Code that keeps meeting new things is watched for longer each time. Code around a hot loop soon takes its place,
   * before the engine has spent much on that, unless its turns are so long that interpreting the rest is nothing.
   */
  private isHot(body: Body, heat: number, hasHotLoop: boolean): boolean {
    const { setbacks, loopCompiledAt, ownership, routine } = body;
    // Even for one small loop, the whole function is analysed.
    const analysis = ownership === undefined ? routine.code.steps.length / STEPS_PER_THRESHOLD : 0;
    const usual = this.thresholds.optimise * (1 + setbacks / 2 + Math.floor(analysis));
    if (!hasHotLoop) return heat >= usual;
    return (
      heat >= 20 * usual || (heat >= usual / 10 && performance.now() - loopCompiledAt < heat * LONG_TURN_MS)
    );
  }

  /** Whether the frame is in a loop, or a function, that is on its way to being optimised. */
  private isWarming({ body, pc }: Frame): boolean {
    const { heat } = body.profile;
    const enough = this.thresholds.optimise / 4;
    return (
      body.calls >= enough ||
      body.routine.code.steps.some(({ target }, at) => at < pc && target > pc && heat[at] >= enough)
    );
  }
}
