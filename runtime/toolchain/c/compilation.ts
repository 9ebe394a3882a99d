// Turns sources into objects, as many at once as the compiler allows, and none that the cache still has.
import { isCpp } from "../sources.js";
import type { Diagnostic, Progress } from "../types.js";
import { type Clang, type Job, type JobResult, SCRATCH } from "./clang.js";
import { compilerDiagnostics } from "./diagnostics.js";
import { asOperand } from "./flags.js";
import { isSource } from "./selection.js";
import { isHeader, type SourceTree } from "./tree.js";

export interface Unit {
  source: string;
  flags: string[];
  /** The module's files that it seems to include. */
  reached: string[];
  isRequired: boolean;
}

export interface Compiled {
  unit: Unit;
  /** Undefined if it did not compile. */
  object: Uint8Array | undefined;
  diagnostics: Diagnostic[];
  wasCached: boolean;
}

export interface CacheEntry {
  /** Empty for a library's file that did not compile, which would otherwise be tried at every build. */
  object: Uint8Array;
  log: string;
}

export interface ObjectCache {
  /** Gives what was stored, unless the unit or any file that it depended on has changed. */
  get(unit: Unit): CacheEntry | undefined;
  set(unit: Unit, entry: CacheEntry, dependencies: string[]): void;
}

/** Reads the rule that `-MD` writes for Make. */
function dependenciesIn(rule: Uint8Array): string[] {
  const words =
    new TextDecoder()
      .decode(rule)
      .replace(/\\\r?\n/g, " ")
      .match(/(?:\\ |[^ \r\n])+/g) ?? [];
  return words.slice(1).map((word) => word.replace(/\\([ #])|\$(\$)/g, "$1$2"));
}

export class Compilation {
  private jobsMade = 0;

  constructor(
    private readonly tree: SourceTree,
    private readonly clang: Clang,
    private readonly cache: ObjectCache | undefined,
    private readonly onProgress: ((progress: Progress) => void) | undefined,
  ) {}

  /**
   * The results are in the order of the units. None is begun after a required one has failed. With `retry`, the
   * cache's word that a unit does not compile is not taken, since it cannot know all that a failure depended on.
   */
  async compile(units: Unit[], retry: boolean): Promise<Compiled[]> {
    const results = new Map<Unit, Compiled>();
    for (const unit of units) {
      const { object, log = "" } = this.cache?.get(unit) ?? {};
      if (object?.length) results.set(unit, this.describe(unit, { log, outputs: [object] }, true));
      else if (object && !unit.isRequired && !retry)
        results.set(unit, this.describe(unit, { log, outputs: undefined }, true));
    }
    // The author's own mistakes show first. Then the largest go, so that no core is left with one at the end.
    const size = ({ source }: Unit): number => (this.tree.has(source) ? this.tree.bytes(source).length : 0);
    const queue = units
      .filter((unit) => !results.has(unit))
      .sort((a, b) => +b.isRequired - +a.isRequired || size(b) - size(a));
    const total = queue.length;
    const work = async (): Promise<void> => {
      for (let unit; (unit = queue.shift());) {
        const file = unit.source.replace(`${SCRATCH}/`, "");
        this.onProgress?.({ stage: "compile", loaded: total - queue.length - 1, total, file });
        const result = await this.compileOne(unit);
        results.set(unit, result);
        if (unit.isRequired && !result.object) queue.length = 0;
      }
    };
    await Promise.all(Array.from({ length: this.clang.capacity }, work));
    return units.flatMap((unit) => results.get(unit) ?? []);
  }

  private async compileOne(unit: Unit): Promise<Compiled> {
    const result = await this.clang.run(this.jobFor(unit));
    const [object, rule] = result.outputs ?? [];
    if (object) this.cache?.set(unit, { object, log: result.log }, dependenciesIn(rule));
    else if (!unit.isRequired)
      this.cache?.set(unit, { object: new Uint8Array(), log: result.log }, unit.reached);
    return this.describe(unit, result, false);
  }

  private describe(unit: Unit, result: JobResult, wasCached: boolean): Compiled {
    return {
      unit,
      object: result.outputs?.[0],
      diagnostics: compilerDiagnostics(result, this.tree),
      wasCached,
    };
  }

  private jobFor({ source, flags, reached }: Unit): Job {
    const name = `compiled-${this.jobsMade++}`;
    const [object, rule] = [`${name}.o`, `${name}.d`];
    return {
      driver: isCpp(source) ? "clang++" : "clang",
      args: [
        ...flags,
        "-MD",
        "-MT",
        "object",
        "-MF",
        `${SCRATCH}/${rule}`,
        "-c",
        asOperand(source),
        "-o",
        `${SCRATCH}/${object}`,
      ],
      // A macro or a flag can name a file that was not foreseen.
      reads: [...reached, ...this.tree.paths.filter((path) => isHeader(path) || isSource(path))],
      inputs: {},
      outputs: [object, rule],
    };
  }
}
