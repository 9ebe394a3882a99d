import { Cursor, MAX_NESTING } from "./cursor.js";
import type { Token } from "./lexer.js";
import { parseLiteral, parseTag, startsDestructuring } from "./patterns.js";
import type { BinaryOperator, Expression, FunctionLiteral, Spread } from "./tree.js";

/** Loosest first. All associate to the left. */
const PRECEDENCE = new Map(
  ["|>", "??", "||", "&&", "== !=", "< <= > >=", "+ -", "* / %"].flatMap((operators, level) =>
    operators.split(" ").map((operator): [string, number] => [operator, level]),
  ),
);
const EXPRESSION_STARTS = new Set("( [ { - ! func async await yield spawn true false null".split(" "));
const WRAPPING_TAGS = new Set(["Ok", "Err", "Some"]);

export abstract class ExpressionParser extends Cursor {
  /** Whether a block follows, so that `x {}` there is a name and that block. */
  protected beforeBlock = false;

  protected abstract functionLiteral(named: boolean): FunctionLiteral;
  /** A block that runs as a function of its own. */
  protected abstract blockFunction(name: string, mode: FunctionLiteral["mode"]): FunctionLiteral;
  protected abstract noteYield(at: number): void;

  protected expression(beforeBlock = false): Expression {
    const outer = this.beforeBlock;
    this.beforeBlock = beforeBlock;
    const result = this.binary(0);
    this.beforeBlock = outer;
    return result;
  }

  protected startsExpression(): boolean {
    const { kind, text } = this.peek();
    return kind === "symbol" || kind === "keyword" ? EXPRESSION_STARTS.has(text) : kind !== "end";
  }

  private binary(loosest: number): Expression {
    // What `nested` does, without a closure for every operand of the program.
    const { nesting } = this;
    const before = nesting.expression;
    if (++nesting.expression > MAX_NESTING.expression) this.descend("expression", 0);
    let left = this.unary();
    nesting.expression = before;
    for (;;) {
      const { kind, text, at } = this.peek();
      const level = kind === "symbol" ? PRECEDENCE.get(text) : undefined;
      if (level === undefined || level < loosest) return left;
      this.next();
      left = { kind: "binary", operator: text as BinaryOperator, left, right: this.binary(level + 1), at };
    }
  }

  private unary(): Expression {
    const { kind, text, at } = this.peek();
    if (kind === "name") return this.postfix(this.named());
    const literal = text === "-" && this.is(".", 2) ? undefined : parseLiteral(this);
    if (literal) return this.postfix(literal);
    if (text !== "-" && text !== "!" && text !== "await") return this.postfix(this.primary());
    this.next();
    this.descend("expression");
    const operand = this.unary();
    return text === "await"
      ? { kind: "await", value: operand, at }
      : { kind: "unary", operator: text, operand, at };
  }

  private postfix(start: Expression): Expression {
    for (let object = start; ;) {
      const { kind, text, at, startsLine } = this.peek();
      if (
        kind !== "symbol" ||
        (text !== "(" && text !== "[" && text !== "." && text !== "?." && text !== "?")
      )
        return object;
      if (this.accept("(")) {
        object = { kind: "call", callee: object, args: this.arguments(), at: object.at };
      } else if (this.accept(".") || this.accept("?.")) {
        if (this.is(".")) this.fail(at, "There is no '..' operator", "Write range(start, stop).");
        const nameAt = this.peek().at;
        const name = this.memberName(`a field or method after '${text}'`);
        object = { kind: "member", object, name, optional: text === "?.", at: nameAt };
      } else if (text === "[" && !(startsLine && startsDestructuring(this))) {
        this.next();
        object = { kind: "index", object, key: this.expression(), at };
        this.expect("]", "to close the index");
      } else if (this.accept("?")) {
        object = { kind: "propagate", value: object, at };
      } else {
        return object;
      }
      // A link of a chain takes later passes far less stack than a level of brackets does.
      this.descend("expression", 0.25);
    }
  }

  private arguments(): Expression[] {
    return this.list(")", "the arguments", () => this.expression());
  }

  private spread(): Spread | undefined {
    const { at } = this.peek();
    return this.accept("...") ? { kind: "spread", value: this.expression(), at } : undefined;
  }

  private primary(): Expression {
    const token = this.peek();
    const { at } = token;
    if (token.kind === "string") return this.template(this.next());
    if (this.is("func") || this.is("async")) return this.functionLiteral(false);
    if (this.accept("spawn")) return { kind: "spawn", task: this.blockFunction("<spawn>", "async"), at };
    if (this.accept("yield")) {
      this.noteYield(at);
      const value: Expression = this.startsExpression()
        ? this.expression()
        : { kind: "literal", value: null, at };
      return { kind: "yield", value, at };
    }
    if (this.accept("[")) {
      return {
        kind: "array",
        items: this.list("]", "the array", () => this.spread() ?? this.expression()),
        at,
      };
    }
    if (this.accept("{")) {
      return { kind: "dict", entries: this.list("}", "the dict", () => this.spread() ?? this.entry()), at };
    }
    if (!this.accept("(")) this.expected("an expression");
    const inner = this.expression();
    this.expect(")", "to close the parenthesis");
    return inner;
  }

  private entry(): { kind: "entry"; key: Expression; value: Expression } {
    const key = this.expression();
    this.expect(":", "after the key");
    return { kind: "entry", key, value: this.expression() };
  }

  private template({ parts = [], at }: Token): Expression {
    const parsed = parts
      .filter((part) => part !== "")
      .map((part): Expression =>
        typeof part === "string"
          ? { kind: "literal", value: part, at }
          : this.detour(part, () => this.expression()),
      );
    return { kind: "template", parts: parsed, at };
  }

  private named(): Expression {
    const { text, at } = this.peek();
    const following = this.peek(1).text;
    if (following === "::" || (text.length <= 4 && (text === "None" || WRAPPING_TAGS.has(text)))) {
      const tag = parseTag(this);
      const payload = this.accept("(") ? this.arguments() : [];
      const wanted = WRAPPING_TAGS.has(tag) ? 1 : tag === "None" ? 0 : payload.length;
      if (payload.length !== wanted) this.fail(at, `${tag} takes ${wanted ? "one value" : "no value"}`);
      return { kind: "variant", tag, payload, at };
    }
    this.position++;
    if (text === "throw" && !this.peek().startsLine && this.startsExpression()) {
      return { kind: "throw", value: this.expression(), at };
    }
    if (following === "{" && this.startsStructFields()) return this.struct(text, at);
    return { kind: "name", name: text, at };
  }

  private startsStructFields(): boolean {
    if (this.is("}", 1)) return !this.beforeBlock || this.is("{", 2);
    const isWord = this.peek(1).kind === "name" || this.peek(1).kind === "keyword";
    return isWord && this.is(":", 2) && !(this.beforeBlock && this.is("default", 1));
  }

  private struct(name: string, at: number): Expression {
    this.next();
    const fields = this.list("}", "the struct's fields", () => {
      const field = this.memberName("a field");
      this.expect(":", "after the field");
      return { name: field, value: this.expression() };
    });
    return { kind: "struct", name, fields, at };
  }
}
