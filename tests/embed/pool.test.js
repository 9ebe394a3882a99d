import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { currentCall, RuntimeBuilder } from "scruff";
import { ROOT } from "../support/run.js";
import { failureOf, signpost } from "./support.js";

const never = () => new Promise(() => {});
const HOARD = "mut a := []\nloop { a = push(a, range(100000)) }";

async function start(method, options, host = {}) {
  const builder = new RuntimeBuilder()
    .withLimits({ timeoutMs: Infinity })
    .withModule("host", { never, ...host });
  const made = await builder[method](options);
  onTestFinished(() => made.dispose());
  return made;
}

test("a process keeps maxHeapMb, for bytes too, and another takes its place", async () => {
  const sandbox = await start(
    "buildSandbox",
    { isolation: "process", maxHeapMb: 32 },
    { twice: (n) => 2 * n },
  );
  const bytes =
    'text := encode_base64(repeat("x", 1000000))\nmut a := []\nloop { a = push(a, decode_base64(text)) }';
  for (const hoard of [HOARD, bytes])
    expect((await failureOf(sandbox.run(hoard, { limits: { maxMemoryMb: Infinity } }))).kind).toBe(
      "MEMORY_LIMIT",
    );
  const source = 'import host\nreturn [host.twice(2), parse_yaml("a: 1")]';
  expect([await sandbox.run(source), sandbox.restarts]).toEqual([[4, { a: 1 }], 2]);
  await sandbox.set("big", new Uint8Array(1_000_000).fill(7));
  expect((await sandbox.get("big")).at(-1)).toBe(7);
});

test("a pool takes data as it was when the call was made, so that one object can serve many tenants", async () => {
  const pool = await start("buildPool", { size: 1 });
  const source = new TextEncoder().encode(
    "func f(row) { return [row.user, row.name(), row.at, await row.query] }",
  );
  const loading = pool.load(source);
  source.fill(0);
  const tenant = await loading;
  let queries = 0;
  const query = new (class {
    then = (resolve) => resolve(++queries);
  })();
  const row = {
    at: new Date(),
    query,
    name() {
      return this === row;
    },
  };
  const calls = ["Ada", "Bob"].map((user) => tenant.call("f", [Object.assign(row, { user })]));
  expect(await Promise.all(calls)).toEqual([
    ["Ada", true, row.at, 1],
    ["Bob", true, row.at, 2],
  ]);

  const thrown = new Error("not loaded");
  const broken = {
    get user() {
      throw thrown;
    },
  };
  expect(await failureOf(tenant.call("f", [broken]))).toMatchObject({ kind: "BASIC", cause: thrown });
  row.user = row;
  expect((await failureOf(tenant.call("f", [row]))).message).toContain("contains itself");
});

test("a pool's tenants share no globals, and outlive a sandbox that is killed", async () => {
  const pool = await start("buildPool", { size: 2, maxHeapMb: 32 }, { who: () => currentCall().context });
  const load = (name) =>
    pool.load(`import host\nown := "${name}"\nfunc f() { return own + host.who() }`, { context: "!" });
  const tenants = await Promise.all(["a", "b"].map(load));
  const askAll = () => Promise.all([0, 1, 1, 0].map((i) => tenants[i].call("f")));
  expect(await askAll()).toEqual(["a!", "b!", "b!", "a!"]);
  expect((await failureOf(pool.run(HOARD, { limits: { maxMemoryMb: Infinity } }))).kind).toBe("MEMORY_LIMIT");
  expect([await askAll(), pool.restarts]).toEqual([["a!", "b!", "b!", "a!"], 1]);
  await tenants[0].dispose();
  expect((await failureOf(tenants[0].call("f"))).kind).toBe("CANCELLED");
});

test("a pool calls the function of that name from the latest run that defined one", async () => {
  const pool = await start("buildPool", { size: 2 }, { who: () => currentCall().context });
  await pool.run("by := 2\nscale := func(n) { return by * n }\nfunc name() { return 1 }");
  await pool.run("import host\nby := 3\nfunc name() { return [2, host.who()] }", { context: "the run's" });
  expect(await pool.run('# func name() {}\nreturn "func scale"')).toBe("func scale");
  await failureOf(pool.run('func name() { return 3 }\nthrow("failed")'));
  await pool.load("func name() { return 4 }");
  expect(await Promise.all([1, 2, 3].map((n) => pool.call("scale", [n])))).toEqual([2, 4, 6]);
  expect(await pool.call("name")).toEqual([2, null]);
  for (const name of ["by", "missing"]) expect((await failureOf(pool.call(name))).kind).toBe("LOOKUP_FAILED");
});

test("a pool's call outlasts its function's replacement", async () => {
  const pool = await start("buildPool", { size: 1 });
  await pool.run("func version() { return 1 }");
  const replacing = pool.run("func version() { return 2 }");
  const queued = pool.call("version");
  await replacing;
  expect([await queued, await pool.call("version")]).toEqual([1, 2]);
});

test("a pool remembers the 64 scripts that were last run or called", async () => {
  const pool = await start("buildPool", { size: 1 });
  await pool.run("mut count := 0\nfunc next() { count += 1\nreturn count }");
  for (let i = 0; i < 64; i++) {
    expect(await pool.call("next")).toBe(i + 1);
    await pool.run(`func f${i}() { return ${i} }`);
  }
  expect((await failureOf(pool.call("f0"))).kind).toBe("LOOKUP_FAILED");
  expect(await pool.call("f1")).toBe(1);
});

test("a full pool refuses at once, and a cancelled call leaves its queue", async () => {
  const { reach, reached } = signpost();
  const pool = await start("buildPool", { size: 1, maxQueue: 1 }, { reach });
  const [first, second] = [new AbortController(), new AbortController()];
  const running = failureOf(
    pool.run("import host\nhost.reach()\nawait host.never()", { signal: first.signal }),
  );
  const queued = failureOf(pool.run("1", { signal: second.signal }));
  await reached;
  expect((await failureOf(pool.run("1"))).kind).toBe("OVERLOADED");
  second.abort();
  const next = pool.run("return 1");
  first.abort();
  expect([(await running).kind, (await queued).kind, await next]).toEqual(["CANCELLED", "CANCELLED", 1]);
  for (const options of [{ size: 0 }, { sise: 1 }, { isolation: "vm" }])
    expect((await failureOf(new RuntimeBuilder().buildPool(options))).kind).toBe("INVALID_ARGUMENT");
});

test("a busy script on the calling thread can be cancelled", async () => {
  const controller = new AbortController();
  const runtime = await start("build", undefined, {
    soon: () => void setTimeout(() => controller.abort(), 30),
  });
  const options = { signal: controller.signal, limits: { cpuMs: 20_000 } };
  expect((await failureOf(runtime.run("import host\nhost.soon()\nloop { }", options))).kind).toBe(
    "CANCELLED",
  );
});

test("the example server fails no innocent call", async () => {
  const options = { cwd: ROOT, env: { ...process.env, CPU_MS: "500" } };
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ["examples/tenants/load.js", "1"],
    options,
  ).catch(({ stdout, stderr }) => expect.fail(stdout + stderr));
  const kinds = Object.keys(JSON.parse(stdout).outcomes).sort();
  expect(kinds).toEqual([
    expect.stringMatching(/^hoards: Stopped/),
    "innocent: ok",
    expect.stringMatching(/^loops: .* time limit/),
    "stalls: Stopped at the time limit of 4000 ms",
  ]);
});
