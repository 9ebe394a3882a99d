// Writes a tree in RE2's syntax. Its word boundaries are ASCII ones, whatever the tree says.
import type { CharacterSet, Node } from "./tree.js";

/** Thrown for what RE2 has no way to say. */
export class BeyondRe2 extends Error {}

function beyond(): never {
  throw new BeyondRe2();
}

function character(code: number): string {
  return `\\x{${code.toString(16)}}`;
}

/** The inside of a bracketed class. */
function members(set: CharacterSet): string {
  if (set.kind === "range") return `${character(set.from)}-${character(set.to)}`;
  if (set.kind === "property") return `\\p{${set.name.replace(/^[gs]c=/, "")}}`;
  if (set.kind === "union") return set.members.map(members).join("");
  return set.kind === "not" && set.set.kind === "property" ? members(set.set).replace("p", "P") : beyond();
}

function setSource(set: CharacterSet): string {
  if (set.kind === "range" && set.from === set.to) return character(set.from);
  return set.kind === "not" ? `[^${members(set.set)}]` : `[${members(set)}]`;
}

export function re2Source(node: Node): string {
  switch (node.kind) {
    case "set":
      if (node.folding === "ascii") beyond();
      return node.folding === "none" ? setSource(node.set) : `(?i:${setSource(node.set)})`;
    case "text":
      return node.edge === "start" ? "\\A" : "\\z";
    case "line":
      return node.crlf ? beyond() : node.edge === "start" ? "(?m:^)" : "(?m:$)";
    case "word":
      return node.place === "boundary" ? "\\b" : node.place === "inside" ? "\\B" : beyond();
    case "group":
      return `(${re2Source(node.body)})`;
    case "repeat":
      return `(?:${re2Source(node.body)}){${node.min},${node.max === Infinity ? "" : node.max}}${node.greedy ? "" : "?"}`;
    case "sequence":
      return node.parts.map(re2Source).join("");
    case "choice":
      return `(?:${node.parts.map(re2Source).join("|")})`;
  }
}
