import { toScriptError, type ScriptError } from "../../syntax/errors.js";
import { tokenize, type Token } from "../../syntax/lexer.js";
import { parse } from "../../syntax/parser.js";
import { Source } from "../../syntax/source.js";
import type { Tree } from "../../syntax/tree.js";

export function parseTolerantly(source: Source): {
  tree: Tree;
  tokens: Token[];
  errors: ScriptError[];
  unparsedWords: Set<string>;
} {
  try {
    return { tree: parse(source), tokens: tokenize(source), errors: [], unparsedWords: new Set() };
  } catch (thrown) {
    const empty = new Source(source.name, "");
    return {
      tree: parse(empty),
      tokens: tokenize(empty),
      errors: [toScriptError(thrown).at(source, 0)],
      unparsedWords: new Set(),
    };
  }
}
