// When a function is worth analysing, and when it is worth optimising.
import { analyseOwnership, type Ownership } from "../analysis/ownership/ownership.js";
import type { Routine } from "../analysis/plan.js";
import type { Body, DirectCode, Frame, FrameCode } from "./functions.js";
import { Kind, Note } from "./profile.js";

/** In calls and turns of loops. */
export interface Thresholds {
  readonly analyse: number;
  readonly optimise: number;
}

/** Each is about where the work has taken as long as the next tier's compiling will. */
export const THRESHOLDS: Thresholds = { analyse: 8, optimise: 50 };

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
  optimiser: Optimiser | undefined;

  constructor(private readonly thresholds: Thresholds) {}

  noteCall(body: Body): void {
    this.warm(body);
    if (body.arity < 0 || ++body.calls < this.thresholdFor(body) || body.code !== body.runner.interpret)
      return;
    body.calls = -Infinity;
    body.code = this.optimiser?.compileFunction(body) ?? body.code;
  }

  /** The frame is at the head of a loop, or back from being put aside. */
  codeFor(frame: Frame): FrameCode | undefined {
    const { body, pc } = frame;
    if (body.entries[pc]) return body.entries[pc];
    this.warm(body);
    const { heat } = body.profile;
    if (heat[pc] < 0 || ++heat[pc] < this.thresholdFor(body)) return undefined;
    const code = this.optimiser?.compileFrom(frame);
    heat[pc] = code ? 0 : -1;
    return (body.entries[pc] = code);
  }

  private warm(body: Body): void {
    if (body.ownership === undefined && ++body.warmth >= this.thresholds.analyse) ownershipOf(body);
  }

  /** Code that keeps meeting new things is watched for longer each time. */
  private thresholdFor({ setbacks }: Body): number {
    return Math.min(this.thresholds.optimise * (1 + setbacks), 2 ** 30);
  }
}
