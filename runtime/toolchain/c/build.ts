// Compiles and links a plan, and corrects its guesses about a library by what the linker finds missing or doubled.
import { failed, isCpp } from "../sources.js";
import type { BuildResult, Diagnostic, Progress } from "../types.js";
import { SCRATCH } from "./clang.js";
import { Compilation, type Compiled, type ObjectCache } from "./compilation.js";
import { isError, linkerDiagnostics } from "./diagnostics.js";
import { asOperand } from "./flags.js";
import type { Plan } from "./plan.js";
import { seemsToDefine, unmatchedSources } from "./selection.js";

/** The custom section `scruff.debug`, version 1, which has the runtime stop at a null pointer. */
const DEBUG_SECTION = [0, 14, 12, ...new TextEncoder().encode("scruff.debug"), 1];

const missingSymbols = (diagnostics: Diagnostic[]): string[] =>
  diagnostics.flatMap(({ message }) => /undefined symbol: ([^;]*)/.exec(message)?.[1] ?? []);

/** With `onDemand`, a library's object is linked only if something calls it, as from an archive. */
async function link(plan: Plan, compiled: Compiled[], onDemand: boolean): Promise<BuildResult> {
  const objects = compiled.flatMap(({ unit, object }, i) =>
    object ? { ...unit, object, name: `object-${i}.o` } : [],
  );
  const pathsOf = (required: boolean): string[] =>
    objects.filter(({ isRequired }) => isRequired === required).map(({ name }) => `${SCRATCH}/${name}`);
  const library = onDemand ? ["-Wl,--start-lib", ...pathsOf(false), "-Wl,--end-lib"] : pathsOf(false);
  const { archives } = plan.selection;
  const result = await plan.clang.run({
    driver: objects.some(({ source }) => isCpp(source)) ? "clang++" : "clang",
    args: [
      ...pathsOf(true),
      ...library,
      ...archives.map(asOperand),
      ...plan.flags.forLink(),
      "-o",
      `${SCRATCH}/module.wasm`,
    ],
    reads: archives,
    inputs: Object.fromEntries(objects.map(({ name, object }) => [name, object])),
    outputs: ["module.wasm"],
  });
  const sourceOf = new Map(objects.map(({ name, source }) => [name, source.replace(`${SCRATCH}/`, "")]));
  return { wasm: result.outputs?.[0], diagnostics: linkerDiagnostics(result, plan.tree, sourceOf) };
}

/** One warning for each pair of files that define the same thing. */
function warnOfDuplicates(diagnostics: Diagnostic[]): Diagnostic[] {
  const pairs = new Map<string, string>();
  for (const { message } of diagnostics) {
    const [, symbol, first, second] =
      /^duplicate symbol: (.*); defined in (.*); defined in (.*)$/.exec(message) ?? [];
    if (symbol && !/^(__)?main(_|$)/.test(symbol)) pairs.set(`${first} and ${second}`, symbol);
  }
  return Array.from(pairs, ([files, symbol]) => ({
    severity: "warning",
    message: `${files} both define ${symbol}, and only one was linked. Exclude the other in module.json.`,
  }));
}

function warnOfLeftOut({ unit, diagnostics }: Compiled): Diagnostic {
  const cause = diagnostics.find(isError)?.message;
  return {
    severity: "warning",
    file: unit.source,
    message: `left out, as nothing calls it and it does not compile: ${cause}`,
  };
}

function marked(wasm: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(wasm.length + DEBUG_SECTION.length);
  bytes.set(wasm);
  bytes.set(DEBUG_SECTION, wasm.length);
  return bytes;
}

/** A header that many sources include would repeat its messages for each. */
function distinct(diagnostics: Diagnostic[]): Diagnostic[] {
  return [...new Map(diagnostics.map((diagnostic) => [JSON.stringify(diagnostic), diagnostic])).values()];
}

export async function buildC(
  plan: Plan,
  onProgress?: (progress: Progress) => void,
  cache?: ObjectCache,
): Promise<BuildResult> {
  const { tree, selection } = plan;
  const [unmatched] = unmatchedSources(tree, plan.settings);
  if (unmatched !== undefined) return failed(`'${unmatched}' in the sources matches no .c, .cpp or .a file`);

  const compilation = new Compilation(tree, plan.clang, cache, onProgress);
  const compiled: Compiled[] = [];
  const isNew = (source: string): boolean => !compiled.some(({ unit }) => unit.source === source);
  const warnings: Diagnostic[] = [];
  const finish = (wasm: Uint8Array | undefined, shown: Compiled[], more: Diagnostic[]): BuildResult => ({
    wasm: wasm && plan.settings.debug ? marked(wasm) : wasm,
    diagnostics: distinct([...shown.flatMap(({ diagnostics }) => diagnostics), ...more]),
  });

  let sources = plan.sources;
  let eagerErrors: Diagnostic[] | undefined;
  for (;;) {
    const units = [...sources.map((source) => plan.unitFor(source)), ...plan.supportFor(sources)];
    compiled.push(...(await compilation.compile(units.filter(({ source }) => isNew(source)))));
    const required = compiled.filter(({ unit }) => unit.isRequired);
    if (required.some(({ object }) => !object)) return finish(undefined, required, []);

    onProgress?.({ stage: "compile", loaded: 0, total: 0 });
    const { wasm, diagnostics } = await link(plan, compiled, eagerErrors !== undefined);
    const broken = compiled.filter(({ object }) => !object);
    if (wasm) {
      warnings.push(...broken.map(warnOfLeftOut), ...warnOfDuplicates(eagerErrors ?? []));
      return finish(wasm, required, [...warnings, ...diagnostics]);
    }

    // What a broken file would have defined must not be taken from a test's stand-in for it.
    const missing = missingSymbols(diagnostics);
    const defines = (source: string): string | undefined =>
      missing.find((symbol) => seemsToDefine(tree, source, symbol));
    const culprits = broken.filter(({ unit }) => defines(unit.source));
    sources = culprits.length > 0 ? [] : selection.spare.filter((source) => isNew(source) && defines(source));
    for (const file of sources)
      warnings.push({
        severity: "warning",
        file,
        message: `this looks like a test or a program, but was compiled for ${defines(file)}`,
      });
    if (sources.length > 0) continue;

    if (!eagerErrors && compiled.some(({ unit, object }) => object && !unit.isRequired))
      eagerErrors = diagnostics;
    else if (missing.length === 0) return finish(undefined, required, eagerErrors ?? diagnostics);
    else return finish(undefined, [...required, ...(culprits.length > 0 ? culprits : broken)], diagnostics);
  }
}
