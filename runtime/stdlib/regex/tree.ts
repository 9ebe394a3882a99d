// What a regular expression means, with its flags already applied.

/** Which letters match in either case. */
export type Folding = "none" | "ascii" | "unicode";

export type CharacterSet =
  | { kind: "range"; from: number; to: number }
  /** `name` is as JavaScript's `\p{...}` takes it. */
  | { kind: "property"; name: string }
  | { kind: "union"; members: CharacterSet[] }
  | { kind: "not"; set: CharacterSet }
  | { kind: "&&" | "--" | "~~"; left: CharacterSet; right: CharacterSet };

export type Edge = "start" | "end";
export type WordPlace = Edge | "start-half" | "end-half" | "boundary" | "inside";

export type Node =
  | { kind: "set"; set: CharacterSet; folding: Folding }
  | { kind: "text"; edge: Edge }
  | { kind: "line"; edge: Edge; crlf: boolean }
  | { kind: "word"; place: WordPlace; unicode: boolean }
  | { kind: "group"; index: number; body: Node }
  | { kind: "repeat"; body: Node; min: number; max: number; greedy: boolean }
  | { kind: "sequence" | "choice"; parts: Node[] };

export interface Tree {
  root: Node;
  /** The index of each named group. */
  names: Map<string, number>;
  groupCount: number;
  hasUnicodeBoundary: boolean;
}

/** Goes through the matches in a text. */
export interface Matcher {
  find(): boolean;
  start(): number;
  end(): number;
  group(index: number): string | null;
}

/** Thrown for a pattern that is not a regular expression. */
export class InvalidPattern extends Error {}

/** About how many instructions the node becomes, once its counts are written out. */
export function sizeOf(node: Node): number {
  if ("parts" in node) return node.parts.reduce((total, part) => total + sizeOf(part), 1);
  if (node.kind === "group") return 2 + sizeOf(node.body);
  if (node.kind !== "repeat") return 1;
  return 1 + (1 + sizeOf(node.body)) * Math.max(1, node.max === Infinity ? node.min : node.max);
}

export function canBeEmpty(node: Node): boolean {
  if ("parts" in node)
    return node.kind === "choice" ? node.parts.some(canBeEmpty) : node.parts.every(canBeEmpty);
  if (node.kind === "repeat" && node.min === 0) return true;
  return "body" in node ? canBeEmpty(node.body) : node.kind !== "set";
}

/** Engines differ on what the groups of such a pattern hold. */
export function repeatsEmptiness(node: Node): boolean {
  if ("parts" in node) return node.parts.some(repeatsEmptiness);
  return "body" in node && ((node.kind === "repeat" && canBeEmpty(node.body)) || repeatsEmptiness(node.body));
}
