import { ScriptError } from "./errors.js";
import type { Source } from "./source.js";

export interface Token {
  readonly kind: "name" | "keyword" | "symbol" | "int" | "float" | "string" | "end";
  /** The spelling, except for a string, which has `parts`. */
  readonly text: string;
  readonly at: number;
  readonly startsLine: boolean;
  /** A string's text, and the tokens of each `${...}` in it. */
  readonly parts: readonly (string | Token[])[] | undefined;
}

/** Other words with a meaning, such as `test`, `from` and `extern`, have it only where they start a statement. */
export const KEYWORDS: ReadonlySet<string> = new Set(
  `let mut const func return enum match case if else loop while for in break continue try except import export
   struct spawn yield async await true false null`.split(/\s+/),
);

const DECLARATIONS = new Set(["func", "export", "struct"]);
const MAX_INTERPOLATION_DEPTH = 32;
const MAX_WORD_LENGTH = 512;
// A pattern is machine code at once, where a loop over characters starts out interpreted.
const BLANKS = /[ \t\r\n]+/y;
const ASCII_WORD = /\w*/y;
const REST_OF_LINE = /[^\r\n]*/y;
const NUMBER = /0x[\da-fA-F][\da-fA-F_]*|0b[01][01_]*|0o[0-7][0-7_]*|\d[\d_]*(\.\d[\d_]*)?([eE][+-]?\d+)?/y;
const PLAIN_TEXT = /[^"\\$\r\n]+|\$(?!\{)/y;
const CODE_POINT = /u\{([\da-fA-F]{1,6})\}/y;
const ESCAPES = new Map(Object.entries({ n: "\n", t: "\t", r: "\r", "\\": "\\", '"': '"', $: "$" }));

/** For each ASCII character, the symbols that start with it, longest first. */
const SYMBOLS: string[][] = Array.from({ length: 128 }, () => []);
for (const symbol of "... := :: -> ?? ?. |> || && == != <= >= += -= *= /= %= = ! < > + - * / % ( ) { } [ ] , ; : . ?".split(
  " ",
))
  SYMBOLS[symbol.charCodeAt(0)].push(symbol);

const NO_SYMBOLS: string[] = [];
/** One string for each keyword, so that tokens hold no copies. */
const SPELLINGS = new Map(Array.from(KEYWORDS, (keyword) => [keyword, keyword]));

function isDigit(code: number): boolean {
  return code >= 0x30 && code <= 0x39;
}

/** Characters that arrive by pasting, and what to type instead. */
const LOOKALIKES: [RegExp, string, string][] = [
  [/[\u201c-\u201f]/, "a curly quote", 'Replace it with a straight quote (").'],
  [/[\u2018-\u201b]/, "a curly quote", 'Strings take straight double quotes (").'],
  [/['`]/, "", 'Strings take double quotes (").'],
  [/[\u00a0\u2007\u202f]/, "a non-breaking space", "Replace it with an ordinary space."],
  [/[\u2000-\u200a\u3000]/, "a typographic space", "Replace it with an ordinary space."],
  [/[\u200b-\u200f\u2060\ufeff]/, "an invisible character", "Delete it."],
  [/[\u2010-\u2015\u2212]/, "a typographic dash", "Replace it with a minus sign (-)."],
  [/[&|]/, "", "The logical operators are && and ||; bit_and and bit_or work on bits."],
  [/\0/, "a null byte", "Save the file as UTF-8."],
];

export function syntaxError(source: Source, at: number, message: string, hint?: string): never {
  throw new ScriptError("SYNTAX", message, { hint }).at(source, at);
}

/** Unicode classes take milliseconds to compile, so only text that needs them pays. */
let unicodeWord: RegExp | undefined;

export class Lexer {
  readonly names = new Set<string>();
  protected offset = 0;
  protected readonly text: string;

  constructor(private readonly source: Source) {
    this.text = source.text;
  }

  get isAtEnd(): boolean {
    return this.offset > this.text.length;
  }

  /**
   * Reads to the end of the source or, inside an interpolation, to its closing brace. `inParts`, it also ends between a
   * block of the top level and a declaration, where no statement can go on.
   */
  tokens(depth: number, inParts = false): Token[] {
    const opened = this.offset;
    const tokens: Token[] = [];
    for (let braces = 0; ;) {
      const startsLine = this.skipBlanks();
      const at = this.offset;
      if (depth > 0 && at === this.text.length) this.fail(opened - 2, "Unterminated '${' in a string");
      if (at === this.text.length || (depth > 0 && braces === 0 && this.text[at] === "}")) {
        tokens.push({ kind: "end", text: depth > 0 ? "}" : "", at, startsLine, parts: undefined });
        this.offset++;
        return tokens;
      }
      const token = this.token(at, startsLine, depth);
      const { kind, text } = token;
      if (kind === "symbol") braces += text === "{" ? 1 : text === "}" ? -1 : 0;
      else if (
        inParts &&
        braces === 0 &&
        kind === "keyword" &&
        DECLARATIONS.has(text) &&
        tokens.at(-1)?.text === "}"
      ) {
        this.offset = at;
        tokens.push({ kind: "end", text: "", at, startsLine, parts: undefined });
        return tokens;
      }
      tokens.push(token);
    }
  }

  private fail(at: number, message: string, hint?: string): never {
    syntaxError(this.source, at, message, hint);
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.offset;
    const match = pattern.exec(this.text);
    if (match) this.offset = pattern.lastIndex;
    return match;
  }

  /** Moves past what the pattern matches, and tells whether it did. */
  private skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.offset;
    if (!pattern.test(this.text)) return false;
    this.offset = pattern.lastIndex;
    return true;
  }

  /** Returns whether it passed a line break. */
  protected skipBlanks(): boolean {
    const { text } = this;
    let passedBreak = false;
    while (this.offset < text.length) {
      const code = text.charCodeAt(this.offset);
      if (code > 0x2f) {
        break;
      } else if (code === 0x20 || code === 0x09) {
        this.offset++;
      } else if (code === 0x0a || code === 0x0d) {
        passedBreak = true;
        this.skip(BLANKS);
      } else if (code === 0x23 || (code === 0x2f && text[this.offset + 1] === "/")) {
        this.skip(REST_OF_LINE);
      } else if (code === 0x2f && text[this.offset + 1] === "*") {
        const end = text.indexOf("*/", this.offset + 2);
        if (end < 0) this.fail(this.offset, "Unterminated block comment");
        this.offset = end + 2;
      } else {
        break;
      }
    }
    return passedBreak;
  }

  private word(): string {
    const { text, offset: at } = this;
    ASCII_WORD.lastIndex = at;
    ASCII_WORD.test(text);
    const end = (this.offset = ASCII_WORD.lastIndex);
    if (end < text.length && text.charCodeAt(end) > 127)
      this.skip((unicodeWord ??= new RegExp(String.raw`[\p{L}\p{M}\p{N}_]*`, "uy")));
    if (this.offset - at > MAX_WORD_LENGTH)
      this.fail(at, `A name is longer than ${MAX_WORD_LENGTH} characters`);
    return text.slice(at, this.offset);
  }

  protected token(at: number, startsLine: boolean, depth: number): Token {
    const code = this.text.charCodeAt(at);
    if (code === 0x22) return { kind: "string", text: '"', at, startsLine, parts: this.string(depth) };
    const symbols = code > 127 ? NO_SYMBOLS : SYMBOLS[code];
    if (symbols.length === 0 && isDigit(code)) return this.number(at, startsLine);
    const word = symbols.length === 0 ? this.word() : "";
    if (word !== "") {
      const keyword = SPELLINGS.get(word);
      if (keyword === undefined) this.names.add(word);
      return { kind: keyword ? "keyword" : "name", text: keyword ?? word, at, startsLine, parts: undefined };
    }
    for (let i = 0; i < symbols.length; i++) {
      if (symbols[i].length > 1 && !this.text.startsWith(symbols[i], at)) continue;
      this.offset += symbols[i].length;
      return { kind: "symbol", text: symbols[i], at, startsLine, parts: undefined };
    }
    return this.invalidCharacter(at);
  }

  private number(at: number, startsLine: boolean): Token {
    const [text, fraction, exponent] = this.take(NUMBER) as RegExpExecArray;
    const suffix = this.word();
    if (suffix) this.fail(at, `Malformed numeric literal: ${text}${suffix}`);
    if (text.length > MAX_WORD_LENGTH) this.fail(at, `A number is longer than ${MAX_WORD_LENGTH} digits`);
    return { kind: fraction || exponent ? "float" : "int", text, at, startsLine, parts: undefined };
  }

  private invalidCharacter(at: number): never {
    const code = this.text.codePointAt(at) as number;
    const character = String.fromCodePoint(code);
    const [, name, hint] = LOOKALIKES.find(([pattern]) => pattern.test(character)) ?? [];
    const number = `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
    const shown = name ? `${name} (${number})` : code < 32 || code > 126 ? number : `'${character}'`;
    this.fail(at, `Invalid character: ${shown}`, hint);
  }

  private string(depth: number): (string | Token[])[] {
    const opened = this.offset++;
    const parts: (string | Token[])[] = [];
    for (let text = ""; ;) {
      const start = this.offset;
      const next = this.text[start];
      if (next !== '"' && this.skip(PLAIN_TEXT)) {
        text += this.text.slice(start, this.offset);
      } else if (next === "\\") {
        text += this.escape();
      } else if (next === "$") {
        if (depth >= MAX_INTERPOLATION_DEPTH) this.fail(this.offset, "Strings are nested too deeply");
        this.offset += 2;
        parts.push(text, this.tokens(depth + 1));
        text = "";
      } else if (next === '"') {
        this.offset++;
        parts.push(text);
        return parts;
      } else {
        const curly = /[\u201c\u201d]/.test(text)
          ? "It holds a curly quote, which does not end it."
          : undefined;
        this.fail(opened, "Unterminated string literal", curly);
      }
    }
  }

  private escape(): string {
    const at = this.offset++;
    const code = parseInt(this.take(CODE_POINT)?.[1] ?? "", 16);
    if (code <= 0x10ffff && (code < 0xd800 || code > 0xdfff)) return String.fromCodePoint(code);
    const meant = Number.isNaN(code) ? ESCAPES.get(this.text[this.offset++]) : undefined;
    const spelling = this.text.slice(at, this.offset).trimEnd();
    return meant ?? this.fail(at, `Invalid escape sequence: ${spelling}`, "Write \\\\ for a backslash.");
  }
}
