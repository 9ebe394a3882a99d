import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { moduleOf } from "../native/wat.js";
import { folderWith } from "../support/run.js";
import { Editor } from "./lsp-client.js";

const MAIN = "my app/main é.ruff";
const FILES = {
  "src/shapes.ruff": "# Of a [rectangle](x), as `w[0]`.\nexport func area(w, h) { return w * h }\n",
  "tests/other.ruff": "import src.shapes\r\nprint(area(1, 1))\r\n",
  "geo.wasm": moduleOf({ functions: { "far(km: float) -> bool": "" } }),
  "geo.ts": "// Is it far?\nexport function far(km: f64): bool {}\n",
  [MAIN]: "what is on the disk is not what the editor holds",
};
const SOURCE =
  'from src.shapes import area\nimport geo\nimport text\nprint("😀", area(2, 3), geo.far(1), text.distance("a", "b"))\n';
const range = (line, start, end) => ({ start: { line, character: start }, end: { line, character: end } });

async function editorWith(capabilities) {
  const editor = new Editor(folderWith(FILES));
  onTestFinished(() => editor.server.kill());
  await editor.start(capabilities);
  expect(await editor.open(MAIN, SOURCE)).toEqual([]);
  return editor;
}

test("diagnostics follow the typing, in this file and in what it imports", async () => {
  const editor = await editorWith();
  expect(await editor.type(MAIN, 3, 18, "", 3)).toEqual([
    {
      range: range(3, 12, 16),
      severity: 2,
      code: "argument-count",
      source: "scruff",
      message: "area expects 2 arguments, got 1\nfunc area(w, h)",
    },
  ]);

  const afterOpening = editor.nextDiagnostics(MAIN);
  await editor.open("src/shapes.ruff", "export func area(side) {}");
  expect(await afterOpening).toEqual([]);

  writeFileSync(join(editor.folder, "src/shapes.ruff"), "export func size() {}");
  editor.notify("textDocument/didClose", { textDocument: { uri: editor.uri("src/shapes.ruff") } });
  expect(await editor.nextDiagnostics(MAIN)).toMatchObject([
    { code: "unknown-member", range: range(0, 23, 27) },
  ]);

  expect(await editor.open("untitled:Untitled-1", "import geo\nx := )\ngeo.far()")).toMatchObject([
    { severity: 1, code: "SYNTAX", range: range(1, 5, 6) },
    { severity: 2, code: "argument-count" },
  ]);
  expect(await editor.stop()).toBe(0);
});

test("hover, completion, signature help and formatting", async () => {
  const signatureHelp = { signatureInformation: { parameterInformation: { labelOffsetSupport: true } } };
  const editor = await editorWith({ textDocument: { signatureHelp } });
  expect(await editor.ask("hover", MAIN, 3, 13)).toEqual({
    contents: {
      kind: "markdown",
      value: "```ruff\nfunc area(w, h)\n```\n\nOf a \\[rectangle\\](x), as `w[0]`.",
    },
    range: range(3, 12, 16),
  });
  expect(await editor.ask("hover", MAIN, 99, 0)).toBeNull();
  expect(await editor.ask("signatureHelp", MAIN, 3, 20)).toMatchObject({
    signatures: [{ label: "func area(w, h)", parameters: [{ label: [10, 11] }, { label: [13, 14] }] }],
    activeParameter: 1,
  });

  await editor.type(MAIN, 4, 0, "if   geo.");
  expect(await editor.ask("completion", MAIN, 4, 9)).toMatchObject([
    { label: "far", kind: 3, detail: "m.far(km: float) -> bool" },
  ]);
  const options = { tabSize: 8, insertSpaces: true };
  expect(await editor.ask("formatting", MAIN, 0, 0, { options })).toEqual([]);
  await editor.type(MAIN, 4, 9, "far(1){}");
  expect(await editor.ask("formatting", MAIN, 0, 0, { options })).toEqual([
    {
      range: { start: { line: 0, character: 0 }, end: { line: 4, character: 17 } },
      newText: `${SOURCE}if geo.far(1) {}\n`,
    },
  ]);
});

test("definition, references and rename, across files and into modules", async () => {
  const editor = await editorWith();
  const at = (name, ...place) => ({ uri: editor.uri(name), range: range(...place) });
  expect(await editor.ask("definition", MAIN, 3, 13)).toEqual(at("src/shapes.ruff", 1, 12, 16));
  expect(await editor.ask("definition", MAIN, 0, 10)).toEqual(at("src/shapes.ruff", 0, 0, 0));
  expect(await editor.ask("definition", MAIN, 3, 29)).toEqual(at("geo.ts", 1, 16, 19));
  const listed = await editor.ask("definition", MAIN, 3, 42);
  const line = readFileSync(fileURLToPath(listed.uri), "utf8").split("\n")[listed.range.start.line];
  expect(line.slice(listed.range.start.character)).toMatch(/^distance\(a: string/);

  const uses = [at(MAIN, 0, 23, 27), at(MAIN, 3, 12, 16), at("tests/other.ruff", 1, 6, 10)];
  expect(await editor.ask("references", MAIN, 3, 13, { context: { includeDeclaration: false } })).toEqual(
    uses,
  );
  expect(await editor.ask("references", MAIN, 3, 13, { context: { includeDeclaration: true } })).toHaveLength(
    4,
  );

  expect(await editor.ask("prepareRename", MAIN, 3, 13)).toEqual(range(3, 12, 16));
  const edit = (...place) => ({ range: range(...place), newText: "size" });
  expect((await editor.ask("rename", MAIN, 3, 13, { newName: "size" })).changes).toEqual({
    [editor.uri(MAIN)]: [edit(0, 23, 27), edit(3, 12, 16)],
    [editor.uri("src/shapes.ruff")]: [edit(1, 12, 16)],
    [editor.uri("tests/other.ruff")]: [edit(1, 6, 10)],
  });
  await expect(editor.ask("rename", MAIN, 3, 13, { newName: "geo" })).rejects.toThrow("'geo' is taken");
  await expect(editor.ask("hover", "nowhere.ruff", 0, 0)).rejects.toThrow("No such file");

  expect(await editor.stop()).toBe(0);
  expect(existsSync(fileURLToPath(listed.uri))).toBe(false);
});

test("the server ends when its editor goes away", async () => {
  const { server } = await editorWith();
  server.stdin.end();
  expect((await once(server, "exit"))[0]).toBe(1);
});
