import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { expect, test } from "vitest";
import { KEYWORDS } from "../../runtime/syntax/lexer.ts";
import { listCases } from "../support/cases.js";
import { ROOT } from "../support/run.js";

const read = (name) => JSON.parse(readFileSync(join(ROOT, "editors/vscode", name), "utf8"));
const [{ scopeName, path }] = read("package.json").contributes.grammars;
await oniguruma.loadWASM(
  readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm")),
);
const grammar = await new textmate.Registry({
  onigLib: oniguruma,
  loadGrammar: async () => read(path),
}).loadGrammar(scopeName);

function scopeAt(marked) {
  const { tokens } = grammar.tokenizeLine(marked.replace("‸", ""), textmate.INITIAL);
  return tokens.find(({ endIndex }) => endIndex > marked.indexOf("‸")).scopes.at(-1);
}

test.for([
  ["x := 1 ‸# func", "comment.line"],
  ['"a ‸# b"', "string.quoted"],
  ['"a‸\\u{1F600}"', "constant.character.escape"],
  ['"a‸\\q"', "invalid"],
  ['"${ {"k": 1}["k"] + ‸2 } b"', "constant.numeric"],
  ['"${ {"k": 1}["k"] } ‸b"', "string.quoted"],
  ["‸0xff_ff", "constant.numeric"],
  ["x‸1", "variable.other"],
  ["async func* ‸größe(a) {}", "entity.name.function"],
  ["‸function := 1", "variable.other"],
  ["struct ‸P {}", "entity.name.type"],
  ["from ‸geo.flat import area", "entity.name.namespace"],
  ["import geo ‸as g", "keyword.control"],
  ['‸test "adds" {}', "keyword.other"],
  ["‸test := from", "variable.other"],
  ["a.‸match", "variable.other"],
  ["Shape::‸Circle(1)", "variable.other.enummember"],
  ["a ‸|> f", "keyword.operator"],
])("%s is %s", ([marked, scope]) => expect(scopeAt(marked).slice(0, scope.length)).toBe(scope));

test("every keyword is highlighted", () => {
  expect([...KEYWORDS].filter((word) => !/^(keyword|storage|constant)/.test(scopeAt(`‸${word}`)))).toEqual(
    [],
  );
});

test("no script ends inside a string, a comment or a brace", () => {
  const endsOpen = ({ source }) =>
    source.split("\n").reduce((stack, line) => grammar.tokenizeLine(line, stack).ruleStack, textmate.INITIAL)
      .depth > 1;
  const portable = listCases().filter(({ status, name }) => status !== 3 && !/^(library|system)/.test(name));
  expect(portable.filter(endsOpen).map(({ name }) => name)).toEqual([]);
});
