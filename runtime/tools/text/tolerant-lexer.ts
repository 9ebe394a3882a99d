import { ScriptError } from "../../syntax/errors.js";
import { Lexer, type Token } from "../../syntax/lexer.js";

/** Past so many, a file is hardly a script. */
export const MAX_ERRORS = 100;
/** What to step over after a fault: a string in any kind of quotes, a word, or a run of one character. */
const BROKEN = /["“”](?:\\.|[^"“”\\\r\n])*["“”]?|['‘’`][^'‘’`\r\n]*['‘’`]?|\w+|([^])\1*/uy;
const INVISIBLE = /^[\p{Z}\p{C}]/u;

/** Goes on after a fault, and gives what it could not read as a string without text. */
export class TolerantLexer extends Lexer {
  readonly errors: ScriptError[] = [];

  private note(thrown: unknown): void {
    if (!(thrown instanceof ScriptError)) throw thrown;
    if (this.errors.push(thrown) === MAX_ERRORS) this.offset = this.text.length;
  }

  protected override skipBlanks(): boolean {
    try {
      return super.skipBlanks();
    } catch (thrown) {
      this.offset = this.text.length;
      this.note(thrown);
      return true;
    }
  }

  protected override token(at: number, startsLine: boolean, depth: number): Token {
    if (depth > 0) return super.token(at, startsLine, depth);
    try {
      return super.token(at, startsLine, depth);
    } catch (thrown) {
      BROKEN.lastIndex = at;
      const [text] = BROKEN.exec(this.text) as RegExpExecArray;
      this.offset = at + text.length;
      this.note(thrown);
      return { kind: "string", text, at, startsLine, parts: undefined };
    }
  }

  /** An invisible character was most likely meant as a space. */
  file(start: number): Token[] {
    this.offset = start;
    const tokens = this.tokens(0);
    if (start > 0) tokens[0] = { ...tokens[0], startsLine: true };
    if (this.errors.length === 0) return tokens;
    return tokens.flatMap((token, i) => {
      if (!INVISIBLE.test(token.text)) return [token];
      tokens[i + 1] = { ...tokens[i + 1], startsLine: token.startsLine || tokens[i + 1].startsLine };
      return [];
    });
  }
}
