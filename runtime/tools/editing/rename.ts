// A rename either keeps the program's meaning, or is refused with the reason.
import { fail } from "../../syntax/errors.js";
import { KEYWORDS, type Token } from "../../syntax/lexer.js";
import { mayMeanBuiltin, type Binding, type Frame } from "../names/bindings.js";
import type { Entity } from "../program/entities.js";
import { modelOf } from "../program/inference.js";
import type { Unit } from "../program/unit.js";
import type { Snapshot } from "../program/workspace.js";
import { namesakesOf, type Namesake, type Scripts } from "./references.js";
import { subjectOf } from "./subject.js";

const NAME = /^[\p{L}_][\p{L}\p{M}\p{N}_]{0,255}$/u;
/** These are names, but have a meaning in some places. */
const SPECIAL = new Set(
  "_ self throw from as default test test_setup test_teardown test_group extern Ok Err Some None".split(" "),
);

function refuse(reason: string): never {
  fail("INVALID_ARGUMENT", reason);
}

function placeOf({ file }: Unit, at: number): string {
  return `line ${file.source.locate(at).line} of ${file.path.replace(/^.*[\\/]/, "")}`;
}

/** What a rename at the offset would rename. */
export function renameTarget(unit: Unit, offset: number): { word: Token; entity: Entity } {
  const word = unit.file.tokens.wordAt(offset);
  const entity = word && subjectOf(unit, word);
  if (!entity) refuse("There is nothing here whose definition is known");
  if (!entity.place || entity.place.file.isBundled)
    refuse(`'${word.text}' is not defined in a script of the project`);
  if (entity.kind === "module" && entity.place.at === 0) refuse("A module is named by its file");
  const origins = entity.binding?.writes.map(({ origin }) => origin.kind) ?? [];
  if (origins.includes("extern")) refuse(`The host gives '${word.text}' its name`);
  if (origins.includes("export")) refuse(`The definition of '${word.text}' was not found`);
  if (origins.includes("self") || (entity.kind === "method" && word.text.startsWith("op_")))
    refuse(`The language gives '${word.text}' its name`);
  return { word, entity };
}

function outermost(frame: Frame): Frame {
  return frame.parent?.parent ? outermost(frame.parent) : frame;
}

function checkVariable(unit: Unit, binding: Binding, entity: Entity, newName: string): void {
  const { name, writes, mentions, isGlobal } = binding;
  const { names, builtins, file } = unit;
  const model = modelOf(unit);
  for (const write of writes) {
    const place = placeOf(unit, write.at);
    if (write.origin.kind === "key") refuse(`'${name}' is also the key of the pattern on ${place}`);
    const imported =
      write.origin.kind === "export" || write.origin.kind === "module" ? model.imported(name, write) : entity;
    if (imported?.id !== entity.id && entity.kind !== "module")
      refuse(`The import on ${place} also binds '${name}'`);
  }
  if (mayMeanBuiltin(binding, builtins)) refuse(`A call of '${name}' may mean the builtin`);
  if (names.globals.has(newName)) refuse(`'${newName}' is taken in ${file.path.replace(/^.*[\\/]/, "")}`);

  const functions = new Set(mentions.map(({ frame }) => outermost(frame)));
  for (const other of names.bindings) {
    // A function that assigns the new name would come to assign the global.
    const isImplicit = other.name === newName && other.mentions[0]?.role !== "declare";
    if (isImplicit && (isGlobal || functions.has(outermost(other.frame))))
      refuse(`'${newName}' is taken on ${placeOf(unit, other.writes[0].at)}`);
  }
  for (const mention of names.mentions) {
    if (
      mention.name === newName &&
      (functions.has(outermost(mention.frame)) || (isGlobal && !mention.binding))
    )
      refuse(`'${newName}' is taken on ${placeOf(unit, mention.at)}`);
  }
}

/** A member is looked up when the program runs, so a use whose receiver is not known could be this one. */
function checkMember(namesakes: readonly Namesake[], entity: Entity, newName: string): void {
  for (const { unit, word, subject } of namesakes) {
    const binding = unit.names.mentionAt(word.at)?.binding;
    const isKey = binding?.writes.some(({ at, origin }) => at === word.at && origin.kind === "key");
    if (
      isKey ||
      (!subject && word.kind === "name" && !binding) ||
      (!subject && unit.file.tokens.near(word.at, -1)?.text === ".")
    )
      refuse(`It is not known whether '${word.text}' on ${placeOf(unit, word.at)} is this one`);
    for (const [node] of modelOf(unit).types.values()) {
      const { members } = modelOf(unit).declaredType(node);
      if (members?.get(entity.name)?.id === entity.id && members.has(newName))
        refuse(`${node.name} has '${newName}' already`);
    }
  }
}

/** The words to replace. */
export async function rename(
  snapshot: Snapshot,
  unit: Unit,
  offset: number,
  newName: string,
  scripts: Scripts,
): Promise<Namesake[]> {
  const { word, entity } = renameTarget(unit, offset);
  if (!NAME.test(newName) || KEYWORDS.has(newName) || SPECIAL.has(newName))
    refuse(`'${newName}' cannot be a name`);
  if (newName === word.text) return [];
  const namesakes = await namesakesOf(snapshot, unit, entity, word.text, scripts);
  const uses = namesakes.filter(({ subject }) => subject?.id === entity.id);
  const unparsed = namesakes.find(({ unit }) => unit.file.errors.length > 0);
  if (unparsed)
    refuse(`Mend the syntax error on ${placeOf(unparsed.unit, unparsed.unit.file.errors[0].start)} first`);
  if (["field", "method", "case"].includes(entity.kind)) checkMember(namesakes, entity, newName);

  const checked = new Set<Binding>();
  for (const { unit: user, word: use } of uses) {
    if (entity.members && modelOf(user).type(newName)) refuse(`'${newName}' is taken`);
    const binding = user.names.mentionAt(use.at)?.binding;
    if (binding?.writes.length && !checked.has(binding)) checkVariable(user, binding, entity, newName);
    if (binding) checked.add(binding);
  }
  return uses;
}
