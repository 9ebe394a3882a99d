import { ScriptError } from "./errors.js";
import type { Source } from "./source.js";

export interface Token {
  readonly kind: "name" | "keyword" | "symbol" | "int" | "float" | "string" | "end";
  /** The spelling, except for a string, which has `parts`. */
  readonly text: string;
  readonly at: number;
  readonly startsLine: boolean;
  /** A string's text, and the tokens of each `${...}` in it. */
  readonly parts?: readonly (string | Token[])[];
}

/** Other words with a meaning, such as `test`, `from` and `extern`, have it only where they start a statement. */
export const KEYWORDS: ReadonlySet<string> = new Set(
  `let mut const func return enum match case if else loop while for in break continue try except import export
   struct spawn yield async await true false null`.split(/\s+/),
);

const MAX_INTERPOLATION_DEPTH = 32;
const MAX_WORD_LENGTH = 512;
const BLANK = /[ \t\r\n]+|(?:#|\/\/)[^\r\n]*/y;
const ASCII_WORD = /[A-Za-z_]\w*/y;
const NUMBER = /0x[\da-fA-F][\da-fA-F_]*|0b[01][01_]*|0o[0-7][0-7_]*|\d[\d_]*(\.\d[\d_]*)?([eE][+-]?\d+)?/y;
const SYMBOL = /\.\.\.|:=|::|->|\?\?|\?\.|\|>|\|\||&&|[=!<>+\-*/%]=?|[(){}[\],;:.?]/y;
const PLAIN_TEXT = /[^"\\$\r\n]+|\$(?!\{)/y;
const CODE_POINT = /u\{([\da-fA-F]{1,6})\}/y;
const ESCAPES = new Map(Object.entries({ n: "\n", t: "\t", r: "\r", "\\": "\\", '"': '"', $: "$" }));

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

class Lexer {
  private offset = 0;
  private readonly text: string;

  constructor(private readonly source: Source) {
    this.text = source.text;
  }

  /** Reads to the end of the source or, inside an interpolation, to its closing brace. */
  tokens(depth: number): Token[] {
    const opened = this.offset;
    const tokens: Token[] = [];
    for (let braces = 0; ;) {
      const startsLine = this.skipBlanks();
      const at = this.offset;
      if (depth > 0 && at === this.text.length) this.fail(opened - 2, "Unterminated '${' in a string");
      if (at === this.text.length || (depth > 0 && braces === 0 && this.text[at] === "}")) {
        tokens.push({ kind: "end", text: depth > 0 ? "}" : "", at, startsLine });
        this.offset++;
        return tokens;
      }
      const token = this.token(at, startsLine, depth);
      if (token.text === "{") braces++;
      else if (token.text === "}") braces--;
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

  /** Returns whether it passed a line break. */
  private skipBlanks(): boolean {
    for (let passedBreak = false; ;) {
      const blank = this.take(BLANK);
      if (blank) {
        passedBreak ||= /[\r\n]/.test(blank[0]);
      } else if (this.text.startsWith("/*", this.offset)) {
        const end = this.text.indexOf("*/", this.offset + 2);
        if (end < 0) this.fail(this.offset, "Unterminated block comment");
        this.offset = end + 2;
      } else {
        return passedBreak;
      }
    }
  }

  private word(): string {
    const at = this.offset;
    this.take(ASCII_WORD);
    if (this.text.charCodeAt(this.offset) > 127) {
      this.take((unicodeWord ??= new RegExp(String.raw`[\p{L}\p{M}\p{N}_]*`, "uy")));
    }
    if (this.offset - at > MAX_WORD_LENGTH)
      this.fail(at, `A name is longer than ${MAX_WORD_LENGTH} characters`);
    return this.text.slice(at, this.offset);
  }

  private token(at: number, startsLine: boolean, depth: number): Token {
    if (this.text[at] === '"')
      return { kind: "string", text: '"', at, startsLine, parts: this.string(depth) };
    const number = this.take(NUMBER);
    if (number) {
      const suffix = this.word();
      if (suffix) this.fail(at, `Malformed numeric literal: ${number[0]}${suffix}`);
      if (number[0].length > MAX_WORD_LENGTH)
        this.fail(at, `A number is longer than ${MAX_WORD_LENGTH} digits`);
      return { kind: number[1] || number[2] ? "float" : "int", text: number[0], at, startsLine };
    }
    const word = this.word();
    if (word) return { kind: KEYWORDS.has(word) ? "keyword" : "name", text: word, at, startsLine };
    const symbol = this.take(SYMBOL);
    return symbol ? { kind: "symbol", text: symbol[0], at, startsLine } : this.invalidCharacter(at);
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
      const plain = this.take(PLAIN_TEXT);
      const next = this.text[this.offset];
      if (plain) {
        text += plain[0];
      } else if (next === "\\") {
        text += this.escape();
      } else if (next === "$") {
        if (depth >= MAX_INTERPOLATION_DEPTH) this.fail(this.offset, "Strings are nested too deeply");
        this.offset += 2;
        parts.push(text, this.tokens(depth + 1));
        text = "";
      } else if (next === '"') {
        this.offset++;
        return [...parts, text];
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

export function tokenize(source: Source): Token[] {
  return new Lexer(source).tokens(0);
}
