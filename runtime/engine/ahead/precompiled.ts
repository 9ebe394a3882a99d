// Where no code may be generated, the optimiser's text is only the key to a function that `scruff compile` wrote.
// A text that was not foreseen, as after an upgrade, finds none, and its steps stay in the interpreter.
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import { Op, type Routine } from "../../analysis/plan.js";
import type { Factory } from "../../values/generated-code.js";
import type { Caller } from "../caller.js";
import { Body, Closure, Frame, NO_CELLS, type DirectCode, type FrameCode } from "../functions.js";
import type { Machine } from "../machine.js";
import { RegionCompiler } from "../optimiser/region-compiler.js";
import type { Optimiser } from "../tiers.js";
import { foresee } from "./foresight.js";

/** Code that checks every limit runs under any. */
const EVERY_LIMIT = { counts: true, maxBytes: 0 };

export function keyOf(source: string): string {
  return bytesToHex(sha256(utf8ToBytes(source)));
}

/** Loops start here, and generators go on. */
function entriesOf({ code: { steps }, mode }: Routine): number[] {
  return Array.from(steps.keys()).filter(
    (pc) =>
      (steps[pc].op === Op.Tick && steps[pc].target >= 0) ||
      (mode === "generator" && (pc === 0 || steps[pc - 1].op === Op.Yield)),
  );
}

/** Gives the bodies of the functions that are written in it. */
function prepare({ routine, profile, unit, runner }: Body): Body[] {
  foresee(routine.code, routine.arity, profile);
  return routine.code.steps.flatMap(({ op, detail }, pc) =>
    op === Op.Closure ? [(profile.targets[pc] ??= new Body(detail as Routine, unit, runner)) as Body] : [],
  );
}

export class Precompiled implements Optimiser {
  private readonly compiler: RegionCompiler;

  constructor(vm: Machine, caller: Caller, find: (source: string) => Factory | undefined) {
    this.compiler = new RegionCompiler(vm, caller, { find, meter: EVERY_LIMIT, seesFrames: false });
  }

  compileFunction(body: Body): DirectCode | undefined {
    prepare(body);
    return this.compiler.compileFunction(body);
  }

  compileFrom(frame: Frame): FrameCode | undefined {
    if (!entriesOf(frame.body.routine).includes(frame.pc)) return undefined;
    prepare(frame.body);
    return this.compiler.compileFrom(frame);
  }

  /** Asks for all the code that the body, and those inside it, could ever be given. */
  compileAll(body: Body): void {
    if (body.arity >= 0 && body.routine.name !== undefined) this.compileFunction(body);
    for (const pc of entriesOf(body.routine))
      this.compileFrom(Object.assign(new Frame(new Closure(body, NO_CELLS), 0), { pc }));
    for (const inner of prepare(body)) this.compileAll(inner);
  }
}
