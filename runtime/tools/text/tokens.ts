import type { Token } from "../../syntax/lexer.js";
import type { Import } from "../../syntax/tree.js";
import type { Span } from "../types.js";

export const CLOSER_OF: ReadonlyMap<string, string> = new Map([
  ["(", ")"],
  ["[", "]"],
  ["{", "}"],
]);
export const CLOSERS: ReadonlySet<string> = new Set(CLOSER_OF.values());
const COMMENT = /(?:#|\/\/)[^\r\n]*|\/\*.*?\*\//gs;

export function isWord(token: Token | undefined): boolean {
  return token?.kind === "name" || token?.kind === "keyword";
}

function flatten(tokens: readonly Token[], into: Token[]): Token[] {
  for (let i = 0; i < tokens.length; i++) {
    const { parts } = tokens[i];
    into.push(tokens[i]);
    // Text and interpolations take turns.
    for (let part = 1; parts && part < parts.length; part += 2) flatten(parts[part] as Token[], into);
  }
  return into;
}

/** The index of the last token that starts at or before the offset, or -1. */
export function indexAt(tokens: readonly Token[], offset: number): number {
  let low = -1;
  for (let high = tokens.length - 1; low < high;) {
    const middle = (low + high + 1) >> 1;
    if (tokens[middle].at <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** A file's tokens by position. They hold what the tree leaves out: comments, annotations and where things end. */
export class Tokens {
  /** Those of an interpolation follow their string, and end in a token of kind "end", as the file does. */
  readonly all: readonly Token[];

  constructor(
    private readonly text: string,
    readonly outermost: readonly Token[],
  ) {
    this.all = flatten(outermost, []);
  }

  indexAt(offset: number): number {
    return indexAt(this.all, offset);
  }

  /** The token that is some steps from the one at the offset. */
  near(offset: number, steps = 0): Token | undefined {
    return this.all[this.indexAt(offset) + steps];
  }

  /** The first token from the offset on that passes the test, or else the file's end. */
  find(offset: number, test: (token: Token) => boolean): Token {
    let index = Math.max(this.indexAt(offset), 0);
    while (index < this.all.length - 1 && !test(this.all[index])) index++;
    return this.all[index];
  }

  /** Where the name is of the function, struct or enum that starts at the offset. */
  declaredNameAt(offset: number): number {
    return this.find(offset, ({ kind }) => kind === "name").at;
  }

  /** Where an import names its module. */
  pathOf({ module, at }: Pick<Import, "module" | "at">): Span {
    return { start: at, end: this.endOf(this.near(at, 2 * (module.split(".").length - 1)) as Token) };
  }

  lastOf(request: Import): Token {
    const lastName = request.names?.at(-1);
    return this.near(lastName?.at ?? this.pathOf(request).end - 1, request.alias ? 2 : 0) as Token;
  }

  /** The word that the offset is in, or at the end of. */
  wordAt(offset: number): Token | undefined {
    return [this.near(offset), this.near(offset - 1)].find(
      (token) => token && isWord(token) && offset <= this.endOf(token),
    );
  }

  endOf({ at, text, parts }: Token): number {
    if (!parts) return at + text.length;
    const lastBrace = parts.findLast((part) => typeof part !== "string")?.at(-1);
    return this.endOfText((lastBrace?.at ?? at) + 1);
  }

  /** Just past the quote that ends a string's text, or at the end of its line if there is none. */
  private endOfText(start: number): number {
    const { text } = this;
    let offset = start;
    while (offset < text.length && !'"\r\n'.includes(text[offset])) offset += text[offset] === "\\" ? 2 : 1;
    return text[offset] === '"' ? offset + 1 : Math.min(offset, text.length);
  }

  spanAt(start: number): Span {
    const token = this.near(start);
    const end = token?.at === start ? this.endOf(token) : Math.min(start + 1, this.text.length);
    return { start, end };
  }

  /** The tokens directly inside the first bracket of that kind from the offset on. */
  inside(bracket: string, offset: number): Token[] {
    const opener = this.find(offset, ({ text }) => text === bracket);
    const found: Token[] = [];
    for (let index = this.indexAt(opener.at) + 1, depth = 0; index < this.all.length; index++) {
      const token = this.all[index];
      if (token.kind === "symbol" && CLOSERS.has(token.text) && --depth < 0) break;
      if (depth === 0) found.push(token);
      if (CLOSER_OF.has(token.text)) depth++;
    }
    return found;
  }

  /** The names of the fields in the struct literal that starts at the offset. */
  labelsOf({ at }: { at: number }): Token[] {
    const inside = this.inside("{", at);
    return inside.filter((_, i) => (i === 0 || inside[i - 1].text === ",") && inside[i + 1]?.text === ":");
  }

  /** The innermost bracket that is open at the offset. */
  openerAround(offset: number): Token | undefined {
    for (let index = this.indexAt(offset - 1), depth = 0; index >= 0; index--) {
      const { text, kind } = this.all[index];
      if (kind === "symbol" && CLOSERS.has(text)) depth++;
      else if (CLOSER_OF.has(text) && depth-- === 0) return this.all[index];
    }
    return undefined;
  }

  /** The comments in a stretch that holds no token. */
  commentsIn(start: number, end: number): Span[] {
    let first = start;
    while (first < end && this.text[first] <= " ") first++;
    if (first >= end) return [];
    return Array.from(this.text.slice(start, end).matchAll(COMMENT), ({ index, 0: comment }) => ({
      start: start + index,
      end: start + index + comment.length,
    }));
  }

  /** The comments between the token at that index and the one before it. */
  private commentsBefore(index: number): Span[] {
    const previous = this.all[index - 1] as Token | undefined;
    const from = !previous ? 0 : previous.kind === "end" ? this.endOfText(previous.at) : this.endOf(previous);
    return this.commentsIn(from, this.all[index].at);
  }

  startsComment(offset: number): boolean {
    return this.commentsBefore(this.indexAt(offset) + 1).some(({ start }) => start === offset);
  }

  /** The comment that stands directly above the line of the offset, without its marks. */
  docAbove(offset: number): string {
    let index = this.indexAt(offset);
    while (index > 0 && !this.all[index].startsLine) index--;
    const lines: string[] = [];
    let below = this.all[index].at;
    for (const { start, end } of this.commentsBefore(index).reverse()) {
      const isTrailing = index > 0 && !/[\r\n]/.test(this.text.slice(this.all[index - 1].at, start));
      if (isTrailing || !/^(\r\n?|\n)[ \t]*$/.test(this.text.slice(end, below))) break;
      if (this.text.startsWith("#!", start)) break;
      lines.unshift(this.text.slice(start, end).replace(/^(#+|\/\/+|\/\*+) ?|\*\/$|^[ \t]*\*(?!\/) ?/gm, ""));
      below = start;
    }
    return lines.join("\n").trim();
  }
}
