import { exportedNames } from "../syntax/file-bindings.js";
import { lowerFile } from "../analysis/lowering/file.js";
import type { Plan, Surroundings } from "../analysis/plan.js";
import type { PrecompiledFunctions } from "../engine/engine.js";
import type { CompiledModule } from "../native/compiled-module.js";
import { decodeSource } from "../syntax/decode.js";
import { ScriptError, toScriptError } from "../syntax/errors.js";
import { parse } from "../syntax/parser.js";
import type { Source } from "../syntax/source.js";
import type { Tree } from "../syntax/tree.js";
import { findBuiltin, loadPart, missingParts } from "./library.js";

/** A script that is run again and again in one runtime meets only a few different surroundings. */
const MAX_PLANS = 8;

/** A parsed file, with the plans that have been made of it. It holds no runtime's state, so runtimes can share it. */
export class Script {
  readonly tree: Tree;
  readonly exports: readonly string[];
  /** What its imports lead to, if `scruff compile` found that out ahead of time. */
  readonly linked = new Map<string, Script | CompiledModule>();
  /** Its optimised code, if `scruff compile` wrote that too. */
  functions: PrecompiledFunctions | undefined;
  private readonly plans = new Map<string, Plan>();

  constructor(name: string, content: string | Uint8Array, read: (source: Source) => Tree = parse) {
    const source = decodeSource(name, content);
    try {
      this.tree = read(source);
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
    const key = JSON.stringify([[...given.globals], imported, given.tests, given.showsGlobals]);
    let plan = this.plans.get(key);
    if (plan) return plan;
    for (const part of missingParts(this.tree.names)) await loadPart(part);
    plan = lowerFile(this.tree, { ...given, builtin: findBuiltin });
    if (this.plans.size === MAX_PLANS) this.plans.clear();
    this.plans.set(key, plan);
    return plan;
  }
}
