import { HighlightStyle, StreamLanguage, type StringStream } from "@codemirror/language";
import { c, cpp } from "@codemirror/legacy-modes/mode/clike";
import { typescript } from "@codemirror/legacy-modes/mode/javascript";
import { tags } from "@lezer/highlight";
import { extensionOf } from "../workspace.js";

const KEYWORDS =
  `let mut const func return enum match case if else loop while for in break continue try except
  import export struct spawn yield async await`.split(/\s+/);
const LITERALS = ["true", "false", "null"];
/** These are keywords only at the start of a statement. */
const STATEMENT_WORDS = ["from", "extern", "test"];

interface RuffState {
  /** What is open, innermost last: a bracket, `"`, `$` for an interpolation, or `*` for a comment. */
  open: string[];
}

function stringToken(stream: StringStream, { open }: RuffState): string {
  if (stream.match("${")) {
    open.push("$");
    return "keyword";
  }
  stream.match(/^(?:[^"\\$]|\\.?|\$(?!\{))*/);
  if (stream.eat('"')) open.pop();
  return "string";
}

function wordToken(stream: StringStream, word: string): string {
  const startsLine = stream.string.slice(0, stream.start).replace("export", "").trim() === "";
  if (
    KEYWORDS.includes(word) ||
    (startsLine && STATEMENT_WORDS.includes(word) && stream.match(/^ +[\w"]/, false))
  )
    return "keyword";
  if (LITERALS.includes(word)) return "atom";
  if (/^[A-Z].*[a-z]/.test(word)) return "typeName";
  return stream.peek() === "(" ? "variableName.function" : "variableName";
}

function token(stream: StringStream, state: RuffState): string | null {
  const { open } = state;
  if (open.at(-1) === '"') return stringToken(stream, state);
  if (open.at(-1) !== "*" && stream.match("/*")) open.push("*");
  if (open.at(-1) === "*") {
    if (stream.match(/^.*?\*\//)) open.pop();
    else stream.skipToEnd();
    return "comment";
  }
  if (stream.eatSpace()) return null;
  if (stream.match(/^(#|\/\/).*/)) return "comment";
  if (stream.match(/^(0[xbo][\da-f_]+|\d[\d_]*(\.\d[\d_]*)?(e[+-]?\d+)?)/i)) return "number";
  if (stream.match(/^[\p{L}_][\p{L}\p{M}\p{N}_]*/u)) return wordToken(stream, stream.current());
  const symbol = stream.next() as string;
  if ('"([{'.includes(symbol)) open.push(symbol);
  if (")]}".includes(symbol) && open.pop() === "$") return "keyword";
  return symbol === '"' ? "string" : null;
}

export const ruff = StreamLanguage.define<RuffState>({
  name: "ruff",
  startState: () => ({ open: [] }),
  token,
  indent: ({ open }, line, { unit }) => unit * (open.length - Number(/^\s*[)\]}]/.test(line))),
  languageData: {
    commentTokens: { line: "#" },
    indentOnInput: /^\s*[)\]}]$/,
    closeBrackets: { brackets: ["(", "[", "{", '"'] },
  },
});

const OTHERS = new Map(
  Object.entries({ ts: typescript, c, h: c, cpp, hpp: cpp }).map(([extension, mode]) => [
    extension,
    StreamLanguage.define(mode),
  ]),
);

export function languageFor(path: string): StreamLanguage<unknown> {
  return OTHERS.get(extensionOf(path)) ?? ruff;
}

/** The colours are the style sheet's, so that they follow the theme. */
export const highlighting = HighlightStyle.define([
  { tag: [tags.keyword, tags.meta], class: "keyword" },
  { tag: tags.string, class: "string" },
  { tag: [tags.number, tags.atom, tags.bool], class: "number" },
  { tag: [tags.function(tags.variableName), tags.definition(tags.variableName)], class: "call" },
  { tag: tags.typeName, class: "type" },
  { tag: tags.comment, class: "comment" },
]);
