import { ExpressionParser } from "./expressions.js";
import { Lexer, syntaxError, type Token } from "./lexer.js";
import { parseCasePattern, parsePattern, skipAnnotation, skipType, startsDestructuring } from "./patterns.js";
import type { Source } from "./source.js";
import {
  boundNames,
  type ArithmeticOperator,
  type Extern,
  type FunctionLiteral,
  type Import,
  type MatchCase,
  type Mutability,
  type Name,
  type Statement,
  type StructDeclaration,
  type Tree,
} from "./tree.js";

export const MAX_SOURCE_LENGTH = 1024 * 1024;
const MAX_PARAMETERS = 255;
const ASSIGNMENTS = new Set([":=", "=", "+=", "-=", "*=", "/=", "%="]);

export class Parser extends ExpressionParser {
  protected readonly imports: Import[] = [];
  protected readonly externs: Extern[] = [];
  protected readonly structNames: string[] = [];
  private mayRepeat = false;
  private hasGenerators = false;
  /** `elif` is a name like any other, so the fault that it causes shows only further on. */
  private elifAt = -1;
  protected enclosing = { assigned: new Set<string>(), loops: 0, yields: false, isFunction: false };

  /** `more` gives the tokens of the file's next part, if it has one. */
  file(names: ReadonlySet<string>, more?: () => Token[] | undefined): Tree {
    const body: Statement[] = [];
    for (let tokens: readonly Token[] | undefined = this.tokens; tokens; tokens = more?.()) {
      this.tokens = tokens;
      this.position = 0;
      for (const statement of this.statements()) body.push(statement);
      if (this.peek().kind !== "end") this.expected("a statement");
    }
    const { source, imports, externs, structNames, mayRepeat, hasGenerators } = this;
    return { source, body, imports, externs, structNames, names, mayRepeat, hasGenerators };
  }

  override fail(at: number, message: string, hint?: string): never {
    const line = this.elifAt >= 0 && this.source.locate(this.elifAt).line;
    return super.fail(at, message, line ? `Write 'else if' for the 'elif' on line ${line}.` : hint);
  }

  protected statements(): Statement[] {
    const body: Statement[] = [];
    while (this.peek().kind !== "end" && !this.is("}")) if (!this.accept(";")) body.push(this.statement());
    return body;
  }

  protected block(owner: string): Statement[] {
    const { at } = this.peek();
    if (!this.accept("{")) this.expect("{", `to start the body of ${owner}`);
    this.descend("block");
    const body = this.statements();
    this.nesting.block--;
    if (!this.accept("}"))
      this.expected(`'}' to close the block opened on line ${this.source.locate(at).line}`);
    return body;
  }

  private loopBody(owner: string): Statement[] {
    this.mayRepeat = true;
    this.enclosing.loops++;
    const body = this.block(owner);
    this.enclosing.loops--;
    return body;
  }

  protected statement(): Statement {
    const { text, at, kind } = this.peek();
    if (kind === "keyword") {
      const statement = this.keywordStatement(text, at);
      if (statement) return statement;
    } else if (this.peek(1).kind === "string" && !this.peek(1).startsLine) {
      if (this.accept("extern")) return this.extern();
      if (this.accept("test"))
        return { kind: "test", block: this.blockFunction(this.plainString(), "plain"), at };
      if (this.accept("test_group")) {
        return { kind: "test_group", name: this.plainString(), body: this.block("the group"), at };
      }
    } else if ((text === "test_setup" || text === "test_teardown") && this.is("{", 1)) {
      return { kind: text, block: this.blockFunction(this.next().text, "plain"), at };
    } else if (text === "from" && this.peek(1).kind === "name" && !this.peek(1).startsLine) {
      return this.import();
    } else if (startsDestructuring(this)) {
      const pattern = parsePattern(this);
      for (const { name } of boundNames(pattern)) this.enclosing.assigned.add(name);
      this.next();
      return { kind: "destructure", pattern, value: this.expression(), at };
    }
    return this.expressionOrAssignment();
  }

  private keywordStatement(keyword: string, at: number): Statement | undefined {
    const nameAhead = (keyword === "async" ? 2 : 1) + (this.is("*", keyword === "async" ? 2 : 1) ? 1 : 0);
    if ((keyword === "func" || keyword === "async") && !this.is("(", nameAhead)) {
      const value = this.functionLiteral(true);
      this.enclosing.assigned.add(value.name);
      return { kind: "function-declaration", value, at };
    }
    if (keyword === "import") return this.import();
    this.next();
    switch (keyword) {
      case "let":
      case "mut":
      case "const":
        return this.declaration(keyword === "let" && this.accept("mut") ? "mut" : keyword, at);
      case "export":
        return { kind: "export", statement: this.nested("block", () => this.statement()), at };
      case "return":
        return { kind: "return", value: this.startsExpression() ? this.expression() : undefined, at };
      case "break":
      case "continue":
        if (this.enclosing.loops === 0) this.fail(at, `${keyword} can only be used inside a loop`);
        return { kind: keyword, at };
      case "if":
        return this.if(at);
      case "loop":
      case "while": {
        const condition = keyword === "while" || this.accept("while") ? this.expression(true) : undefined;
        return { kind: "while", condition, body: this.loopBody(`'${keyword}'`), at };
      }
      case "for": {
        const pattern = parsePattern(this);
        this.expect("in", "after the loop's variable");
        return { kind: "for", pattern, source: this.expression(true), body: this.loopBody("'for'"), at };
      }
      case "match":
        return this.match(at);
      case "try": {
        const body = this.block("'try'");
        this.expect("except", "after the body of 'try'");
        const error = this.is("{") ? undefined : this.name("a name for the error");
        return { kind: "try", body, error, handler: this.block("'except'"), at };
      }
      case "struct":
        return this.structDeclaration(at);
      case "enum":
        return this.enum(at);
    }
    this.position--;
    return undefined;
  }

  private expressionOrAssignment(): Statement {
    const target = this.expression();
    const { text, at } = this.peek();
    if (!ASSIGNMENTS.has(text)) return { kind: "expression", value: target, at: target.at };
    let root = target;
    while (root.kind === "index" || (root.kind === "member" && !root.optional)) root = root.object;
    if (
      root.kind !== "name" ||
      (target.kind !== "name" && target.kind !== "index" && target.kind !== "member")
    ) {
      this.fail(at, "Invalid assignment target", "Assign to a variable, or to an item or field of one.");
    }
    this.next();
    const operator = text === "=" || text === ":=" ? undefined : (text[0] as ArithmeticOperator);
    if (target.kind === "name" && !operator) this.enclosing.assigned.add(target.name);
    const value = this.expression();
    if (ASSIGNMENTS.has(this.peek().text)) this.fail(this.peek().at, "Chained assignment is not supported");
    return { kind: "assign", target, operator, value, at };
  }

  private declaration(mutability: Mutability, at: number): Statement {
    const pattern = parsePattern(this);
    skipAnnotation(this);
    if (!this.accept("=")) this.expect(":=", "and a value in the declaration");
    return { kind: "declare", mutability, pattern, value: this.expression(), at };
  }

  private if(at: number): Statement {
    const branches = [];
    do {
      branches.push({ condition: this.expression(true), body: this.block("'if'") });
      if (this.is("elif")) this.elifAt = this.peek().at;
      if (!this.accept("else")) return { kind: "if", branches, otherwise: [], at };
    } while (this.accept("if"));
    return { kind: "if", branches, otherwise: this.block("'else'"), at };
  }

  private match(at: number): Statement {
    const subject = this.expression(true);
    this.expect("{", "to start the cases");
    const cases: MatchCase[] = [];
    const defaults: MatchCase[] = [];
    while (!this.accept("}")) {
      const isDefault = this.accept("default");
      if (!isDefault) this.expect("case", "or 'default' in a match");
      const pattern = isDefault ? { kind: "ignore" as const, at } : parseCasePattern(this);
      const guard = this.accept("if") ? this.expression(true) : undefined;
      this.accept(":");
      (isDefault ? defaults : cases).push({ pattern, guard, body: this.block("the case") });
      this.accept(",");
    }
    return { kind: "match", subject, cases: [...cases, ...defaults], at };
  }

  private structDeclaration(at: number): Statement {
    const { name } = this.name("the struct's name");
    const struct: StructDeclaration = { kind: "struct-declaration", name, fields: [], methods: [], at };
    this.structNames.push(name);
    this.expect("{", "to start the struct");
    while (!this.accept("}")) {
      if (this.accept(",") || this.accept(";")) continue;
      if (this.is("func") || this.is("async")) {
        struct.methods.push(this.functionLiteral(true));
        continue;
      }
      const fieldAt = this.peek().at;
      const field = this.memberName("a field, a method or '}'");
      skipAnnotation(this);
      const compute = (): Statement[] => [{ kind: "return", value: this.expression(), at }];
      const initial = this.accept("=")
        ? this.function(`${name}.${field}`, [], "plain", at, compute)
        : undefined;
      struct.fields.push({ name: field, initial, at: fieldAt });
    }
    return struct;
  }

  private enum(at: number): Statement {
    const { name } = this.name("the enum's name");
    this.expect("{", "to start the enum");
    while (!this.accept("}")) {
      this.name("a case or '}'");
      if (this.accept("(")) this.list(")", "the case's types", () => skipType(this));
      this.accept(",");
    }
    return { kind: "enum", name, at };
  }

  private import(): Import {
    const listsNames = this.next().text === "from";
    const { at } = this.peek();
    let module = this.name("a module's name").name;
    while (this.accept(".")) module += `.${this.memberName("a name after '.' in the module's path")}`;
    const node: Import = { kind: "import", module, at };
    if (listsNames) {
      this.expect("import", "after the module's name");
      node.names = [];
      do node.names.push(this.name("a name to import"));
      while (this.accept(","));
    } else if (!this.peek().startsLine && this.accept("as")) {
      node.alias = this.name("a name after 'as'").name;
    }
    this.imports.push(node);
    return node;
  }

  private extern(): Extern {
    const kindAt = this.peek().at;
    if (this.plainString() !== "native") this.fail(kindAt, `The only kind of extern is "native"`);
    const isFunction = this.accept("func");
    if (!isFunction) this.expect("let", `or 'func' after extern "native"`);
    const { name, at } = this.name("the native's name");
    if (isFunction) this.signature();
    else skipAnnotation(this);
    const node: Extern = { kind: "extern", name, isFunction, at };
    this.externs.push(node);
    return node;
  }

  private plainString(): string {
    const { parts = [], at } = this.next();
    return parts.length === 1 ? (parts[0] as string) : this.fail(at, "This string cannot be interpolated");
  }

  private signature(): Name[] {
    this.expect("(", "to start the parameters");
    const seen = new Set<string>();
    const parameters = this.list(")", "the parameters", () => {
      const parameter = this.name("a parameter");
      const { name, at } = parameter;
      if (seen.has(name) && name !== "_") this.fail(at, `Duplicate declaration in the same scope: ${name}`);
      seen.add(name);
      skipAnnotation(this);
      return parameter;
    });
    const excess = parameters.at(MAX_PARAMETERS);
    if (excess) this.fail(excess.at, `A function takes at most ${MAX_PARAMETERS} parameters`);
    if (this.accept("->")) skipType(this);
    return parameters;
  }

  protected functionLiteral(named: boolean): FunctionLiteral {
    const { at } = this.peek();
    const isAsync = this.accept("async");
    this.expect("func", "after 'async'");
    const mode = this.accept("*") ? "generator" : isAsync ? "async" : "plain";
    const name = named ? this.name("the function's name").name : "<lambda>";
    return this.function(name, this.signature(), mode, at, () => this.block("the function"));
  }

  protected blockFunction(name: string, mode: FunctionLiteral["mode"]): FunctionLiteral {
    return this.function(name, [], mode, this.peek().at, () => this.block(`'${name.replace(/[<>]/g, "")}'`));
  }

  private function(
    name: string,
    parameters: Name[],
    mode: FunctionLiteral["mode"],
    at: number,
    parseBody: () => Statement[],
  ): FunctionLiteral {
    const outer = this.enclosing;
    this.mayRepeat = true;
    this.enclosing = { assigned: new Set(), loops: 0, yields: false, isFunction: true };
    const body = parseBody();
    const { assigned, yields } = this.enclosing;
    this.enclosing = outer;
    this.hasGenerators ||= yields;
    return {
      kind: "function",
      name,
      parameters,
      body,
      mode: yields ? "generator" : mode,
      assigned,
      at,
      end: this.peek().at,
    };
  }

  protected noteYield(at: number): void {
    if (!this.enclosing.isFunction) this.fail(at, "yield can only be used inside a function");
    this.enclosing.yields = true;
  }
}

export function checkLength(source: Source): void {
  if (source.text.length > MAX_SOURCE_LENGTH) {
    syntaxError(source, 0, `The source is longer than the limit of ${MAX_SOURCE_LENGTH} characters`);
  }
}

/** Throws a ScriptError of kind SYNTAX at the first fault. */
export function parse(
  source: Source,
  makeParser = (tokens: Token[]): Parser => new Parser(source, tokens),
): Tree {
  checkLength(source);
  const read = (inParts: boolean): Tree => {
    const lexer = new Lexer(source);
    const more = (): Token[] | undefined => (lexer.isAtEnd ? undefined : lexer.tokens(0, inParts));
    return makeParser(lexer.tokens(0, inParts)).file(lexer.names, more);
  };
  try {
    // Read in parts, a large file's tokens die young, which spares the garbage collector half of its work.
    return read(true);
  } catch {
    // The fault may have been met at the end of a part.
    return read(false);
  }
}
