import type { Routine } from "../analysis/plan.js";
import type { Steps } from "../values/callable.js";
import { canGenerate } from "../values/generated-code.js";
import { Body, Closure, NO_CELLS } from "./functions.js";
import { Interpreter } from "./interpreter/interpreter.js";
import type { Machine } from "./machine.js";
import { RegionCompiler, type Observer } from "./optimiser/compile.js";
import { THRESHOLDS, Tiers, type Thresholds } from "./tiers.js";
import type { Unit } from "./unit.js";

export interface EngineOptions {
  readonly interpreted: boolean;
  /** For tests, which reach each tier at once or never, and for developers who want to see the passes. */
  readonly thresholds?: Thresholds;
  readonly observer?: Observer;
}

/** One runtime's interpreter and, where code may be generated, its optimiser. */
export class Engine {
  private readonly interpreter: Interpreter;

  constructor(vm: Machine, { interpreted, thresholds = THRESHOLDS, observer }: EngineOptions) {
    const tiers = new Tiers(thresholds);
    this.interpreter = new Interpreter(vm, tiers);
    if (!interpreted && canGenerate())
      tiers.optimiser = new RegionCompiler(vm, this.interpreter.caller, observer);
  }

  discardCode(): void {
    this.interpreter.tiers.discardCode();
  }

  /** Runs a file's top level. */
  start(unit: Unit, top: Routine): Steps {
    return this.interpreter.steps(new Closure(new Body(top, unit, this.interpreter), NO_CELLS), []);
  }
}
