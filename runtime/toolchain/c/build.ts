// Compiles and links a plan, and corrects its guesses about a library by what the linker finds missing or doubled.
import { failed } from "../sources.js";
import type { BuildOptions, BuildResult, Diagnostic } from "../types.js";
import { Compilation, type Compiled, type ObjectCache } from "./compilation.js";
import { isError } from "./diagnostics.js";
import { link, missingSymbols, warnOfDuplicates } from "./link.js";
import type { Plan } from "./plan.js";
import { seemsToDefine, unmatchedSources } from "./selection.js";

function warnOfLeftOut({ unit, diagnostics }: Compiled): Diagnostic {
  const cause = diagnostics.find(isError)?.message;
  return {
    severity: "warning",
    file: unit.source,
    message: `left out, as nothing calls it and it does not compile: ${cause}`,
  };
}

/** A header that many sources include would repeat its messages for each. */
function distinct(diagnostics: Diagnostic[]): Diagnostic[] {
  return [...new Map(diagnostics.map((diagnostic) => [JSON.stringify(diagnostic), diagnostic])).values()];
}

class Build {
  private readonly compilation: Compilation;
  private readonly bySource = new Map<string, Compiled>();
  private readonly warnings: Diagnostic[] = [];
  /** What the linker said when it was given every object. Once that has failed, it takes only those in demand. */
  private objections: Diagnostic[] | undefined;

  constructor(
    private readonly plan: Plan,
    private readonly onProgress: BuildOptions["onProgress"],
    cache: ObjectCache | undefined,
  ) {
    this.compilation = new Compilation(plan.tree, plan.clang, cache, onProgress);
  }

  async run(): Promise<BuildResult> {
    await this.compile(this.plan.sources, false);
    while (!this.broken.some(({ unit }) => unit.isRequired)) {
      this.onProgress?.({ stage: "compile", loaded: 0, total: 0 });
      const { wasm, diagnostics } = await link(this.plan, this.compiled, this.objections !== undefined);
      if (wasm) {
        const guesses = [...this.broken.map(warnOfLeftOut), ...warnOfDuplicates(this.objections ?? [])];
        return this.finish(wasm, [...this.warnings, ...guesses, ...diagnostics]);
      }
      const missing = missingSymbols(diagnostics);
      const more = this.sourcesFor(missing);
      if (more.length > 0) await this.compile(more, true);
      else if (!this.objections && this.compiled.some(({ unit, object }) => object && !unit.isRequired))
        this.objections = diagnostics;
      else
        return this.finish(
          undefined,
          this.explain(missing.length > 0 ? diagnostics : (this.objections ?? diagnostics)),
        );
    }
    return this.finish(undefined, []);
  }

  private get compiled(): Compiled[] {
    return [...this.bySource.values()];
  }

  private get broken(): Compiled[] {
    return this.compiled.filter(({ object }) => !object);
  }

  private async compile(sources: string[], retry: boolean): Promise<void> {
    const support = this.plan.supportFor(sources).filter(({ source }) => !this.bySource.has(source));
    const units = [...sources.map((source) => this.plan.unitFor(source)), ...support];
    for (const result of await this.compilation.compile(units, retry))
      this.bySource.set(result.unit.source, result);
  }

  /** What is worth compiling for the symbols that are missing. */
  private sourcesFor(missing: string[]): string[] {
    const untried = this.broken.filter(({ wasCached }) => wasCached).map(({ unit }) => unit.source);
    if (missing.length > 0 && untried.length > 0) return untried;
    // What a broken file would have defined must not be taken from a test's stand-in for it.
    if (this.broken.some(({ unit }) => this.definedBy(unit.source, missing))) return [];
    return this.plan.selection.spare.filter((file) => {
      const symbol = !this.bySource.has(file) && this.definedBy(file, missing);
      if (!symbol) return false;
      const message = `this did not look like part of the library, but was compiled for ${symbol}`;
      this.warnings.push({ severity: "warning", file, message });
      return true;
    });
  }

  /** Before what is missing go the errors of the broken files that seem to define it, or else of them all. */
  private explain(fromLinker: Diagnostic[]): Diagnostic[] {
    const missing = missingSymbols(fromLinker);
    const needed = this.broken.filter(({ unit }) => this.definedBy(unit.source, missing));
    const suspects = needed.length > 0 || missing.length === 0 ? needed : this.broken;
    return [...suspects.flatMap(({ diagnostics }) => diagnostics), ...fromLinker];
  }

  private definedBy(source: string, symbols: string[]): string | undefined {
    return symbols.find((symbol) => seemsToDefine(this.plan.tree, source, symbol));
  }

  private finish(wasm: Uint8Array | undefined, more: Diagnostic[]): BuildResult {
    const own = this.compiled.flatMap(({ unit, diagnostics }) => (unit.isRequired ? diagnostics : []));
    return { wasm, diagnostics: distinct([...own, ...more]) };
  }
}

export async function buildC(
  plan: Plan,
  onProgress: BuildOptions["onProgress"],
  cache?: ObjectCache,
): Promise<BuildResult> {
  const [unmatched] = unmatchedSources(plan.tree, plan.settings);
  if (unmatched !== undefined) return failed(`'${unmatched}' in the sources matches no .c, .cpp or .a file`);
  return new Build(plan, onProgress, cache).run();
}
