import { ifNotIn, type Completion, type CompletionSource } from "@codemirror/autocomplete";
import { listBuiltins, type ModuleInfo } from "scruff";
import { KEYWORDS, LITERALS } from "./languages.js";

export interface ModuleCatalogue {
  names(): string[];
  infoOf(name: string): Promise<ModuleInfo | undefined>;
}

let builtins: Promise<Completion[]> | undefined;

function builtinCompletions(): Promise<Completion[]> {
  return (builtins ??= listBuiltins().then((all) =>
    all.map(({ name, signature, doc }) => ({ label: name, detail: signature, info: doc })),
  ));
}

function functionsOf(info: ModuleInfo | undefined): Completion[] {
  return (info?.functions ?? []).map(({ name, signature, doc }) => ({
    label: name,
    detail: signature ?? "(...)",
    info: doc || undefined,
    boost: 1,
  }));
}

function membersOf(info: ModuleInfo | undefined): Completion[] {
  const properties = (info?.properties ?? []).map(({ name, type }) => ({ label: name, detail: `: ${type}` }));
  return [...functionsOf(info).filter(({ label }) => !label.includes(".")), ...properties];
}

function methodsOf(info: ModuleInfo | undefined): Completion[] {
  const methods = info?.types.flatMap((type) => type.methods) ?? [];
  return functionsOf(info)
    .map((completion) => ({ ...completion, label: completion.label.replace(/^.*\./, "") }))
    .filter(({ label }) => methods.includes(label));
}

/** The module that each of the script's names stands for. */
function modulesIn(script: string): Map<string, string> {
  const imported = script.matchAll(/^\s*import +(\w+)(?: +as +(\w+))?/gm);
  const loaded = script.matchAll(/(\w+) *:?= *(?:load_lib|FFI\.load)\("(?:[^"]*\/)?(\w+)/g);
  return new Map([
    ...Array.from(imported, ([, module, alias = module]) => [alias, module] as const),
    ...Array.from(loaded, ([, name, module]) => [name, module] as const),
  ]);
}

/** `before` is the line up to the word that is being typed, and `script` is all but that word. */
async function optionsFor(before: string, script: string, catalogue: ModuleCatalogue): Promise<Completion[]> {
  if (/^\s*(import|from) +$/.test(before)) return catalogue.names().map((label) => ({ label }));
  const from = /^\s*from +(\w+) +import /.exec(before);
  if (from) return membersOf(await catalogue.infoOf(from[1]));
  if (before.endsWith(".")) {
    const modules = modulesIn(script);
    const module = modules.get(/\w*(?=\.$)/.exec(before)?.[0] ?? "");
    if (module) return membersOf(await catalogue.infoOf(module));
    const infos = await Promise.all(Array.from(modules.values(), (name) => catalogue.infoOf(name)));
    // Any builtin can be called as a method of its first argument.
    return [...infos.flatMap(methodsOf), ...(await builtinCompletions())];
  }
  const known = [...[...KEYWORDS, ...LITERALS].map((label) => ({ label })), ...(await builtinCompletions())];
  const words = new Set(script.replace(/"(?:[^"\\]|\\.)*"|(?:#|\/\/).*/g, "").match(/\b[A-Za-z_]\w*/g));
  for (const { label } of known) words.delete(label);
  return [...Array.from(words, (label) => ({ label })), ...known];
}

export function ruffCompletion(catalogue: ModuleCatalogue): CompletionSource {
  return ifNotIn(["comment", "string", "number"], async ({ state, pos, explicit }) => {
    const line = state.sliceDoc(state.doc.lineAt(pos).from, pos);
    const before = line.replace(/\w+$/, "");
    if (before === line && !explicit && !/[A-Za-z_)\]"]\w*\.$/.test(line)) return null;
    const from = pos - line.length + before.length;
    const script = state.sliceDoc(0, from) + state.sliceDoc(pos);
    return { from, options: await optionsFor(before, script, catalogue), validFor: /^\w*$/ };
  });
}
