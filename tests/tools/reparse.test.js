import { expect, test } from "vitest";
import { ParsedFile } from "../../runtime/tools/text/parsed-file.ts";
import { listCases } from "../support/cases.js";
import { fuzzSeeds, Random } from "../support/random.js";
import { MAIN, serviceWith } from "./support.js";

const SOURCES = listCases()
  .map(({ source }) => source)
  .filter((source) => source.length < 4000);
const TYPED = [
  ...`x 12 . , : :: ; := = + - ( ) [ ] { } () {} [] " "a" "\${x}" # /* */ ? ... é`.split(" "),
  ...[
    " ",
    "\n",
    "\n    ",
    "\r\n",
    " else ",
    " elif ",
    " except ",
    "return",
    "func ",
    "export ",
    "f(",
    "struct S {}",
  ],
  ...[
    "\nimport text\n",
    "\nfrom a import b",
    '\nextern "native" func e()\n',
    "\nfunc f(a) {\n    return a\n}\n",
  ],
];

function edited(text, random) {
  const lineStart = text.lastIndexOf("\n", random.below(text.length + 1)) + 1;
  const at = random.pick([lineStart, Math.max(lineStart - 1, 0), random.below(text.length + 1)]);
  const removed = random.pick([0, 0, 0, 1, 1, random.below(60)]);
  return (
    text.slice(0, at) + (removed && random.below(2) ? "" : random.pick(TYPED)) + text.slice(at + removed)
  );
}

const spelt = (_, value) =>
  value instanceof Set ? [...value] : typeof value === "bigint" ? `${value}n` : value;
const contentsOf = ({ tree: { body, imports, externs }, tokens, errors, broken, lexicalFaults }) =>
  JSON.stringify([errors, broken, lexicalFaults, imports, externs, body, tokens.all], spelt);

test("a file that is parsed from the parts of the one before is as if parsed anew", () => {
  const reused = { whole: 0, broken: 0 };
  for (const seed of fuzzSeeds(250)) {
    const random = new Random(seed);
    const original = random.pick(SOURCES);
    let file = new ParsedFile(MAIN, original);
    for (let turn = 0; turn < 8; turn++) {
      const before = file.source.text;
      const text = random.oneOf(
        () => edited(before, random),
        () => edited(original, random),
        () => original,
      );
      const earlier = new Set(file.tree.body);
      file = new ParsedFile(MAIN, text, file);
      if (contentsOf(file) !== contentsOf(new ParsedFile(MAIN, text)))
        expect.fail(JSON.stringify({ seed, before, text }));
      if (file.tree.body.some((statement) => earlier.has(statement)))
        reused[file.errors.length > 0 ? "broken" : "whole"]++;
    }
  }
  expect(Math.min(reused.whole, reused.broken)).toBeGreaterThan(50);
});

test("a request that is under way keeps its own text's places", async () => {
  const source = "import text\nprint(1, 2, 3)\nprint(4, 5, 6)\nprint(nope)";
  const service = serviceWith(source);
  const first = service.diagnostics(MAIN);
  service.setFiles({ [MAIN]: `\n\n${source}` });
  const second = service.diagnostics(MAIN);
  const at = source.indexOf("nope");
  expect([await first, await second]).toMatchObject([[{ start: at }], [{ start: at + 2 }]]);
});
