// What a word in the text refers to.
import type { Token } from "../../syntax/lexer.js";
import type { Member } from "../../syntax/tree.js";
import type { Entity } from "../program/entities.js";
import { modelOf, type Model } from "../program/inference.js";
import { isMemberOfAnything } from "../program/member-names.js";
import type { Unit } from "../program/unit.js";

/** Where the receiver is not known, a call of a builtin's name is taken for the builtin, unless anything else has that name. */
function entityOfMember(model: Model, member: Member, isCalled: boolean): Entity | undefined {
  const receiver = model.valueOf(member.object);
  const own = receiver?.members?.get(member.name);
  if (own || !isCalled || receiver?.type === "module") return own;
  return receiver || !isMemberOfAnything(model.unit, member.name)
    ? model.unit.builtins.get(member.name)
    : undefined;
}

/** The words that are no variables: where each is, and how to find its entity. */
function findLabels(unit: Unit): Map<number, () => Entity | undefined> {
  const model = modelOf(unit);
  const { nodes, tokens, tree } = model.unit.file;
  const found = new Map<number, () => Entity | undefined>();
  for (const { node, parent } of nodes.of("member")) {
    const isCalled = parent?.node.kind === "call" && parent.node.callee === node;
    found.set(node.at, () => entityOfMember(model, node, isCalled));
  }
  for (const { node } of nodes.of("struct")) {
    for (const { text, at } of tokens.labelsOf(node))
      found.set(at, () => model.type(node.name)?.members?.get(text));
  }
  for (const node of Array.from(model.types.values()).flat()) {
    const type = model.declaredType(node);
    for (const entity of [type, ...(type.members?.values() ?? [])])
      found.set(entity.place?.at as number, () => entity);
  }
  for (const request of tree.imports) {
    const { start, end } = tokens.pathOf(request);
    for (let index = tokens.indexAt(start); tokens.all[index].at < end; index++)
      found.set(tokens.all[index].at, () => model.module(request.module));
  }
  return found;
}

export function subjectOf(unit: Unit, { text, at, kind }: Token): Entity | undefined {
  const model = modelOf(unit);
  const mention = unit.names.mentionAt(at);
  if (mention) return model.entityOf(mention) ?? model.type(text);
  const label = unit.once(findLabels).get(at);
  if (label) return label();
  const { tokens } = unit.file;
  if (tokens.near(at, -1)?.text === "::")
    return model.type(tokens.near(at, -2)?.text ?? "")?.members?.get(text);
  // What is left is a struct's literal, an enum before its case, or an annotation.
  return kind === "name" ? model.type(text) : undefined;
}
