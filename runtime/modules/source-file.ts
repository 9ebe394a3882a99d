import type { Plan, Routine } from "../analysis/plan.js";
import type { Global } from "../engine/cell.js";
import type { Engine } from "../engine/engine.js";
import type { Machine } from "../engine/machine.js";
import { Unit, type Linker } from "../engine/unit.js";
import { ScriptError } from "../syntax/errors.js";
import { suggest } from "../syntax/suggest.js";
import { withoutExport, type Import } from "../syntax/tree.js";
import { Callable, type Steps } from "../values/callable.js";
import { Future } from "../values/future.js";
import { Namespace } from "../values/namespace.js";
import type { Value } from "../values/value.js";
import { builtinNames, findBuiltin } from "./library.js";
import type { Script } from "./script.js";
import type { Origin } from "./search.js";

/** What an import leads to. A failure waits until the import runs, where `try` can catch it. */
export type Target = SourceFile | ScriptError | (() => Namespace);

/** The modules whose imports are in progress, outermost first, each with the run or call that is running it. */
export type ImportChain = {
  readonly file: SourceFile;
  readonly job: unknown;
  readonly ended: Future;
  awaits?: SourceFile;
}[];

/** A Ruff file in one runtime: what its imports lead to, and its exports once it has run. */
export class SourceFile implements Linker {
  readonly targets = new Map<string, Target>();
  /** What the host offers this file, by name. */
  readonly natives = new Map<string, Value>();
  plan: Plan | undefined;
  namespace: Namespace | undefined;

  constructor(
    readonly name: string,
    readonly script: Script,
    readonly origin: Origin,
    private readonly setting: {
      vm: Machine;
      engine: Engine;
      mayWait(routine: Routine): boolean;
      chain: ImportChain;
      natives: ReadonlyMap<string, Value>;
    },
  ) {}

  builtin = findBuiltin;

  builtinNames(): Iterable<string> {
    return [...builtinNames(), ...this.natives.keys(), ...this.setting.natives.keys()];
  }

  native(name: string): Value | undefined {
    return this.natives.has(name) ? this.natives.get(name) : this.setting.natives.get(name);
  }

  mayWait(routine: Routine): boolean {
    return this.setting.mayWait(routine);
  }

  /** Refuses an `extern` that the host does not provide as it is declared. */
  checkExterns(): void {
    const { externs, source, body } = this.script.tree;
    const declared = body.map(withoutExport).flatMap((statement) => {
      if (statement.kind === "function-declaration") return [statement.value.name];
      if (statement.kind === "declare" && statement.pattern.kind === "name") return [statement.pattern.name];
      return statement.kind === "extern" ? [statement.name] : [];
    });
    for (const { name, isFunction, at } of externs) {
      const value = this.native(name);
      if (value === undefined) {
        const hint =
          suggest(name, [...this.natives.keys(), ...this.setting.natives.keys()]) ??
          `The host provides it with withNative("${name}", ...).`;
        throw new ScriptError("LOOKUP_FAILED", `The native '${name}' is not registered`, { hint }).at(
          source,
          at,
        );
      }
      const conflict =
        declared.indexOf(name) !== declared.lastIndexOf(name)
          ? "the file declares that name twice"
          : isFunction && !(value instanceof Callable)
            ? "it is declared as a function, but the host registered a value"
            : undefined;
      if (conflict)
        throw new ScriptError("IMPORT_CONFLICT", `The native '${name}' conflicts: ${conflict}`).at(
          source,
          at,
        );
    }
  }

  /** Runs the top level with the given globals. */
  start(globals: Map<string, Global>): { unit: Unit; steps: Steps } {
    const { vm, engine } = this.setting;
    const unit = new Unit(vm, this.plan as Plan, globals, this);
    return { unit, steps: engine.start(unit, unit.plan.top) };
  }

  *import({ module }: Pick<Import, "module">): Steps {
    const target = this.targets.get(module) as Target;
    // The same import may fail twice.
    if (target instanceof ScriptError) throw target.again();
    return target instanceof SourceFile ? (target.namespace ?? (yield* target.evaluate())) : target();
  }

  /** Follows the imports in progress from this file, through every call that waits for another's. */
  private refuseCycle(job: unknown): void {
    const { chain } = this.setting;
    const names: string[] = [];
    for (let at = chain.findIndex(({ file }) => file === this); at >= 0;) {
      const links = chain.slice(at).filter((link) => link.job === chain[at].job);
      names.push(...links.map(({ file }) => file.name));
      if (chain[at].job === job)
        throw new ScriptError(
          "IMPORT_CYCLE",
          `Circular import detected: ${[...names, this.name].join(" -> ")}`,
        );
      at = chain.findIndex(({ file }) => file === links.at(-1)?.awaits);
    }
  }

  private *evaluate(): Steps {
    const { vm, chain } = this.setting;
    const job = vm.tasks.current;
    for (let running; (running = chain.find(({ file }) => file === this));) {
      this.refuseCycle(job);
      // Another call is half way through the module. If that call fails, this one starts it again.
      const waiter = chain.findLast((link) => link.job === job);
      if (waiter) waiter.awaits = this;
      yield running.ended;
      if (waiter) waiter.awaits = undefined;
      if (this.namespace) return this.namespace;
    }
    const globals = new Map<string, Global>();
    const link = { file: this, job, ended: new Future() };
    vm.allGlobals.push(globals);
    chain.push(link);
    try {
      yield* this.start(globals).steps;
    } finally {
      chain.splice(chain.indexOf(link), 1);
      link.ended.resolve(null);
    }
    // A struct or enum is exported by name alone.
    const exports = this.script.exports.map(
      (name) => [name, globals.get(name)?.cell.read() ?? null] as const,
    );
    this.namespace = new Namespace(this.name, new Map(exports));
    this.namespace.isSource = true;
    return this.namespace;
  }
}
