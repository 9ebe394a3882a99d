import { analyse, exportedNames } from "../analysis/analyse.js";
import type { Plan, Surroundings } from "../analysis/plan.js";
import type { Closure } from "../engine/closure.js";
import { interpret } from "../engine/interpreter/activation.js";
import type { Mode } from "../engine/translator/emitter.js";
import { Translation } from "../engine/translator/translate.js";
import type { Unit } from "../engine/unit.js";
import { decodeSource } from "../syntax/decode.js";
import { ScriptError, toScriptError } from "../syntax/errors.js";
import { parse } from "../syntax/parser.js";
import type { Tree } from "../syntax/tree.js";
import { findBuiltin, loadWholeLibrary, mayBeUnloaded } from "./library.js";

/** A script that is run again and again in one runtime meets only a few different surroundings. */
const MAX_PLANS = 8;

/** A parsed file, with what has been compiled from it. It holds no runtime's state, so runtimes can share it. */
export class Script {
  readonly tree: Tree;
  readonly exports: readonly string[];
  private readonly plans = new Map<string, Plan>();
  private readonly translations = new WeakMap<Plan, Map<string, Translation>>();

  constructor(name: string, content: string | Uint8Array) {
    const source = decodeSource(name, content);
    try {
      this.tree = parse(source);
    } catch (thrown) {
      const error = toScriptError(thrown);
      throw error.kind === "STACK_OVERFLOW"
        ? new ScriptError("SYNTAX", "The program is nested too deeply").at(source, 0)
        : error;
    }
    this.exports = exportedNames(this.tree);
  }

  async plan(given: Omit<Surroundings, "builtin">): Promise<Plan> {
    const imported = this.tree.imports.map(({ module }) => given.exportsOf(module));
    const key = JSON.stringify([[...given.globals], imported, [...given.waitingNames], given.tests]);
    let plan = this.plans.get(key);
    if (plan) return plan;
    const surroundings = { ...given, builtin: findBuiltin };
    plan = analyse(this.tree, surroundings);
    if (Array.from(plan.libraryNames).some(mayBeUnloaded)) {
      await loadWholeLibrary();
      plan = analyse(this.tree, surroundings);
    }
    if (this.plans.size === MAX_PLANS) this.plans.clear();
    this.plans.set(key, plan);
    return plan;
  }

  /** The file's top level, as a function of one unit. */
  link(unit: Unit, interpreted: boolean): Closure {
    const { plan, vm } = unit;
    if (!vm.tracksRoots) vm.hasUnseenRoots = true;
    if (interpreted) return interpret(unit, plan.routines[0]);
    const mode: Mode = {
      counts: vm.meter.counts,
      limitsMemory: vm.meter.maxBytes < Infinity,
      tracksRoots: vm.tracksRoots,
    };
    const key = Object.values(mode).join();
    const known = this.translations.get(plan) ?? new Map<string, Translation>();
    const translation = known.get(key) ?? new Translation(plan, mode);
    this.translations.set(plan, known.set(key, translation));
    return translation.link(unit);
  }
}
