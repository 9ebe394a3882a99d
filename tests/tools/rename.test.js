import { expect, test } from "vitest";
import { MemoryFiles } from "../../runtime/host/memory-files.ts";
import { rename } from "../../runtime/tools/editing/rename.ts";
import { Workspace } from "../../runtime/tools/program/workspace.ts";
import { randomProgram } from "../engine/random/programs.js";
import { listCases } from "../support/cases.js";
import { fuzzSeeds, Random } from "../support/random.js";
import { runScript } from "../support/run.js";
import { MAIN } from "./support.js";

/** The files after a rename at the offset in the main one. */
async function renamed(files, offset, newName) {
  const workspace = new Workspace(new MemoryFiles(), ["."]);
  for (const [path, text] of Object.entries(files)) workspace.open(path, text);
  const snapshot = workspace.snapshot();
  const uses = await rename(snapshot, await snapshot.load(MAIN), offset, newName, () => Object.keys(files));
  const result = { ...files };
  for (const { unit, word } of uses.toReversed()) {
    const path = unit.file.path.slice(1);
    result[path] = result[path].slice(0, word.at) + newName + result[path].slice(word.at + word.text.length);
  }
  return result;
}

const renamedAt = (marked, newName, others) =>
  renamed({ ...others, [MAIN]: marked.replace("‸", "") }, marked.indexOf("‸"), newName);

test.for([
  [
    '‸a := 1\nfunc f(a) { return a }\nfunc g() { a = 2 }\nprint("a ${a}", {a: 1}.a)',
    'N := 1\nfunc f(a) { return a }\nfunc g() { N = 2 }\nprint("a ${N}", {N: 1}.a)',
  ],
  ["let a := 1\nif a { let ‸a := a + 1\n print(a) }", "let a := 1\nif a { let N := a + 1\n print(N) }"],
  ["‸keys := keys({})\nprint(keys)", "N := keys({})\nprint(N)"],
  ["import text as ‸t\nt.distance(1)", "import text as N\nN.distance(1)"],
  [
    "struct ‸P { x }\nfunc f(p: P) -> P { return P { x: 1 } }",
    "struct N { x }\nfunc f(p: N) -> N { return N { x: 1 } }",
  ],
  [
    "struct P { ‸x: int\n func f() { return x + self.x } }\nP { x: 1 }.x",
    "struct P { N: int\n func f() { return N + self.N } }\nP { N: 1 }.N",
  ],
  ["enum E { A, B }\nmatch E::‸A { case E::A: {} }", "enum E { N, B }\nmatch E::N { case E::N: {} }"],
])("%j", async ([marked, expected]) => expect((await renamedAt(marked, "N"))[MAIN]).toBe(expected));

test("follows a name through every kind of import", async () => {
  const files = (name) => ({
    "lib.ruff": `export func ${name}() {}`,
    "again.ruff": `from lib import ${name}\nexport ${name}`,
    "bare.ruff": `import again\n${name}()`,
    "alias.ruff": `import lib as l\nl.${name}()`,
    "assigns.ruff": `from lib import ${name}\n${name} = 1`,
    "unrelated.ruff": "func area() {}",
  });
  expect(await renamedAt("from again import area\n‸area()", "size", files("area"))).toEqual({
    ...files("size"),
    [MAIN]: "from again import size\nsize()",
  });
});

test.for([
  ["‸print(1)", "b", "not defined in a script"],
  ["import text\ntext.‸distance", "b", "not defined in a script"],
  ["import ‸lib", "b", "named by its file"],
  ["from missing import ‸f", "b", "was not found"],
  ['extern "native" let ‸a', "b", "The host"],
  ["‸a := 1", "while", "cannot be a name"],
  ["‸a := 1", "b c", "cannot be a name"],
  ["‸a := 1\nb := 2", "b", "is taken"],
  ["‸a := 1\nprint(a)", "print", "is taken on line 2"],
  ["‸a := 1\nfunc f() { b := 2 }", "b", "is taken on line 2"],
  ["‸a := 1\nfunc f(b) { return a }", "b", "is taken on line 2"],
  ["let {‸a} := {}", "b", "also the key"],
  ["struct P { ‸x }\nfunc f(p) { return p.x }", "y", "not known whether 'x' on line 2"],
  ["struct P { ‸x, y }", "y", "has 'y' already"],
  ["enum E { ‸A }\nmatch 1 { case A: {} }", "B", "not known whether"],
  ["‸a := 1\nprint(a +", "b", "syntax error on line 2"],
])("refuses %j to %s", async ([marked, newName, reason]) => {
  await expect(renamedAt(marked, newName, { "lib.ruff": "" })).rejects.toThrow(reason);
});

// The engine has a resolver of its own, so this holds the two to the same rules of scope.
test("a program prints the same after its variables are renamed, to new names or to each other's", async () => {
  const scoping = listCases().filter(
    ({ name, status }) => /^(bindings|functions|control)/.test(name) && status === 0,
  );
  const programs = [
    ...scoping.map(({ source }) => source.replace(/#.*/g, "")),
    ...fuzzSeeds(25).map(randomProgram),
  ];
  let renames = 0;
  for (const [seed, program] of programs.entries()) {
    const random = new Random(seed + 1);
    let source = program;
    for (let turn = 0; turn < 12; turn++) {
      const words = Array.from(source.matchAll(/(?<![.\w])[a-z_]\w*\b(?![(:] |\()/g));
      const newName = random.pick([`fresh${turn}`, random.pick(words)[0]]);
      const before = source;
      source = await renamed({ [MAIN]: source }, random.pick(words).index, newName).then(
        (files) => files[MAIN],
        (error) => (expect(error.kind).toBe("INVALID_ARGUMENT"), source),
      );
      renames += Number(source !== before);
    }
    // Messages hold the names of variables.
    const shapeOf = async (text) => (await runScript(text)).stdout.replace(/\b[a-z_]\w*/gi, "w");
    expect(await shapeOf(source), source).toBe(await shapeOf(program));
  }
  expect(renames).toBeGreaterThan(programs.length);
});
