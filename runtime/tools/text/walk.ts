import type { Expression, Spread, Statement } from "../../syntax/tree.js";

export type Node = Statement | Expression | Spread;
export type NodeOf<Kind> = Node & { kind: Kind };

/** A node, and the way to it. */
export interface Path<Found extends Node = Node> {
  readonly node: Found;
  readonly parent: Path | undefined;
}

const NONE: readonly never[] = [];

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

/** Visits what is directly in a node, in the order of the text, other than its blocks. */
export function forEachPart(node: Node, visit: (part: Node) => void): void {
  switch (node.kind) {
    case "call":
      visit(node.callee);
      return node.args.forEach(visit);
    case "member":
      return visit(node.object);
    case "binary":
      visit(node.left);
      return visit(node.right);
    case "index":
      visit(node.object);
      return visit(node.key);
    case "assign":
      visit(node.target);
      return visit(node.value);
    case "template":
      return node.parts.forEach(visit);
    case "array":
      return node.items.forEach(visit);
    case "dict":
      for (const entry of node.entries) {
        if (entry.kind === "entry") visit(entry.key);
        visit(entry.kind === "entry" ? entry.value : entry);
      }
      return;
    case "struct":
      for (const { value } of node.fields) visit(value);
      return;
    case "variant":
      return node.payload.forEach(visit);
    case "unary":
      return visit(node.operand);
    case "spawn":
      return visit(node.task);
    case "struct-declaration":
      for (const { initial } of node.fields) if (initial) visit(initial);
      return node.methods.forEach(visit);
    case "export":
      return visit(node.statement);
    case "if":
      for (const { condition } of node.branches) visit(condition);
      return;
    case "while":
      return node.condition && visit(node.condition);
    case "for":
      return visit(node.source);
    case "match":
      visit(node.subject);
      for (const { guard } of node.cases) if (guard) visit(guard);
      return;
    case "test":
    case "test_setup":
    case "test_teardown":
      return visit(node.block);
    case "literal":
    case "float":
      return;
    default:
      if ("value" in node && node.value) visit(node.value);
  }
}

type ByKind = Map<Node["kind"], Path[]>;

/** A statement of the top level outlasts the edits that do not touch it. */
const walked = new WeakMap<Statement, ByKind>();

function nodesIn(statement: Statement): ByKind {
  const earlier = walked.get(statement);
  if (earlier) return earlier;
  const byKind: ByKind = new Map();
  // A chain of operators may be deeper than the stack, so this is a queue.
  const queue: Path[] = [];
  let parent: Path | undefined;
  const add = (node: Node): void => {
    const { kind } = node;
    if (kind === "name" || kind === "literal" || kind === "float") return;
    const path = { node, parent };
    const known = byKind.get(kind);
    if (known) known.push(path);
    else byKind.set(kind, [path]);
    queue.push(path);
  };
  add(statement);
  for (parent of queue) {
    forEachPart(parent.node, add);
    for (const block of blocksOf(parent.node)) block.forEach(add);
  }
  walked.set(statement, byKind);
  return byKind;
}

/** Every node of a tree by kind, but for names and plain literals, which are most of it. */
export class Nodes {
  private readonly statements: readonly ByKind[];
  private readonly byKind: ByKind = new Map();

  constructor(body: readonly Statement[]) {
    this.statements = body.map(nodesIn);
  }

  /** Outer ones come before those inside them. */
  of<Kind extends Node["kind"]>(kind: Kind): readonly Path<NodeOf<Kind>>[] {
    if (!this.byKind.has(kind)) {
      const paths: Path[] = [];
      const add = (path: Path): unknown => paths.push(path);
      for (const statement of this.statements) statement.get(kind)?.forEach(add);
      this.byKind.set(kind, paths);
    }
    return this.byKind.get(kind) as Path<NodeOf<Kind>>[];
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
