// A file as a row of tokens and comments. Formatting decides only what goes between them.
import type { Token } from "../../syntax/lexer.js";
import type { Pattern } from "../../syntax/tree.js";
import type { ParsedFile } from "../text/parsed-file.js";
import { CLOSER_OF, CLOSERS } from "../text/tokens.js";

/**
 * What a token is, where its spelling does not tell. A closing bracket has the role of its opener.
 * A "block" belongs to a statement, and a "body" to a function literal. "fields" are a struct literal's.
 */
export type Role =
  | "comment"
  | "operand"
  | "keyword"
  | "binary"
  | "prefix"
  | "imported"
  | "block"
  | "body"
  | "dict"
  | "fields"
  | "array"
  | "index"
  | "call"
  | "group"
  | "type"
  | "symbol";

export interface Piece {
  readonly text: string;
  readonly at: number;
  readonly role: Role;
  readonly side?: "opens" | "closes";
  /** The line breaks before it: 2 is a blank line. */
  breaks: number;
  /** What goes before it if no line break does. */
  gap: string;
}

export function isBlock({ role }: Piece): boolean {
  return role === "block" || role === "body";
}

function rolesInTree({ nodes, tokens, tree }: ParsedFile): Map<number, Role> {
  const roles = new Map<number, Role>();
  const braceAfter = (at: number): number => tokens.find(at, ({ text }) => text === "{").at;
  const markPattern = (pattern: Pattern): void => {
    if (pattern.kind === "dict-pattern") roles.set(pattern.at, "dict");
    if (pattern.kind !== "array-pattern") return;
    roles.set(pattern.at, "array");
    pattern.items.forEach(markPattern);
  };
  for (const kind of ["binary", "dict", "array"] as const)
    for (const { node } of nodes.of(kind)) roles.set(node.at, kind);
  for (const { node } of nodes.of("struct")) roles.set(braceAfter(node.at), "fields");
  for (const { node } of nodes.of("function"))
    if (node.name.startsWith("<")) roles.set(braceAfter(node.at), "body");
  for (const kind of ["declare", "destructure", "for"] as const)
    for (const { node } of nodes.of(kind)) markPattern(node.pattern);
  for (const { names = [] } of tree.imports) for (const { at } of names) roles.set(at, "imported");
  return roles;
}

const SYMBOL_ROLES = new Map<string, Role>([
  ["{", "block"],
  ["[", "index"],
  ["<", "type"],
  [">", "type"],
  ["-", "prefix"],
  ["!", "prefix"],
  ["...", "prefix"],
]);
const LITERALS = new Set(["true", "false", "null"]);
const SELECTORS = new Set([".", "?.", "::"]);
const FOLLOWS_CLOSELY = new Set([...SELECTORS, ",", ";", ":", "?", "*"]);

function roleOf({ kind, text }: Token, previous: Piece | undefined): Role {
  const before = previous?.text ?? "";
  if (kind === "keyword") return LITERALS.has(text) || SELECTORS.has(before) ? "operand" : "keyword";
  if (kind !== "symbol") return "operand";
  if (text !== "(") return SYMBOL_ROLES.get(text) ?? "symbol";
  const endsOperand =
    previous?.role === "operand" || (previous?.side === "closes" && previous.role !== "block");
  const startsParameters = before === "func" || (before === "*" && previous?.role !== "binary");
  return endsOperand || before === "?" || startsParameters ? "call" : "group";
}

function isTight(before: Piece, { text, role, side }: Piece): boolean {
  // Joined, these would be other tokens.
  if (before.text === "?" && /^[.?]/.test(text)) return false;
  if (side === "closes") return before.side === "opens" || text !== "}" || role === "dict";
  if (before.side === "opens") return before.text !== "{" || before.role === "dict";
  if (role === "symbol" && FOLLOWS_CLOSELY.has(text)) return true;
  if (before.role === "prefix" || (before.role === "symbol" && SELECTORS.has(before.text))) return true;
  return role === "call" || role === "type" || (role === "index" && ![",", ":", "->"].includes(before.text));
}

/** Up to 2. */
function breaksIn(text: string, start: number, end: number): number {
  let count = 0;
  for (let i = start; i < end; i++)
    if (text[i] === "\n" || (text[i] === "\r" && text[i + 1] !== "\n")) count++;
  return Math.min(count, 2);
}

export function piecesOf(file: ParsedFile): Piece[] {
  const { tokens, source } = file;
  const roles = rolesInTree(file);
  const pieces: Piece[] = [];
  const open: Role[] = [];
  let code: Piece | undefined;
  let reached = 0;

  const add = (at: number, text: string, role: Role, side?: Piece["side"]): Piece => {
    const piece = { text, at, role, side, breaks: breaksIn(source.text, reached, at), gap: " " };
    if (role !== "comment") {
      if (code && code === pieces[pieces.length - 1] && isTight(code, piece)) piece.gap = "";
    } else if (!text.startsWith("/*")) {
      // Comments that were lined up stay so.
      piece.gap = /^ +$/.exec(source.text.slice(reached, at))?.[0] ?? " ";
    }
    pieces.push(piece);
    reached = at + text.length;
    return piece;
  };

  for (const token of tokens.outermost) {
    for (const { start, end } of tokens.commentsIn(reached, token.at))
      add(start, source.text.slice(start, end), "comment");
    if (token.kind === "end") break;
    let role = roles.get(token.at) ?? roleOf(token, code);
    const opens = CLOSER_OF.has(token.text) || (role === "type" && token.text === "<");
    const closes = !opens && (CLOSERS.has(token.text) || role === "type");
    if (opens) open.push(role);
    if (closes) role = open.pop() as Role;
    const text = token.parts ? source.text.slice(token.at, tokens.endOf(token)) : token.text;
    code = add(token.at, text, role, opens ? "opens" : closes ? "closes" : undefined);
  }
  return pieces;
}
