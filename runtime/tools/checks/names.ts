// Imports and variables that are missing, and assignments that fail.
import { ScriptError } from "../../syntax/errors.js";
import { suggest } from "../../syntax/suggest.js";
import type { Binding, Mention } from "../names/bindings.js";
import type { Model } from "../program/inference.js";
import { Unit } from "../program/unit.js";
import { FOREIGN_WORDS } from "../text/foreign-words.js";
import type { Check, Report } from "./report.js";

/** Looking for a similar name is slow next to all else, and past so many the file has a larger problem. */
const MAX_SUGGESTIONS = 20;

function checkImports(model: Model, report: Report): void {
  const { file, targets } = model.unit;
  for (const { module, names, at } of file.tree.imports) {
    const target = targets.get(module);
    const span = file.tokens.pathOf({ module, at });
    if (target instanceof ScriptError) {
      const code = target.kind === "MODULE_NOT_FOUND" ? "unknown-module" : "invalid-module";
      report.warn(code, span, target.message, target.hint);
    }
    const members = model.module(module)?.value()?.members;
    for (const { name, at } of members && names ? names.filter(({ name }) => !members.has(name)) : []) {
      const isPrivate = target instanceof Unit && target.names.globals.get(name)?.writes.length;
      const help = isPrivate ? "Put 'export' before its declaration." : suggest(name, members?.keys() ?? []);
      report.warn("unknown-member", at, `Symbol '${name}' not found in module '${module}'`, help);
    }
  }
}

/** A bare import of a module that cannot be read could bind any name at all. */
function mayBindAnything({ file, targets }: Unit): boolean {
  return file.tree.imports.some(({ module, names, alias }) => {
    const target = targets.get(module);
    const isUnread = target instanceof Unit ? target.file.errors.length > 0 : target instanceof ScriptError;
    return !names && !alias && isUnread;
  });
}

function adviceFor(model: Model, mention: Mention): string | undefined {
  const { names, builtins, targets } = model.unit;
  const { name, at } = mention;
  const type = model.type(name);
  if (type) return adviceForType(model, name);
  const [module] = Array.from(targets.keys()).filter((module) =>
    model.module(module)?.value()?.members?.has(name),
  );
  if (module) return `Import it: from ${module} import ${name}`;
  if (model.unit.file.tokens.all.some((token, i, all) => token.text === name && all[i - 1]?.text === "case"))
    return `'case ${name}' matches that word, and binds nothing. Write 'case ${name} if true'.`;
  const isOutOfScope = names.bindings.some(
    (other) => other.name === name && other.frame === mention.frame && other.writes[0]?.at < at,
  );
  if (isOutOfScope)
    return `The '${name}' above lasts only to the end of its block. Declare it before that block.`;
  const inSight = names.inSightOf(mention).map((binding) => binding.name);
  return FOREIGN_WORDS.get(name) ?? suggest(name, [...inSight, ...builtins.keys()]);
}

/** A struct or an enum is no value, and cannot be called. */
export function adviceForType(model: Model, name: string): string {
  const type = model.type(name);
  const members = Array.from(type?.members?.values() ?? []).filter(({ kind }) => kind !== "method");
  if (type?.kind === "enum") return `Write a case of the enum as ${name}::${members[0]?.name ?? "Case"}.`;
  return `Make the struct with ${name} { ${members.map((field) => `${field.name}: ...`).join(", ")} }.`;
}

function checkUndefined(model: Model, report: Report): void {
  const { names } = model.unit;
  if (mayBindAnything(model.unit)) return;
  let suggestions = 0;
  for (const { name, writes, mentions } of names.bindings) {
    for (const mention of writes.length === 0 ? mentions : []) {
      const help = suggestions++ < MAX_SUGGESTIONS ? adviceFor(model, mention) : undefined;
      report.warn("undefined-name", mention.at, `Undefined variable: ${name}`, help);
    }
    const early = writes.length > 0 && mentions.find(({ isEarly }) => isEarly);
    if (early && writes.every(({ frame }) => frame === early.frame) && !early.frame.isTest)
      report.warn("undefined-name", early.at, `'${name}' is used before it has a value`);
  }
}

function checkConstant({ name, declared, mentions, writes, isGlobal }: Binding, report: Report): void {
  if (declared !== "let" && declared !== "const") return;
  const declaration = mentions.find(({ role }) => role === "declare");
  for (const { role, at, frame } of mentions) {
    if (role === "read" || role === "declare") continue;
    // Whether a function assigns the global or a variable of its own is a matter for the check of globals.
    if (isGlobal && frame !== writes[0].frame && frame.assigned.has(name)) continue;
    if (at < (declaration?.at ?? 0)) continue;
    const message = `Cannot ${role === "change" ? "change" : "assign"} '${name}', which is declared with '${declared}'`;
    report.warn("constant-assignment", at, message, "Declare it with 'mut'.");
  }
}

export const checkNames: Check = (model, report) => {
  const { bindings, duplicates } = model.unit.names;
  checkImports(model, report);
  checkUndefined(model, report);
  for (const { name, at } of duplicates)
    report.warn("duplicate-declaration", at, `Duplicate declaration in the same scope: ${name}`);
  for (const binding of bindings) checkConstant(binding, report);
};
