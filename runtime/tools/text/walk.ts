import type { Expression, Spread, Statement } from "../../syntax/tree.js";

export type Node = Statement | Expression | Spread;
export type NodeOf<Kind> = Node & { kind: Kind };

/** A node, and the way to it. */
export interface Path<Found extends Node = Node> {
  readonly node: Found;
  readonly parent: Path | undefined;
}

const NONE: readonly never[] = [];

function isLeaf({ kind }: Node): boolean {
  return kind === "name" || kind === "literal" || kind === "float";
}

/** The lists of statements directly in a node. */
export function blocksOf(node: Node): readonly Statement[][] {
  switch (node.kind) {
    case "function":
    case "while":
    case "for":
    case "test_group":
      return [node.body];
    case "if":
      return [...node.branches.map(({ body }) => body), node.otherwise];
    case "match":
      return node.cases.map(({ body }) => body);
    case "try":
      return [node.body, node.handler];
    default:
      return NONE;
  }
}

/** What is directly in a node, in the order of the text, other than its blocks. */
export function partsOf(node: Node): readonly Node[] {
  switch (node.kind) {
    case "binary":
      return [node.left, node.right];
    case "call":
      return [node.callee, ...node.args];
    case "member":
      return [node.object];
    case "index":
      return [node.object, node.key];
    case "template":
      return node.parts;
    case "array":
      return node.items;
    case "dict":
      return node.entries.flatMap((entry): Node[] =>
        entry.kind === "entry" ? [entry.key, entry.value] : [entry],
      );
    case "struct":
      return node.fields.map(({ value }) => value);
    case "variant":
      return node.payload;
    case "unary":
      return [node.operand];
    case "spawn":
      return [node.task];
    case "assign":
      return [node.target, node.value];
    case "struct-declaration":
      return [...node.fields.flatMap(({ initial }) => initial ?? []), ...node.methods];
    case "export":
      return [node.statement];
    case "if":
      return node.branches.map(({ condition }) => condition);
    case "while":
      return node.condition ? [node.condition] : [];
    case "for":
      return [node.source];
    case "match":
      return [node.subject, ...node.cases.flatMap(({ guard }) => guard ?? [])];
    case "test":
    case "test_setup":
    case "test_teardown":
      return [node.block];
    case "name":
    case "literal":
    case "float":
      return NONE;
    default:
      return "value" in node && node.value ? [node.value] : [];
  }
}

/** Every node of a tree by kind, but for names and plain literals, which are most of it. */
export class Nodes {
  private readonly byKind = new Map<Node["kind"], Path[]>();

  constructor(body: readonly Statement[]) {
    // A chain of operators may be deeper than the stack, so this is a queue.
    const queue: Path[] = body.map((node) => ({ node, parent: undefined }));
    for (const parent of queue) {
      const known = this.byKind.get(parent.node.kind);
      if (known) known.push(parent);
      else this.byKind.set(parent.node.kind, [parent]);
      for (const node of partsOf(parent.node)) if (!isLeaf(node)) queue.push({ node, parent });
      for (const block of blocksOf(parent.node)) for (const node of block) queue.push({ node, parent });
    }
  }

  /** Outer ones come first. */
  of<Kind extends Node["kind"]>(kind: Kind): readonly Path<NodeOf<Kind>>[] {
    return (this.byKind.get(kind) ?? []) as Path<NodeOf<Kind>>[];
  }
}

/** Whether the node is in the first block of a `try`, where an error may be just what is wanted. */
export function isAttempted({ node, parent }: Path): boolean {
  for (let inner = node, outer = parent; outer; inner = outer.node, outer = outer.parent) {
    if (outer.node.kind === "try" && outer.node.body.includes(inner as Statement)) return true;
  }
  return false;
}

/** The leftmost part of an expression, which is where it starts but for parentheses. */
export function leftmost(expression: Expression): Expression {
  for (let node = expression; ;) {
    if (node.kind === "binary") node = node.left;
    else if (node.kind === "member" || node.kind === "index") node = node.object;
    else if (node.kind === "call") node = node.callee;
    else if (node.kind === "propagate") node = node.value;
    else return node;
  }
}
