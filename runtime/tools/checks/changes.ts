// Collections and structs are values. These are the ways to change a copy and believe that the original changed.
import type { Assignment, Expression, FunctionLiteral } from "../../syntax/tree.js";
import type { Binding, Mention } from "../names/bindings.js";
import type { Callee } from "../program/entities.js";
import type { Model } from "../program/inference.js";
import { isMemberOfAnything } from "../program/member-names.js";
import type { Unit } from "../program/unit.js";
import { forEachPart, isAttempted, leftmost, type Node, type Path } from "../text/walk.js";
import { callSitesOf, type CallSite } from "./invocations.js";
import type { Check, Report } from "./report.js";

/** A builtin of these does nothing but give its result, unless it calls a function. */
const PURE_CATEGORIES = new Set(["Strings", "Collections", "Arrays", "Dicts", "Sets, queues and stacks"]);
const QUESTION_TYPES = new Set(["bool", "int"]);
/** These give the rest and the item as a pair. */
const TAKES_AN_ITEM = new Set(["pop", "remove_at", "queue_dequeue", "stack_pop"]);

/** Called as a method that the program gives to nothing, these can only be the builtins, whatever the receiver is. */
const CHANGING = new Set(
  "push append insert pop remove_at sort reverse set_add set_remove queue_enqueue stack_push".split(" "),
);
const PRINTING = new Set(["print", "println", "eprint", "debug"]);

function isChange({ role }: Mention): boolean {
  return role === "change" || role === "update" || role === "assign";
}

function givesCopy(callee: Callee): boolean {
  if (callee.name === "set_header" || callee.name === "set_headers") return !callee.literal;
  if (!PURE_CATEGORIES.has(callee.category ?? "") || QUESTION_TYPES.has(callee.result()?.type ?? ""))
    return false;
  return callee.name === "sort_by" || !callee.parameters.some(({ types }) => types?.includes("func"));
}

/** Whether the receiver as a whole may leave the method here. */
function handsOn({ file: { tokens } }: Unit, { role, at }: Mention): boolean {
  const textAt = (from: number, steps: number): string => tokens.near(from, steps)?.text ?? "";
  if (role !== "read") return false;
  // What another of its methods returns may be the receiver.
  if ([".", "?."].includes(textAt(at, 1))) return textAt(at, -1) === "return" && textAt(at, 3) === "(";
  const opener = tokens.openerAround(at);
  return opener?.text !== "(" || !PRINTING.has(textAt(opener.at, -1));
}

/** The assignments to an item or a field, by the offset of their variable. */
function findChanges({ file }: Unit): Map<number, Path<Assignment>> {
  const changes = file.nodes.of("assign").filter(({ node }) => node.target.kind !== "name");
  return new Map(changes.map((path) => [leftmost(path.node.target).at, path]));
}

/** A module's object may have a setter, so only an item or a struct's field is surely part of a value. */
function changesValue({ program }: Unit, { target }: Assignment): boolean {
  const units = Array.from(program.values());
  const isField = (name: string): boolean =>
    units.some(({ file }) =>
      file.nodes
        .of("struct-declaration")
        .some(({ node }) => node.fields.some((field) => field.name === name)),
    );
  const isNative = (name: string): boolean =>
    units
      .flatMap(({ targets, libraries }) => [...targets.values(), ...libraries.values()])
      .some((module) => "entities" in module && module.entities.some((entity) => entity.name === name));
  for (let step: Expression = target; step.kind === "index" || step.kind === "member"; step = step.object)
    if (step.kind === "member" && (!isField(step.name) || isNative(step.name))) return false;
  return true;
}

/** The first change to a part of the variable after which nothing can read it. */
function unseenChange(unit: Unit, { mentions, frame, writes }: Binding): Mention | undefined {
  const lastRead = mentions.findLast(({ role }) => role === "read");
  // A closure may run at any time.
  if (lastRead && mentions.some((mention) => mention.frame !== frame)) return undefined;
  const mayBeSeen = ({ node, parent }: Path, change: Mention, read: Mention): boolean => {
    // A loop that starts after the variable does comes round to the earlier reads again.
    for (let outer = parent; outer; outer = outer.parent)
      if (["for", "while"].includes(outer.node.kind) && outer.node.at > writes[0].at) return true;
    const parts: Node[] = [node];
    for (const part of parts) forEachPart(part, (inner) => parts.push(inner));
    return read.at > change.at && !parts.some(({ at }) => at === read.at);
  };
  return mentions.find((mention) => {
    const path = mention.role === "change" && unit.once(findChanges).get(mention.at);
    return path && !(lastRead && mayBeSeen(path, mention, lastRead)) && changesValue(unit, path.node);
  });
}

function checkLostChanges({ unit }: Model, report: Report): void {
  for (const binding of unit.names.bindings) {
    const { name, writes, mentions, frame } = binding;
    const kind = writes[0]?.origin.kind;
    const method = frame.literal?.name;
    if (kind === "self") {
      const change = mentions.find(isChange);
      const help = `'self' is a copy. Return it, and call the method as x = x.${method}(...).`;
      if (change && !mentions.some((mention) => handsOn(unit, mention)))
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
      const change = unseenChange(unit, binding);
      const help =
        kind === "item" ? "Assign to the collection's item instead." : "Return it, and assign the result.";
      if (change) report.warn("lost-change", change.at, `'${name}' is a copy, so this change is lost`, help);
    }
  }
}

function isReadAfter({ mentions }: Binding, change: Mention): boolean {
  return mentions.slice(mentions.indexOf(change)).some(({ role }) => role === "read");
}

function returnsChangedSelf({ unit }: Model, { file, literal }: Callee): boolean {
  const home = file && unit.program.get(file.path);
  const first = (literal as FunctionLiteral).parameters.at(0);
  const self = first && home?.names.mentionAt(first.at)?.binding;
  if (!home || self?.writes[0].origin.kind !== "self" || !self.mentions.some(isChange)) return false;
  return self.frame.results.some((result) => result?.kind === "name" && result.name === "self");
}

/** A variable, or a chain of its fields and items, as it is written. */
function placeText({ file }: Unit, subject: Expression): string {
  const { kind, at } = subject;
  if (!["name", "member", "index"].includes(kind) || leftmost(subject).kind !== "name") return "x";
  const { tokens } = file;
  const last =
    kind === "index"
      ? tokens.find(at, (next) => next.text === "]" && tokens.openerAround(next.at)?.at === at)
      : subject;
  return file.excerpt(leftmost(subject).at, last.at + 1);
}

function checkUnusedResult(model: Model, { path, called, invocation }: CallSite, report: Report): void {
  const { unit } = model;
  const method = called.kind === "member" ? called : undefined;
  const isGuessed =
    !invocation &&
    method &&
    CHANGING.has(method.name) &&
    unit.file.tree.externs.length === 0 &&
    !isMemberOfAnything(unit, method.name);
  const callee = isGuessed ? unit.builtins.get(method.name)?.value()?.callee : invocation?.callee;
  if (!callee || !(callee.literal ? returnsChangedSelf(model, callee) : givesCopy(callee))) return;
  const subject = isGuessed ? method.object : invocation?.args[0];
  // A call in a `try` may be there to see whether it fails.
  if (!subject || (isAttempted(path) && !["push", "append"].includes(callee.name) && !callee.literal)) return;
  const name = method?.name ?? callee.name;
  const place = placeText(unit, subject);
  const others = callee.minArguments > 1 ? ["..."] : [];
  const call = method ? `${place}.${name}(${others.join()})` : `${name}(${[place, ...others].join(", ")})`;
  const help = `Keep the result: ${TAKES_AN_ITEM.has(name) ? `[${place}, item]` : place} = ${call}`;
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
