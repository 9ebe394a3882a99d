// Fields, methods, cases and exports that do not exist.
import { suggest } from "../../syntax/suggest.js";
import type { Member } from "../../syntax/tree.js";
import { isPlain, type Value } from "../program/entities.js";
import { modelOf, type Model } from "../program/inference.js";
import type { Check, Report } from "./report.js";

/** Kujo lets a literal add fields to its struct. That is reported there, and not at each use. */
function isAddedByLiteral({ unit }: Model, struct: string | undefined, field: string): boolean {
  return Array.from(unit.program.values()).some(({ file }) =>
    file.nodes
      .of("struct")
      .some(({ node }) => node.name === struct && node.fields.some(({ name }) => name === field)),
  );
}

function checkMember(
  model: Model,
  { name, at }: Member,
  receiver: Value,
  isCalled: boolean,
  report: Report,
): void {
  const { builtins } = model.unit;
  const { members, type } = receiver;
  if (members ? members.has(name) : !isPlain(receiver)) return;
  const similar = (...more: Iterable<string>[]): string | undefined =>
    suggest(name, [...(members?.keys() ?? []), ...more.flatMap((names) => [...names])]);
  if (type === "module")
    return report.warn(
      "unknown-member",
      at,
      `Symbol '${name}' not found in module '${receiver.name}'`,
      similar(),
    );
  if (isCalled && (builtins.has(name) || (name === "collect" && type === "array"))) return;
  if (type === "struct" && isAddedByLiteral(model, receiver.name, name)) return;
  const builtin = ["length", "size", "count"].includes(name) && !members ? "len" : name;
  const help = similar(isCalled ? builtins.keys() : []);
  report.warn(
    type === "struct" && !isCalled ? "unknown-field" : "unknown-member",
    at,
    `${receiver.name ?? type} has no ${isCalled ? "method" : "field"} '${name}'`,
    !members && builtins.has(builtin) ? `Call ${builtin}(...).` : help,
  );
}

function checkLiterals(model: Model, report: Report): void {
  const { file, program } = model.unit;
  for (const { node } of file.nodes.of("struct")) {
    const members = model.instanceOf(model.type(node.name))?.members;
    if (members) {
      for (const { text, at } of file.tokens.labelsOf(node).filter(({ text }) => !members.has(text)))
        report.warn(
          "unknown-field",
          at,
          `${node.name} has no field '${text}'`,
          suggest(text, members.keys()),
        );
      continue;
    }
    // A literal needs no declaration, so only a near miss is taken for a mistake.
    const declared = Array.from(program.values()).flatMap((unit) => [...modelOf(unit).types.keys()]);
    const help = declared.includes(node.name) ? undefined : suggest(node.name, declared);
    if (help) report.warn("undefined-name", node.at, `Undefined struct: ${node.name}`, help);
  }
}

/** In expressions and in patterns alike. */
function checkCases(model: Model, report: Report): void {
  const {
    tokens: { all },
    source,
  } = model.unit.file;
  if (!source.text.includes("::")) return;
  all.forEach(({ text }, i) => {
    const type = text === "::" && i > 0 ? model.type(all[i - 1].text) : undefined;
    if (type?.kind !== "enum" || !type.members) return;
    const { text: name, at, kind } = all[i + 1];
    if (kind === "name" && !type.members.has(name))
      report.warn(
        "unknown-member",
        at,
        `${type.name} has no case '${name}'`,
        suggest(name, type.members.keys()),
      );
  });
}

export const checkMembers: Check = (model, report) => {
  const { file } = model.unit;
  for (const { node, parent } of file.nodes.of("member")) {
    const receiver = model.valueOf(node.object);
    if (!receiver || (node.optional && receiver.type === "null")) continue;
    const around = parent?.node;
    const isPipedTo = around?.kind === "binary" && around.operator === "|>" && around.right === node;
    checkMember(
      model,
      node,
      receiver,
      isPipedTo || (around?.kind === "call" && around.callee === node),
      report,
    );
  }
  checkLiterals(model, report);
  checkCases(model, report);
};
