import { createServer } from "node:http";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, onTestFinished, test } from "vitest";
import { compile, compileModule, inspectModule, listBuiltins, RuntimeBuilder, ScruffError } from "scruff";
import { createTestRuntime } from "scruff/testing";
import { folderWith } from "../support/run.js";
import { failureOf, later, listsModule, PLACES } from "./support.js";

const lists = await listsModule();

describe.each(PLACES)("natives and modules, with %s", (_, start) => {
  test("externs get the host's functions and values", async () => {
    const runtime = await start((builder) =>
      builder.withNative("add", (a, b) => a + b).withNatives({ os: "plan9", nothing: null, log: () => {} }),
    );
    const source = `extern "native" func add(a, b)
      extern "native" func log()
      extern "native" let os
      extern "native" let nothing
      return [add(1, 2), os, nothing, log(), map([1, 2], func(n) { return add(n, n) })]`;
    expect(await runtime.run(source)).toEqual([3, "plan9", null, null, [2, 4]]);
  });

  test("a missing or conflicting native is named before anything runs", async () => {
    let printed = "";
    const runtime = await start((builder) =>
      builder
        .withNatives({ clock: () => 0, name: "x" })
        .withModule("lib", 'export extern "native" func absent()')
        .withOutput((text) => (printed += text)),
    );
    const failure = (source) => failureOf(runtime.run(`print("ran")\n${source}`));
    expect(await failure('extern "native" func clok()')).toMatchObject({
      kind: "LOOKUP_FAILED",
      message: "The native 'clok' is not registered",
      place: { line: 2 },
      report: expect.stringContaining("clock"),
    });
    expect((await failure("import lib")).message).toContain("'absent'");
    expect((await failure('extern "native" func name()')).kind).toBe("IMPORT_CONFLICT");
    expect((await failure('extern "native" func clock()\nfunc clock() {}')).kind).toBe("IMPORT_CONFLICT");
    expect(printed).toBe("");
    expect(
      await failureOf(start((builder) => builder.withNative("a", 1).withNatives({ a: 2 }))),
    ).toMatchObject({
      kind: "IMPORT_CONFLICT",
      message: "The native 'a' is registered twice",
    });
  });

  test("natives keyed by a module's path reach that module alone, which exports them", async () => {
    const runtime = await start((builder) =>
      builder
        .withFiles({
          "std/console.ruff": 'export extern "native" func shout(text)\nexport extern "native" let width',
        })
        .withModule("std/console.ruff", { shout: (text) => text.toUpperCase(), width: 80, hidden: 1 })
        .withModules({ geo: { twice: (n) => 2 * n } }),
    );
    expect(await runtime.run('from std.console import shout, width\nreturn [shout("a"), width]')).toEqual([
      "A",
      80,
    ]);
    expect(await runtime.run("import geo\nreturn geo.twice(4)")).toBe(8);
    expect((await failureOf(runtime.run("from std.console import hidden"))).message).toContain("hidden");
    expect((await failureOf(runtime.run('extern "native" let hidden'))).kind).toBe("LOOKUP_FAILED");
  });

  test("a signature is checked, and a capability required", async () => {
    const runtime = await start((builder) =>
      builder
        .withNative("half", (n) => n / 2, { signature: "(n: int) -> float" })
        .withNative("secret", () => 1, { capability: "env-read" }),
    );
    await runtime.run('extern "native" func half(n)\nextern "native" func secret()');
    expect(await runtime.run("return type(half(4))")).toBe("float");
    expect((await failureOf(runtime.run('half("4")'))).message).toMatch(/half.*int/);
    expect((await failureOf(runtime.run("f := secret\nf()"))).kind).toBe("PERMISSION_DENIED");
    const bad = start((builder) => builder.withNative("f", () => {}, { signature: "(a int" }));
    expect((await failureOf(bad)).message).toContain("'f'");
  });

  test("async functions are awaited in any function, and overlap", async () => {
    const meeting = [];
    const meet = (name) =>
      new Promise(
        (resolve) => meeting.push(() => resolve(name)) === 2 && meeting.forEach((leave) => leave()),
      );
    class Query {
      then(resolve) {
        resolve("rows");
      }
    }
    const runtime = await start((builder) =>
      builder.withModule("host", { meet, later, query: () => new Query() }),
    );
    const source = `import host
      func deep(n) { if n == 0 { return await host.later("end") }\nreturn deep(n - 1) }
      a := host.meet("a")
      b := host.meet("b")
      return [await a, await b, deep(50), await host.query()]`;
    expect(await runtime.run(source)).toEqual(["a", "b", "end", "rows"]);
  });

  test("what a host function throws can be caught, and otherwise comes back as the cause", async () => {
    const original = new TypeError("no such user");
    const raise = (thrown) => () => {
      throw thrown;
    };
    const host = {
      plain: raise(original),
      kinded: raise(new ScruffError("gone", { kind: "KEY_NOT_FOUND" })),
      limit: raise(new ScruffError("not mine", { kind: "TIME_LIMIT" })),
      text: raise("just text"),
      rejects: () => Promise.reject(original),
      getter: () => Object.defineProperty({}, "a", { enumerable: true, get: raise(original) }),
    };
    const runtime = await start((builder) => builder.withModule("host", host));
    const caught = (name) =>
      runtime.run(`import host\ntry { await host.${name}() } except e { return [e.kind, e.message] }`);
    for (const name of ["plain", "rejects", "getter"])
      expect(await caught(name)).toEqual(["BASIC", "no such user"]);
    expect(await caught("kinded")).toEqual(["KEY_NOT_FOUND", "gone"]);
    expect(await caught("limit")).toEqual(["BASIC", "not mine"]);
    expect(await caught("text")).toEqual(["BASIC", "just text"]);
    const error = await failureOf(runtime.run("\nhost.plain()"));
    expect(error.cause).toBe(original);
    expect(error.place.line).toBe(2);
  });

  test("files and modules come from text, bytes and URLs", async () => {
    const server = createServer(({ url }, response) =>
      url === "/lists.wasm" ? response.end(lists) : response.writeHead(404).end(),
    );
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    onTestFinished(() => server.close());
    const served = (path) => new URL(path, `http://127.0.0.1:${server.address().port}`);
    const folder = folderWith({ "my lib.ruff": "export const a := 1", "data.txt": "from disk" });
    const runtime = await start((builder) =>
      builder
        .withModules({ one: pathToFileURL(join(folder, "my lib.ruff")), two: "export const b := 2" })
        .withModules({ fetched: served("/lists.wasm"), given: lists.slice().buffer })
        .withFiles({ "data.txt": pathToFileURL(join(folder, "data.txt")), "modules/filed.wasm": lists })
        .withFiles({ "main.ruff": 'import filed\nreturn [filed.sum(5), read_file("data.txt")]' })
        .withGrants({ "fs-read": true }),
    );
    const source =
      "import one\nimport two\nimport fetched\nimport given\nreturn [a, b, fetched.sum(3), given.sum(4)]";
    expect(await runtime.run(source)).toEqual([1, 2, 3, 4]);
    expect(await runtime.runFile("main.ruff")).toEqual([5, "from disk"]);
    const refusal = (source) => failureOf(start((builder) => builder.withModule("m", source)));
    expect(await refusal(served("/absent.wasm"))).toMatchObject({
      kind: "IO",
      message: expect.stringContaining("404"),
    });
    expect((await refusal(new Uint8Array(8))).kind).toBe("INVALID_MODULE");
    for (const source of [null, Promise.resolve(lists)])
      expect((await refusal(source)).kind).toBe("INVALID_ARGUMENT");
  });

  test("runtimes share compiled code, and no state", async () => {
    const program = compile("import tally\nimport lists\nreturn lists.sum(tally.next())", "job.ruff");
    const tally = compile("mut n := 0\nexport func next() { n += 1\nreturn n }");
    const module = compileModule(lists);
    const configure = (builder) =>
      builder
        .withModules({ tally, lists: module })
        .withFiles({})
        .withGrants({ "fs-read": true, "fs-write": true, "env-read": true, "env-write": true });
    const [a, b] = [await start(configure), await start(configure)];
    expect([await a.run(program), await a.run(program), await b.run(program)]).toEqual([1, 2, 1]);
    await a.run('x := 1\nwrite_file("f", "1")\nenv_set("SCRUFF_TEST_SHARED", "1")\nshared_set("k", 1)');
    expect(await b.get("x")).toBeUndefined();
    expect(
      await b.run('return [file_exists("f"), env_or("SCRUFF_TEST_SHARED", "unset"), shared_has("k")]'),
    ).toEqual([false, "unset", false]);
    expect(process.env.SCRUFF_TEST_SHARED).toBeUndefined();
  });
});

test.for([
  ["'capabilty' is not an option", (builder) => builder.withNative("f", () => 1, { capabilty: "clock" })],
  ["Did you mean 'sha256'?", (builder) => builder.withModule("lists", lists, { SHA_256: "0".repeat(64) })],
  ["Did you mean 'grants'?", (builder) => builder.withModuleOptions("lists", { grant: { vm: true } })],
  ["takes paths, as strings", (builder) => builder.withModulePath(new URL(".", import.meta.url))],
])("a mistake does not pass for no setting: %s", ([message, mistake]) => {
  expect(() => mistake(new RuntimeBuilder())).toThrow(message);
});

test("a sandbox refuses a misspelt option, and a pool any that it does not know", async () => {
  const builder = new RuntimeBuilder();
  await expect(builder.buildSandbox({ maxHeapMB: 64 })).rejects.toThrow("Did you mean 'maxHeapMb'?");
  await expect(builder.buildPool({ label: "mine" })).rejects.toThrow("'label' is not an option");
});

test("the builder ignores other keys, and options that are left out", async () => {
  const sandbox = await new RuntimeBuilder()
    .withNative("f", () => 1, { category: "mine", aborted: false, doc: "One.", docs: "f.html" })
    .withNative("g", () => 2, false)
    .withModule("lists", lists, { version: 2, wasm: "lists.wasm" })
    .withModuleOptions("other", undefined)
    .withLimits(false)
    .buildSandbox({ label: "mine" });
  onTestFinished(() => sandbox.dispose());
  expect(await sandbox.run('import lists\nextern "native" func f()\nreturn f()')).toBe(1);
});

test("a script's name need not be text", async () => {
  const runtime = await new RuntimeBuilder().build();
  for (const run of [runtime.run("1 / 0", { name: 7 }), runtime.run(compile("1 / 0", 7))])
    expect(await failureOf(run)).toMatchObject({ kind: "ARITHMETIC", place: { file: "7" } });
});

test("a builder refuses settings that make no sense, and later changes do not reach a runtime", async () => {
  const builder = new RuntimeBuilder();
  expect(() => builder.withLimits({ timeout: 5 })).toThrow("'timeout' is not a limit");
  expect(() => builder.withLimits({ fuel: NaN })).toThrow("must be a number");
  expect(() => builder.withGrants({ fs_read: true })).toThrow("'fs_read' is not a capability");
  expect(() => builder.withGrants({ "fs-read": "./data" })).toThrow("list of strings");
  const folders = ["/open"];
  const building = builder.withFiles({ "/closed/a": "" }).withGrants({ "fs-read": folders }).build();
  folders.push("/closed");
  builder.withNative("late", 1);
  const runtime = await building;
  expect((await failureOf(runtime.run('read_file("/closed/a")'))).kind).toBe("PERMISSION_DENIED");
  expect((await failureOf(runtime.run('extern "native" let late'))).kind).toBe("LOOKUP_FAILED");
});

test("tools can check source, and list what builtins and modules offer", async () => {
  expect(() => compile("let x := (", "a.ruff")).toThrow(expect.objectContaining({ kind: "SYNTAX" }));
  expect(() => compile(5)).toThrow(ScruffError);
  expect(() => compileModule("lists.wasm")).toThrow("bytes of a .wasm file");
  expect((await inspectModule(lists)).functions.map(({ name }) => name)).toContain("keep");
  expect((await inspectModule("text")).functions.map(({ name }) => name)).toContain("distance");
  expect((await failureOf(inspectModule("absent"))).kind).toBe("MODULE_NOT_FOUND");
  expect(await listBuiltins()).toContainEqual(
    expect.objectContaining({ name: "read_file", capability: "fs-read" }),
  );
});

test.for(["lists.wasm", "bin/lists.wasm"])(
  "createTestRuntime finds %s, and keeps the output",
  async (path) => {
    const runtime = await createTestRuntime(pathToFileURL(folderWith({ [path]: lists })));
    await runtime.run("import lists\nprint(lists.sum(10, 20))");
    expect(runtime.output).toBe("30\n");
  },
);
