import type { Expression } from "../../syntax/tree.js";
import type { Unit } from "./unit.js";

function memberNamesIn(unit: Unit): ReadonlySet<string> {
  const { file, targets, libraries, exports } = unit;
  const given = new Set(exports);
  const add = (key: Expression): unknown => key.kind === "literal" && given.add(String(key.value));
  for (const { node } of file.nodes.of("dict"))
    for (const entry of node.entries) if (entry.kind === "entry") add(entry.key);
  for (const { node } of file.nodes.of("struct")) for (const { name } of node.fields) given.add(name);
  for (const { node } of file.nodes.of("struct-declaration"))
    for (const { name } of [...node.fields, ...node.methods]) given.add(name);
  for (const { node } of file.nodes.of("assign")) {
    if (node.target.kind === "member") given.add(node.target.name);
    else if (node.target.kind === "index") add(node.target.key);
  }
  for (const target of [...targets.values(), ...libraries.values()])
    if ("entities" in target) for (const { name } of target.entities) given.add(name);
  return given;
}

/** Whether the program gives any struct, dict or module a member of that name. */
export function isMemberOfAnything({ program }: Unit, name: string): boolean {
  return Array.from(program.values()).some((unit) => unit.once(memberNamesIn).has(name));
}
