// Mends the faults that would confuse the parser far from where they are: a missing or stray brace, and `elif`.
import type { Token } from "../../syntax/lexer.js";
import type { Source } from "../../syntax/source.js";

type Complain = (at: number, message: string, hint?: string) => void;

const ELSE_IF = new Set(["elif", "elsif", "elseif"]);
const ENDS_STATEMENT = new Set(["{", "}", ")", "]", ";", "?"]);

export function madeUp(text: string, at: number): Token {
  return { kind: /^\w/.test(text) ? "keyword" : "symbol", text, at, startsLine: false, parts: undefined };
}

/** The width of the blanks that the token's line starts with. */
export function indentOf({ text }: Source, { at }: Token): number {
  let start = at;
  while (start > 0 && text[start - 1] !== "\n" && text[start - 1] !== "\r") start--;
  let end = start;
  while (text[end] === " " || text[end] === "\t") end++;
  return end - start;
}

export function mayMendElseIf(text: string): boolean {
  return Array.from(ELSE_IF).some((word) => text.includes(word));
}

function startsStatement(token: Token, previous: Token | undefined): boolean {
  if (!previous) return true;
  if (!token.startsLine || (token.kind === "symbol" && token.text !== "}")) return false;
  return previous.kind !== "symbol" || ENDS_STATEMENT.has(previous.text) || token.text === "}";
}

/** Where braces do not add up, the indentation says which one is at fault. */
export function mendTokens(source: Source, tokens: readonly Token[], complain: Complain): Token[] {
  let missing = 0;
  tokens.forEach(({ text }) => (missing += text === "{" ? 1 : text === "}" ? -1 : 0));
  const isIndented = /^[ \t]+\S/m.test(source.text);
  const mended: Token[] = [];
  const open: { at: number; indent: number }[] = [];
  let indent = 0;
  const isPastBlock = ({ kind, text }: Token, starts: boolean): boolean =>
    kind === "end" ||
    (missing > 0 && starts && isIndented && indent + Number(text === "}") <= open[open.length - 1].indent);
  tokens.forEach((token, i) => {
    const { text, at, kind } = token;
    const starts = startsStatement(token, tokens[i - 1]);
    if (starts) indent = indentOf(source, token);
    for (; open.length > 0 && isPastBlock(token, starts); missing--) {
      const { line } = source.locate(open.pop()?.at as number);
      const found = kind === "end" ? "the end of the file" : kind === "string" ? "a string" : `'${text}'`;
      complain(at, `Expected '}' to close the block opened on line ${line}, found ${found}`);
      mended.push(madeUp("}", at));
    }
    if (text === "{") open.push({ at, indent });
    if (text === "}" && !open.pop()) {
      complain(at, "Expected a statement, found '}'");
    } else if (tokens[i - 1]?.text === "}" && ELSE_IF.has(text) && !tokens[i + 1].text.endsWith("=")) {
      complain(at, `There is no '${text}'`, "Write 'else if'.");
      mended.push(madeUp("else", at), madeUp("if", at));
    } else {
      mended.push(token);
    }
  });
  return mended;
}
