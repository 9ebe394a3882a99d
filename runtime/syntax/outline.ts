// A text that is known to be sound can be read again without the bodies of its functions. Each is parsed when it is needed.
import { Lexer, type Token } from "./lexer.js";
import { parse, Parser } from "./parser.js";
import { Source } from "./source.js";
import type { FunctionLiteral, Statement, Tree } from "./tree.js";

/** What a first reading learns for later ones. */
export interface Outline {
  /** The offsets of the braces around each body that tells nothing about the file as a whole. */
  readonly bodies: readonly (readonly [open: number, close: number])[];
  readonly names: readonly string[];
}

class OutliningParser extends Parser {
  readonly bodies: [number, number][] = [];
  private isInBody = false;
  private yields = 0;

  private get findings(): number {
    return this.imports.length + this.externs.length + this.structNames.length + this.yields;
  }

  protected override noteYield(at: number): void {
    super.noteYield(at);
    this.yields++;
  }

  protected override block(owner: string): Statement[] {
    if (this.isInBody || !this.enclosing.isFunction) return super.block(owner);
    const { findings } = this;
    const open = this.peek().at;
    this.isInBody = true;
    const body = super.block(owner);
    this.isInBody = false;
    if (this.findings === findings) this.bodies.push([open, this.peek(-1).at]);
    return body;
  }
}

export function parseAndOutline(source: Source): { tree: Tree; outline: Outline } {
  let bodies: Outline["bodies"] = [];
  const tree = parse(source, (tokens) => {
    const parser = new OutliningParser(source, tokens);
    ({ bodies } = parser);
    return parser;
  });
  return { tree, outline: { bodies, names: Array.from(tree.names) } };
}

class SkippingLexer extends Lexer {
  constructor(
    source: Source,
    private readonly closes: ReadonlyMap<number, number>,
    start = 0,
  ) {
    super(source);
    this.offset = start;
  }

  protected override token(at: number, startsLine: boolean, depth: number): Token {
    const token = super.token(at, startsLine, depth);
    if (token.text === "{") this.offset = this.closes.get(at) ?? this.offset;
    return token;
  }
}

type Body = Pick<FunctionLiteral, "body" | "assigned">;

class BodyParser extends Parser {
  constructor(source: Source, open: number, close: number) {
    const upToClose = new Source(source.name, source.text.slice(0, close));
    super(source, new SkippingLexer(upToClose, new Map(), open + 1).tokens(0));
    this.enclosing.isFunction = true;
  }

  body(): Body {
    return { body: this.statements(), assigned: this.enclosing.assigned };
  }
}

class SkippingParser extends Parser {
  constructor(
    source: Source,
    private readonly closes: ReadonlyMap<number, number>,
  ) {
    super(source, new SkippingLexer(source, closes).tokens(0));
  }

  protected override functionLiteral(named: boolean): FunctionLiteral {
    return this.withBody(super.functionLiteral(named));
  }

  protected override blockFunction(name: string, mode: FunctionLiteral["mode"]): FunctionLiteral {
    return this.withBody(super.blockFunction(name, mode));
  }

  private withBody(literal: FunctionLiteral): FunctionLiteral {
    const open = this.peek(-2).at;
    const close = this.closes.get(open);
    if (close === undefined) return literal;
    const { source } = this;
    const { kind, name, parameters, mode, at, end } = literal;
    let parsed: Body | undefined;
    const read = (): Body => (parsed ??= new BodyParser(source, open, close).body());
    return {
      kind,
      name,
      parameters,
      mode,
      at,
      end,
      get body() {
        return read().body;
      },
      get assigned() {
        return read().assigned;
      },
    };
  }
}

export function parseByOutline(source: Source, { bodies, names }: Outline): Tree {
  return new SkippingParser(source, new Map(bodies)).file(new Set(names));
}
