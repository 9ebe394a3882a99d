import { markAsDebugBuild } from "../custom-sections.js";
import { isCpp } from "../sources.js";
import type { BuildResult, Diagnostic } from "../types.js";
import { SCRATCH } from "./clang.js";
import type { Compiled } from "./compilation.js";
import { linkerDiagnostics } from "./diagnostics.js";
import { asOperand } from "./flags.js";
import type { Plan } from "./plan.js";

export const missingSymbols = (diagnostics: Diagnostic[]): string[] =>
  diagnostics.flatMap(({ message }) => /undefined symbol: ([^;]*)/.exec(message)?.[1] ?? []);

/** With `onDemand`, a library's object is linked only if something calls it, as from an archive. */
export async function link(plan: Plan, compiled: Compiled[], onDemand: boolean): Promise<BuildResult> {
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
  const wasm = result.outputs?.[0];
  return {
    wasm: wasm && plan.settings.debug ? markAsDebugBuild(wasm) : wasm,
    diagnostics: linkerDiagnostics(result, plan.tree, sourceOf),
  };
}

/** One warning for each pair of files that define the same thing. */
export function warnOfDuplicates(diagnostics: Diagnostic[]): Diagnostic[] {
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
