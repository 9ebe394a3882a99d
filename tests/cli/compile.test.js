import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { inspectModule } from "scruff";
import { failureOf, PLACES } from "../embed/support.js";
import { assemble } from "../native/wat.js";
import { folderWith, ROOT, runCli } from "../support/run.js";
import sample from "./samples/compiled-1/index.js";

const GEO = assemble(`(module (memory 1) (global $calls (mut i32) (i32.const 0))
  (func (export "next") (result i32) (global.set $calls (i32.add (global.get $calls) (i32.const 1))) (global.get $calls))
  (func (export "spin") (loop (br 0)))
  (func (export "grow") (param i32) (result i32) (memory.grow (local.get 0))))`);
const ODD_TEXT = "</script> \u2028 `é😀` \\";

/** Here `geo` is the wrapper to the others, and the binary to the wrapper. */
const PROJECT = {
  "main.ruff": `import geo\nimport lib.util\nfrom host import base
    return [base + geo.next(), util.next(), ${JSON.stringify(ODD_TEXT)}]`,
  "geo.ruff": "import geo\nexport next := geo.next",
  "geo.wasm": GEO,
  "lib/util.ruff":
    'import geo\nimport text\nexport func next() { return geo.next() + text.distance("a", "a") }',
};

async function compiled(files, file, ...flags) {
  const cwd = folderWith(files);
  const result = await runCli(["compile", file, "-o", "out", ...flags], { cwd });
  expect(result.status, result.stderr).toBe(0);
  return { ...result, cwd, code: (await import(pathToFileURL(join(cwd, "out/index.js")))).default };
}

describe.each(PLACES)("with %s", (_, start) => {
  test("a program brings its imports, and its modules keep their state", async () => {
    const { code, stderr } = await compiled(PROJECT, "main.ruff");
    expect(stderr).toBe("note: No file was found for 'host', so the host must give it with withModule().\n");
    const runtime = await start((builder) => builder.withModule("host", { base: 10 }));
    expect(await runtime.run(code)).toEqual([11, 2, ODD_TEXT]);
    expect(await runtime.run(code)).toEqual([13, 4, ODD_TEXT]);
    expect((await failureOf(runtime.run("import geo"))).kind).toBe("MODULE_NOT_FOUND");
  });

  test("a library and a binary are modules, and the binary keeps its SHA-256", async () => {
    const [library, binary] = [await compiled(PROJECT, "geo.ruff"), await compiled(PROJECT, "geo.wasm")];
    const sha256 = createHash("sha256").update(GEO).digest("hex");
    const runtime = await start((builder) =>
      builder.withModule("wrapped", library.code).withModule("bare", binary.code, { sha256 }),
    );
    expect(await runtime.run("import wrapped\nimport bare\nreturn [wrapped.next(), bare.next()]")).toEqual([
      1, 1,
    ]);
    expect((await inspectModule(binary.code)).functions.map(({ name }) => name)).toContain("spin");
  });

  // The sample is GEO and a script that imports it, as the first release with the command wrote them.
  test.for([
    ["spin()", { fuel: 100_000 }, "FUEL_LIMIT"],
    ["grow(1000)", { maxMemoryMb: 16 }, "MEMORY_LIMIT"],
  ])("format 1 still runs, and %s meets its limit", async ([call, limits, kind]) => {
    const runtime = await start((builder) => builder.withLimits(limits));
    expect(await runtime.run(sample)).toBe(1);
    expect((await failureOf(runtime.run(`geo.${call}`))).kind).toBe(kind);
  });

  test("a module that was metered ahead runs without limits too", async () => {
    const none = { timeoutMs: Infinity, maxMemoryMb: Infinity, maxOutputBytes: Infinity };
    const runtime = await start((builder) => builder.withLimits(none));
    await runtime.run(sample);
    expect(await runtime.run("return [geo.grow(2), geo.grow(0)]")).toEqual([1, 3]);
  });

  test.for([
    [{ version: 2 }, /format 2, and this Scruff reads format 1\. Update Scruff/],
    [
      { version: 1, files: [{ name: "a.wasm", binary: "", metered: "/assets/a.wasm" }] },
      /a\.wasm.*--target workerd/,
    ],
  ])("%j is refused", async ([stored, message]) => {
    const runtime = await start();
    const error = await failureOf(runtime.run({ [Symbol.for("scruff.compiled")]: stored }));
    expect([error.kind, error.message]).toEqual(["INVALID_MODULE", expect.stringMatching(message)]);
  });

  test("an error names the file and the line", async () => {
    const files = { "main.ruff": "import lib.bad", "lib/bad.ruff": "\n1 / 0" };
    const error = await failureOf((await start()).run((await compiled(files, "main.ruff")).code));
    expect(error.place).toMatchObject({ file: "lib/bad.ruff", line: 2 });
  });
});

test("where no code may be generated, each file's hot code comes from scruff-functions.js", async () => {
  const app = `import { RuntimeBuilder } from ${JSON.stringify(pathToFileURL(join(ROOT, "dist/node/index.js")))};
    import functions from "./out/scruff-functions.js";
    import program from "./out/index.js";
    const used = functions.map(() => false);
    functions.forEach((table, file) => {
      for (const [key, factory] of Object.entries(table))
        table[key] = (...constants) => ((used[file] = true), factory(...constants));
    });
    const runtime = await new RuntimeBuilder().withLimits({ fuel: 1e7 }).build();
    const total = await runtime.run(program);
    console.log(total, used, await runtime.call("sum", [1e12]).catch(({ kind }) => kind));`;
  const files = {
    "main.ruff":
      "import twice\nfunc sum(n) { mut total := 0\nmut i := 0\nwhile i < n { total += double(i)\ni += 1 }\nreturn total }\nreturn sum(5000)",
    "twice.ruff": "export func double(n) { return 2 * n }",
    "package.json": '{"type": "module"}',
    "app.js": app,
  };
  const { cwd } = await compiled(files, "main.ruff");
  const args = ["--disallow-code-generation-from-strings", "app.js"];
  const printed = execFileSync(process.execPath, args, { cwd, encoding: "utf8", env: {} });
  expect(printed).toBe("24995000 [ true, true ] FUEL_LIMIT\n");
});

test("a sandbox that may generate no code imports the functions, and interprets if it cannot", async () => {
  const app = `import { RuntimeBuilder } from ${JSON.stringify(pathToFileURL(join(ROOT, "dist/node/index.js")))};
    import program from "./out/index.js";
    const key = Symbol.for("scruff.compiled");
    const from = (file) => ({ [key]: { ...program[key], functionsUrl: new URL(file, import.meta.url).href } });
    const builder = new RuntimeBuilder().withModule("given", from("used.js")).withResolver(() => from("used.js"));
    for (const source of [from("missing.js"), from("used.js"), "import given", "import resolved"]) {
      const sandbox = await builder.buildSandbox();
      console.log(await sandbox.run(source));
      await sandbox.dispose();
    }`;
  const used = `import { writeSync } from "node:fs";
    import tables from "./out/scruff-functions.js";
    let say = () => (writeSync(1, "used "), (say = () => {}));
    const spy = ([key, factory]) => [key, (...constants) => (say(), factory(...constants))];
    export default tables.map((table) => Object.fromEntries(Object.entries(table).map(spy)));`;
  const files = {
    "main.ruff": "import sum\nreturn sum_to(5000)",
    "sum.ruff": "export func sum_to(n) { mut total := 0\nfor i in range(n) { total += i }\nreturn total }",
    "package.json": '{"type": "module"}',
    "app.js": app,
    "used.js": used,
  };
  const { cwd, code } = await compiled(files, "main.ruff");
  const { functions, functionsUrl } = code[Symbol.for("scruff.compiled")];
  expect((await import(functionsUrl)).default).toBe(functions);
  const args = ["--disallow-code-generation-from-strings", "app.js"];
  const printed = execFileSync(process.execPath, args, { cwd, encoding: "utf8", env: {} });
  expect(printed).toBe("12497500\nused 12497500\nused null\nused null\n");
});

test("it replaces its own files, and no others", async () => {
  const cwd = folderWith({ ...PROJECT, "compiled/main/notes.txt": "mine", "other/index.js": "mine" });
  const listing = () => readdirSync(join(cwd, "compiled/main"));
  await runCli(["compile", "main.ruff", "--target", "workerd"], { cwd });
  expect(listing()).toEqual([
    "geo-3.metered.wasm",
    "index.d.ts",
    "index.js",
    "notes.txt",
    "scruff-functions.js",
  ]);
  writeFileSync(join(cwd, "main.ruff"), 'load_lib("geo.wasm")');
  const { stderr } = await runCli(["compile", "main.ruff", "--target", "workerd"], { cwd });
  expect(stderr).toContain("What main.ruff loads with load_lib or FFI is not included");
  expect(listing()).toEqual(["index.d.ts", "index.js", "notes.txt", "scruff-functions.js"]);

  const refused = await runCli(["compile", "main.ruff", "--out", "other"], { cwd });
  expect([refused.status, readFileSync(join(cwd, "other/index.js"), "utf8")]).toEqual([2, "mine"]);
});

test.for([
  [["main.ruff"], 3, "bad.ruff:1:"],
  [["cut.wasm"], 4, "Cannot load cut.wasm: it is not a valid WebAssembly module"],
  [["mian.ruff"], 5, "Did you mean 'main.ruff'?"],
  [["main.ruff", "--target", "edge"], 2, "--target is web or workerd"],
  [["fine.ruff", "--out", "fine.ruff/x"], 5, "Cannot write to 'fine.ruff/x'"],
])("compile %j fails, and writes nothing", async ([words, status, message]) => {
  const files = {
    "bad.ruff": "let = 1",
    "cut.wasm": GEO.slice(0, 30),
    "fine.ruff": "",
    "main.ruff": "import bad",
  };
  const cwd = folderWith(files);
  const result = await runCli(["compile", ...words], { cwd });
  expect([result.status, result.stderr]).toEqual([status, expect.stringContaining(message)]);
  expect(readdirSync(cwd)).toEqual(Object.keys(files));
});
