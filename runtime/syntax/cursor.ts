import { syntaxError, type Token } from "./lexer.js";
import type { Source } from "./source.js";
import type { Name } from "./tree.js";

export const MAX_NESTING = { expression: 256, block: 128 };

function describe(token: Token): string {
  if (token.kind === "string") return "a string";
  return token.text === "" ? "the end of the file" : `'${token.text}'`;
}

/** A position in a list of tokens, with the small steps that every grammar rule is made of. */
export class Cursor {
  position = 0;
  protected readonly nesting = { expression: 0, block: 0 };

  constructor(
    readonly source: Source,
    public tokens: readonly Token[],
  ) {}

  peek(ahead = 0): Token {
    const { tokens } = this;
    const index = this.position + ahead;
    return tokens[index < tokens.length ? index : tokens.length - 1];
  }

  next(): Token {
    const token = this.peek();
    this.position++;
    return token;
  }

  is(text: string, ahead = 0): boolean {
    const token = this.tokens[this.position + ahead] as Token | undefined;
    return token !== undefined && token.text === text && token.kind !== "end";
  }

  accept(text: string): boolean {
    const token = this.tokens[this.position] as Token | undefined;
    if (token === undefined || token.text !== text || token.kind === "end") return false;
    this.position++;
    return true;
  }

  expect(text: string, purpose: string): void {
    if (!this.accept(text)) this.expected(`'${text}' ${purpose}`);
  }

  expected(what: string, hint?: string): never {
    this.fail(this.peek().at, `Expected ${what}, found ${describe(this.peek())}`, hint);
  }

  fail(at: number, message: string, hint?: string): never {
    syntaxError(this.source, at, message, hint);
  }

  name(what: string): Name {
    if (this.peek().kind !== "name") this.expected(what);
    const { text, at } = this.next();
    return { kind: "name", name: text, at };
  }

  /** Fields and methods may be spelt like keywords. */
  memberName(what: string): string {
    return this.peek().kind === "keyword" ? this.next().text : this.name(what).name;
  }

  /** Items separated by commas, a last comma allowed, up to and including `close`. */
  list<Item>(close: string, what: string, item: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.is(close)) {
      items.push(item());
      if (!this.accept(",")) break;
    }
    if (!this.accept(close)) this.expect(close, `to close ${what}`);
    return items;
  }

  /** Bounds the depth of the tree, and so the stack that every later pass needs. */
  descend(kind: keyof typeof MAX_NESTING, levels = 1): void {
    if ((this.nesting[kind] += levels) <= MAX_NESTING[kind]) return;
    this.fail(this.peek().at, `Maximum ${kind} nesting depth of ${MAX_NESTING[kind]} exceeded`);
  }

  nested<Result>(kind: keyof typeof MAX_NESTING, parse: () => Result): Result {
    const before = this.nesting[kind];
    this.descend(kind);
    const result = parse();
    this.nesting[kind] = before;
    return result;
  }

  /** Parses other tokens, those of an interpolation, and comes back. */
  detour<Result>(tokens: readonly Token[], parse: () => Result): Result {
    const { tokens: outer, position } = this;
    this.tokens = tokens;
    this.position = 0;
    const result = parse();
    if (this.peek().kind !== "end") this.expected("'}' to close the interpolation");
    this.tokens = outer;
    this.position = position;
    return result;
  }
}
