import type { Routine } from "../analysis/plan.js";
import type { Steps } from "../values/callable.js";
import { canGenerate, generateOnce, type Factory } from "../values/generated-code.js";
import { Body, Closure, NO_CELLS } from "./functions.js";
import { Interpreter } from "./interpreter/interpreter.js";
import type { Machine } from "./machine.js";
import type { Observer } from "./optimiser/region-compiler.js";
import { THRESHOLDS, Tiers, type Thresholds } from "./tiers.js";
import type { Unit } from "./unit.js";

export interface EngineOptions {
  readonly interpreted: boolean;
  /** Is asked whenever code has got hot, and can put off optimising it. */
  readonly mayOptimise?: () => boolean;
  /** For tests, which reach each tier at once or never, and for developers who want to see the passes. */
  readonly thresholds?: Thresholds;
  readonly observer?: Observer;
  /** For tests: it acts as if no code could be generated. */
  readonly onlyPrecompiled?: boolean;
}

/** What `scruff compile` wrote of a file's optimised code, by the hash of its text. */
export type PrecompiledFunctions = Readonly<Record<string, Factory | undefined>>;

/** Even an import that is done already takes longer than making a runtime. */
let loadedOptimiser: typeof import("./optimiser/region-compiler.js") | undefined;

/** One runtime's interpreter and, for a program that can get hot, its optimiser. */
export class Engine {
  readonly interpreter: Interpreter;
  private readonly precompiled = new Set<PrecompiledFunctions>();

  constructor(
    private readonly vm: Machine,
    private readonly options: EngineOptions,
  ) {
    this.interpreter = new Interpreter(vm, new Tiers(options.thresholds ?? THRESHOLDS, options.mayOptimise));
  }

  /** Loads what will run a file's hot code, which cannot be waited for once it is running. */
  async expectHotCode(functions?: PrecompiledFunctions): Promise<void> {
    const { vm, options, precompiled } = this;
    const { tiers, caller } = this.interpreter;
    if (options.interpreted) return;
    if (functions && (options.onlyPrecompiled || !canGenerate())) {
      const { Precompiled, keyOf } = await import("./ahead/precompiled.js");
      const find = (key: string): Factory | undefined =>
        Array.from(precompiled).find((all) => all[key])?.[key];
      precompiled.add(functions);
      tiers.optimiser = new Precompiled(vm, caller, (source) => find(keyOf(source)));
      tiers.analysesEarly = false;
    } else if (!tiers.optimiser && !options.onlyPrecompiled && canGenerate()) {
      const { RegionCompiler } = (loadedOptimiser ??= await import("./optimiser/region-compiler.js"));
      const { observer } = options;
      tiers.optimiser = new RegionCompiler(vm, caller, {
        find: generateOnce,
        meter: vm.meter,
        seesFrames: true,
        observer,
      });
    }
  }

  discardCode(): void {
    this.interpreter.tiers.discardCode();
  }

  /** Runs a file's top level. */
  start(unit: Unit, top: Routine): Steps {
    return this.interpreter.steps(new Closure(new Body(top, unit, this.interpreter), NO_CELLS), []);
  }
}
