// Collections and structs are values. These are the ways to change a copy and believe that the original changed.
import type { FunctionLiteral } from "../../syntax/tree.js";
import type { Binding, Mention } from "../names/bindings.js";
import type { Callee } from "../program/entities.js";
import type { Model } from "../program/inference.js";
import type { Unit } from "../program/unit.js";
import { isAttempted } from "../text/walk.js";
import { callSitesOf, type CallSite } from "./invocations.js";
import type { Check, Report } from "./report.js";

/** A builtin of these does nothing but give its result, unless it calls a function. */
const PURE_CATEGORIES = new Set(["Strings", "Collections", "Arrays", "Dicts", "Sets, queues and stacks"]);
const QUESTION_TYPES = new Set(["bool", "int"]);
/** These give the rest and the item as a pair. */
const TAKES_AN_ITEM = new Set(["pop", "remove_at", "queue_dequeue", "stack_pop"]);

function isChange({ role }: Mention): boolean {
  return role === "change" || role === "update" || role === "assign";
}

function givesCopy(callee: Callee): boolean {
  if (callee.name === "set_header" || callee.name === "set_headers") return !callee.literal;
  if (!PURE_CATEGORIES.has(callee.category ?? "") || QUESTION_TYPES.has(callee.result()?.type ?? ""))
    return false;
  return callee.name === "sort_by" || !callee.parameters.some(({ types }) => types?.includes("func"));
}

/** The first change that a method makes to its receiver, and whether the method hands the receiver on. */
function changeOfSelf({ file }: Unit, self: Binding): { change?: Mention; isHandedOn: boolean } {
  const isWhole = ({ at }: Mention): boolean => ![".", "?."].includes(file.tokens.near(at, 1)?.text ?? "");
  const isReturnedCall = ({ at }: Mention): boolean =>
    file.tokens.near(at, -1)?.text === "return" && file.tokens.near(at, 3)?.text === "(";
  return {
    change: self.mentions.find(isChange),
    isHandedOn: self.mentions.some(
      (mention) => mention.role === "read" && (isWhole(mention) || isReturnedCall(mention)),
    ),
  };
}

function checkLostChanges({ unit }: Model, report: Report): void {
  for (const binding of unit.names.bindings) {
    const { name, writes, mentions, frame } = binding;
    const kind = writes[0]?.origin.kind;
    const method = frame.literal?.name;
    if (kind === "self") {
      const { change, isHandedOn } = changeOfSelf(unit, binding);
      const help = `'self' is a copy. Return it, and call the method as x = x.${method}(...).`;
      if (change && !isHandedOn)
        report.warn(
          "lost-change",
          change.at,
          `'${method}' changes 'self', and the change is lost when it returns`,
          help,
        );
    } else if (kind === "field") {
      const change = mentions.find(isChange);
      const help = "Take 'self' as a parameter, change it, and return it.";
      if (change && !isReadAfter(binding, change))
        report.warn("lost-change", change.at, `'${method}' changes a copy of the field '${name}'`, help);
    } else if ((kind === "parameter" || kind === "item") && writes.length === 1) {
      // A module's object may have a setter, so only an item is surely part of a value.
      const change = mentions.find(
        ({ role, at }) => role === "change" && unit.file.tokens.near(at, 1)?.text === "[",
      );
      const help =
        kind === "item" ? "Assign to the collection's item instead." : "Return it, and assign the result.";
      if (change && !mentions.some(({ role }) => role === "read"))
        report.warn("lost-change", change.at, `'${name}' is a copy, so this change is lost`, help);
    }
  }
}

function isReadAfter({ mentions }: Binding, change: Mention): boolean {
  return mentions.slice(mentions.indexOf(change)).some(({ role }) => role === "read");
}

function returnsChangedSelf({ unit }: Model, { file, literal }: Callee): boolean {
  const home = file && unit.program.get(file.path);
  const first = (literal as FunctionLiteral).parameters.at(0);
  const self = first && home?.names.mentions.get(first.at)?.binding;
  if (!home || self?.writes[0].origin.kind !== "self" || !self.mentions.some(isChange)) return false;
  return self.frame.results.some((result) => result?.kind === "name" && result.name === "self");
}

function checkUnusedResult(model: Model, { path, called, invocation }: CallSite, report: Report): void {
  const method = called.kind === "member" ? called : undefined;
  // Whatever the receiver is, a `push` that the program gives to nothing can only be the builtin.
  const guessed =
    !invocation &&
    method?.name === "push" &&
    !model.unit.file.tree.externs.length &&
    !model.isGivenToAnything("push");
  const callee = guessed ? model.unit.builtins.get("push")?.value()?.callee : invocation?.callee;
  if (!callee || !(callee.literal ? returnsChangedSelf(model, callee) : givesCopy(callee))) return;
  const subject = guessed ? method?.object : invocation?.args[0];
  // A call in a `try` may be there to see whether it fails.
  if (!subject || (isAttempted(path) && !["push", "append"].includes(callee.name) && !callee.literal)) return;
  const name = method?.name ?? callee.name;
  const variable = subject.kind === "name" ? subject.name : "x";
  const call = method
    ? `${variable}.${name}(...)`
    : `${name}(${variable}${callee.minArguments > 1 ? ", ..." : ""})`;
  const help = `Keep the result: ${TAKES_AN_ITEM.has(name) ? `[${variable}, item]` : variable} = ${call}`;
  report.warn(
    "unused-result",
    called.at,
    `'${name}' gives a new value and changes nothing, and its result is not used`,
    help,
  );
}

export const checkChanges: Check = (model, report) => {
  checkLostChanges(model, report);
  for (const site of callSitesOf(model))
    if (site.path.parent?.node.kind === "expression") checkUnusedResult(model, site, report);
};
