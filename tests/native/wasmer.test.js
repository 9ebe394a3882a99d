import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { init, MemFS } from "@wasmer/wasi";
import { RuntimeBuilder } from "scruff";
import { beforeAll, expect, test } from "vitest";
import { folderWith, ROOT, runCli } from "../support/run.js";
import { withModule } from "./run.js";
import { COPY_UNDER_WASMER, HELPERS, systemCalls } from "./system-calls.js";

beforeAll(() => init());

function memfsWith(text) {
  const memfs = new MemFS();
  memfs.open("/in", { write: true, create: true }).writeString(text);
  return memfs;
}

const contentOf = (memfs, path) => memfs.open(path, { read: true }).readString();
const run = (script, memfs, limits) =>
  withModule(systemCalls, script, { options: { wasi: "wasmer", memfs }, limits });

test("the host shares a MemFS with a module, in one runtime after another", async () => {
  const memfs = memfsWith("one");
  expect(await run(COPY_UNDER_WASMER, memfs)).toEqual({
    stdout: "before\none\nafter\n",
    stderr: "",
    value: null,
  });
  expect(contentOf(memfs, "/out")).toBe("one!");
  memfs.open("/in", { write: true, truncate: true }).writeString("2");
  await run(COPY_UNDER_WASMER, memfs);
  expect(contentOf(memfs, "/out")).toBe("2!");
});

test("shared files outlast a fault", async () => {
  const script = `${HELPERS} try { m.exit(3) } except e { return [e.code, take(open_at(4, "in", 0, READ))] }`;
  expect((await run(script, memfsWith("kept"))).value).toEqual([3, "kept"]);
});

test.each([0, 9])("a write at byte %i, which Wasmer would misplace, is a fault", async (position) => {
  const memfs = memfsWith("hello");
  const { error } = await run(
    `${HELPERS} fd := open_at(4, "in", 0, WRITE + 36)\nm.fd_seek(fd, ${position}, 0, 64)\nput(fd, "XY")`,
    memfs,
  );
  expect(error).toMatchObject({
    kind: "MODULE_FAULT",
    message: expect.stringContaining(`wrote at byte ${position} of a file of 5`),
  });
  expect(contentOf(memfs, "/in")).toBe("hello");
});

test("a bad buffer is an error number, and output has its limit", async () => {
  expect((await run("m.store(40, -1)\nreturn m.fd_read(0, 40, 1, 48)")).value).toBe(21);
  const { error } = await run(`${HELPERS} loop { put(2, "text") }`, undefined, { maxOutputBytes: 100 });
  expect(error.kind).toBe("OUTPUT_LIMIT");
});

test.each([
  [{ wasi: "wasmtime" }, "'scruff' or 'wasmer'"],
  [{ memfs: {} }, "needs the option wasi"],
  [{ wasi: "wasmer", memfs: {} }, "is not a MemFS"],
  [{ wasi: "wasmer", grants: { "fs-write": true } }, "cannot reach the host's files"],
])("the options %j are refused", async (options, words) => {
  expect((await withModule(systemCalls, "", { options })).error.message).toContain(words);
});

test("a sandbox can have Wasmer's WASI, but not the host's MemFS", async () => {
  const builder = (memfs) => new RuntimeBuilder().withModule("m", systemCalls, { wasi: "wasmer", memfs });
  await expect(builder(new MemFS()).buildSandbox()).rejects.toThrow("cannot be shared with another thread");
  const sandbox = await builder().buildSandbox();
  expect(await sandbox.run(`import m\n${HELPERS} return open_at(4, "new", CREATE, WRITE)`)).toBe(5);
  await sandbox.dispose();
});

test.each(["import m", 'm := load_lib("m.wasm")'])(
  "the command line chooses it for `%s`",
  async (loading) => {
    const cwd = folderWith({ "m.wasm": systemCalls });
    // Scruff's own WASI has no descriptor 4.
    const script = `${loading}\n${HELPERS} print(open_at(4, "new", CREATE, WRITE))`;
    expect(await runCli(["--module-wasi", "m:wasmer", "-e", script], { cwd })).toMatchObject({
      stdout: "5\n",
      status: 0,
    });
    expect(await runCli(["-e", script], { cwd })).toMatchObject({ stdout: "-8\n", status: 0 });
  },
);

test("a script cannot choose it", async () => {
  const cwd = folderWith({ "m.wasm": systemCalls });
  const { stderr } = await runCli(["-e", 'import FFI\nFFI.load("m.wasm", {"wasi": "wasmer"})'], { cwd });
  expect(stderr).toContain("cannot be granted 'wasi'");
});

test("the package loads only when it is chosen", () => {
  const program = `import { readFileSync } from "node:fs"; import { createRequire } from "node:module"; import { RuntimeBuilder } from "scruff";
    for (const wasi of ["scruff", "wasmer"]) {
      await (await new RuntimeBuilder().withModule("m", readFileSync(process.argv[1]), { wasi }).build()).run("import m");
      console.log(Object.keys(createRequire(process.argv[1]).cache).some((file) => file.includes("@wasmer")));
    }`;
  const file = join(folderWith({ "m.wasm": systemCalls }), "m.wasm");
  const options = { cwd: ROOT, encoding: "utf8" };
  expect(execFileSync(process.execPath, ["--input-type=module", "-e", program, file], options)).toBe(
    "false\ntrue\n",
  );
});

test("a panic inside Wasmer is the module's fault", async () => {
  const script = `${HELPERS} fd := open_at(4, "in", 0, READ)\non_path(m.path_unlink_file, 4, "in")\ntake(fd)`;
  expect((await run(script, memfsWith("gone"))).error.message).toBe(
    "m.fd_read: the module made Wasmer's WASI panic in fd_read",
  );
});
