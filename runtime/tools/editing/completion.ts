// Asks what could stand in place of the name at the cursor. Where there is none yet, it puts one there.
import { KEYWORDS } from "../../syntax/lexer.js";
import type { Member } from "../../syntax/tree.js";
import type { Entity, Value } from "../program/entities.js";
import { modelOf, type Model } from "../program/inference.js";
import type { Snapshot } from "../program/workspace.js";
import type { Completion, Completions } from "../types.js";

const PROBE = "__cursor__";
const WORD_CHARACTER = /[\p{L}\p{M}\p{N}_]/u;
const OTHER_WORDS = ["from", "default", "throw", "test", "extern", "Ok", "Err", "Some", "None"];
/** A new name follows these. */
const DECLARING = new Set(["let", "mut", "const", "func", "struct", "enum", "for", "as", "except"]);
const ANNOTATIONS = ["int", "float", "string", "bool", "bytes", "array", "dict", "any"];

function plain(label: string, kind: Completion["kind"]): Completion {
  return { label, kind, declaration: "", doc: "" };
}

function offered(entities: Iterable<Entity | undefined>): Completion[] {
  return Array.from(entities).flatMap((entity) =>
    entity
      ? [{ label: entity.name, kind: entity.kind, declaration: entity.declaration(), doc: entity.doc() }]
      : [],
  );
}

function typesIn({ unit }: Model): Entity[] {
  return Array.from(unit.program.values(), modelOf).flatMap((model) =>
    Array.from(model.types.values(), ([node]) => model.declaredType(node)),
  );
}

/** Any builtin can be called as a method of its first argument. */
function builtinsFor({ unit }: Model, receiver: Value | undefined): Entity[] {
  const takes = (entity: Entity, wanted: (type: string) => boolean): boolean =>
    entity.value()?.callee?.parameters[0]?.types?.some(wanted) ?? false;
  const all = Array.from(unit.builtins.values());
  if (!receiver) return all.filter((entity) => takes(entity, () => true));
  const names =
    receiver.type === "int"
      ? ["int", "float", "number"]
      : receiver.type === "float"
        ? ["float", "number"]
        : [receiver.type];
  return [
    ...all.filter((entity) => takes(entity, (type) => names.includes(type))),
    ...all.filter((entity) => takes(entity, (type) => type === "any")),
  ];
}

function afterDot(model: Model, { object }: Member): Completion[] {
  const receiver = model.valueOf(object);
  if (receiver?.members) return offered(receiver.members.values());
  if (receiver?.type === "module") return [];
  const entries = receiver?.literal?.kind === "dict" ? receiver.literal.entries : [];
  const keys = entries.flatMap((entry) =>
    entry.kind === "entry" && entry.key.kind === "literal" ? [String(entry.key.value)] : [],
  );
  const modules = [...model.unit.targets.values(), ...model.unit.libraries.values()];
  const natives = modules.flatMap((module) => ("entities" in module ? module.entities : []));
  const guesses = [
    ...typesIn(model).flatMap(({ kind, members }) =>
      kind === "struct" ? [...(members?.values() ?? [])] : [],
    ),
    ...natives.filter((entity) => !entity.module?.members.has(entity.name)),
  ];
  return [
    ...keys.filter((key) => /^[\p{L}_][\p{L}\p{M}\p{N}_]*$/u.test(key)).map((key) => plain(key, "field")),
    ...offered([...(receiver ? [] : guesses), ...builtinsFor(model, receiver)]),
  ];
}

/** The struct whose literal has the cursor where a field's name goes, and the fields that it has already. */
function inStructLiteral(model: Model, at: number): Completion[] | undefined {
  const { tokens } = model.unit.file;
  if (!["{", ","].includes(tokens.near(at, -1)?.text ?? "")) return undefined;
  const opener = tokens.openerAround(at);
  const [before, name] = [-2, -1].map((steps) => opener && tokens.near(opener.at, steps));
  if (opener?.text !== "{" || !name || before?.text === "struct" || before?.text === "->") return undefined;
  const members = model.instanceOf(model.type(name.text))?.members;
  const given = new Set(tokens.labelsOf(name).flatMap((label) => (label.at === at ? [] : [label.text])));
  return (
    members &&
    offered(Array.from(members.values()).filter(({ kind, name }) => kind === "field" && !given.has(name)))
  );
}

function itemsAt(snapshot: Snapshot, model: Model, at: number): Completion[] {
  const { file, names, builtins } = model.unit;
  const { tokens } = file;
  const before = (steps: number): string => tokens.near(at, -steps)?.text ?? "";

  const request = file.tree.imports.find(({ names }) => names?.some((name) => name.at === at));
  if (request) {
    const members = model.module(request.module)?.value()?.members?.values() ?? [];
    return offered(members).filter(
      ({ label }) => !request.names?.some((other) => other.name === label && other.at !== at),
    );
  }
  const folders: string[] = [];
  while (before(2 * folders.length + 1) === ".") folders.unshift(before(2 * folders.length + 2));
  if (["import", "from"].includes(before(2 * folders.length + 1)))
    return snapshot.moduleNames(file.path, folders).map((name) => plain(name, "module"));

  if (before(1) === "::") return offered(model.type(before(2))?.members?.values() ?? []);
  const member = file.nodes.of("member").find(({ node }) => node.at === at);
  if (member) return afterDot(model, member.node);
  const fields = inStructLiteral(model, at);
  if (fields) return fields;

  const mention = names.mentionAt(at);
  if (DECLARING.has(before(1)) || mention?.role === "declare") return [];
  if (!mention && [":", "->"].includes(before(1)))
    return [...offered(typesIn(model)), ...ANNOTATIONS.map((name) => plain(name, "keyword"))];
  const variables = (mention ? names.inSightOf(mention) : Array.from(names.globals.values())).flatMap(
    (binding) => offered([model.variable(binding)]).map((item) => ({ ...item, label: binding.name })),
  );
  return [
    ...variables,
    ...offered([...typesIn(model), ...builtins.values()]),
    ...[...KEYWORDS, ...OTHER_WORDS].map((word) => plain(word, "keyword")),
  ];
}

export async function complete(snapshot: Snapshot, path: string, offset: number): Promise<Completions> {
  const text = snapshot.textOf(path);
  let [start, end] = [offset, offset];
  while (WORD_CHARACTER.test(text[start - 1] ?? "")) start--;
  while (WORD_CHARACTER.test(text[end] ?? "")) end++;
  const word = text.slice(start, end);
  const file =
    word === "" || KEYWORDS.has(word)
      ? snapshot.parsedAs(path, text.slice(0, start) + PROBE + text.slice(end))
      : snapshot.parsed(path);
  // In a comment or a string there is no such token, and after `1.` a fraction is more likely than a method.
  const token = file.tokens.near(start);
  const isFraction = text[start - 1] === "." && file.tokens.near(start, -2)?.kind === "int";
  if (token?.at !== start || token.kind !== "name" || isFraction) return { start, end, items: [] };
  const labels = new Set([PROBE]);
  const items = itemsAt(snapshot, modelOf(await snapshot.load(file)), start);
  return { start, end, items: items.filter(({ label }) => !labels.has(label) && labels.add(label)) };
}
