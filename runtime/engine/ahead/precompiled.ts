// Where no code may be generated, the optimiser's text is only the key to a function that `scruff compile` wrote.
// A text that was not foreseen, as after an upgrade, finds none, and its steps stay in the interpreter.
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import { isLoop, Op, routinesIn, type Plan, type Routine } from "../../analysis/plan.js";
import type { Factory } from "../../values/generated-code.js";
import type { Caller } from "../caller.js";
import {
  bodyOf,
  Closure,
  Frame,
  NO_CELLS,
  type Body,
  type DirectCode,
  type FrameCode,
} from "../functions.js";
import type { Machine } from "../machine.js";
import { RegionCompiler } from "../optimiser/region-compiler.js";
import { ownershipOf, type Optimiser } from "../tiers.js";
import type { Unit } from "../unit.js";
import { expectAnything } from "./caution.js";
import { Expectations } from "./expectations.js";
import { Inference } from "./inference.js";

/** Code that checks every limit runs under any. */
const EVERY_LIMIT = { counts: true, maxBytes: 0, turnEnd: Infinity };

export function keyOf(source: string): string {
  return bytesToHex(sha256(utf8ToBytes(source)));
}

/** Loops start here, and generators go on. */
function entriesOf({ code: { steps }, mode }: Routine): number[] {
  return Array.from(steps.keys()).filter(
    (pc) => isLoop(steps[pc]) || (mode === "generator" && (pc === 0 || steps[pc - 1].op === Op.Yield)),
  );
}

/** A larger file takes too long to think through at each start, and gets cautious code alone. */
const MAX_GUESSED_STEPS = 30_000;

const expectations = new WeakMap<Plan, Expectations | undefined>();

function expectationsFor({ plan, linker }: Unit): Expectations | undefined {
  if (!expectations.has(plan)) {
    const steps = routinesIn(plan.top).reduce((total, { code }) => total + code.steps.length, 0);
    const inference =
      steps <= MAX_GUESSED_STEPS ? new Inference(plan, (name) => linker.builtin(name)) : undefined;
    expectations.set(plan, inference && new Expectations(inference));
  }
  return expectations.get(plan);
}

/** Gives the body, and all that it may inline, the profiles from which their code was written. */
function prepare(body: Body, isCautious: boolean): void {
  const expected = expectationsFor(body.unit);
  const reached = new Set([body]);
  for (const other of reached) {
    const callees = expected?.write(other) ?? [];
    if (!expected) expectAnything(other);
    // The analysis reads the profile, and is made only once.
    ownershipOf(other);
    if (!isCautious) for (const callee of callees) reached.add(callee);
  }
  if (isCautious) expectAnything(body);
}

/** Each piece of code is written twice: for what was guessed, and for anything. The second takes over if the first keeps failing. */
export class Precompiled implements Optimiser {
  private readonly compiler: RegionCompiler;

  constructor(vm: Machine, caller: Caller, find: (source: string) => Factory | undefined) {
    this.compiler = new RegionCompiler(vm, caller, { find, meter: EVERY_LIMIT, seesFrames: false });
  }

  compileFunction(body: Body): DirectCode | undefined {
    return this.either(body, () => this.compiler.compileFunction(body));
  }

  compileFrom(frame: Frame): FrameCode | undefined {
    if (!entriesOf(frame.body.routine).includes(frame.pc)) return undefined;
    return this.either(frame.body, () => this.compiler.compileFrom(frame));
  }

  /** Asks for all the code that the file could ever be given. */
  compileAll(top: Body): void {
    for (const routine of routinesIn(top.routine)) {
      const body = routine === top.routine ? top : bodyOf(routine, top);
      if (body !== top && body.arity >= 0) this.compileFunction(body);
      for (const pc of entriesOf(routine))
        this.compileFrom(Object.assign(new Frame(new Closure(body, NO_CELLS), 0), { pc }));
    }
  }

  private either<Code>(body: Body, compile: () => Code | undefined): Code | undefined {
    const guessed = body.setbacks === 0 ? (prepare(body, false), compile()) : undefined;
    return guessed ?? (prepare(body, true), compile());
  }
}
