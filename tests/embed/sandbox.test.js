import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, onTestFinished, test, vi } from "vitest";
import { ROOT } from "../support/run.js";
import { failureOf, later, listsModule, PLACES, signpost } from "./support.js";

const lists = await listsModule();
const [[, startLocal], [, start]] = PLACES;
const BENEATH_A_MODULE = `import lists
  import host
  return lists.keep([1, 2, 3], func(n) { return len(filter([n], func(m) { return await host.is_odd(m) })) == 1 })`;

async function runNode(source, ...flags) {
  const args = [...flags, "--input-type=module", "-e", `import { RuntimeBuilder } from "scruff";\n${source}`];
  return (await promisify(execFile)(process.execPath, args, { cwd: ROOT, timeout: 100_000 })).stdout;
}

test("an async host function can be awaited beneath a module's callback, which on one thread says why not", async () => {
  const configure = (builder) => builder.withModules({ lists, host: { is_odd: (n) => later(n % 2 === 1) } });
  expect(await (await start(configure)).run(BENEATH_A_MODULE)).toEqual([1, 3]);
  expect(await failureOf((await startLocal(configure)).run(BENEATH_A_MODULE))).toMatchObject({
    kind: "CANNOT_WAIT",
    report: expect.stringContaining("Sandbox"),
  });
});

test("while the script is blocked on it, a host function can use the sandbox, and send much", async () => {
  const is_odd = async (n) => {
    const remainder = await sandbox.call("remainder", [n, await sandbox.get("two"), "x".repeat(1_000_000)]);
    return remainder === 1;
  };
  const sandbox = await start((builder) => builder.withModules({ lists, host: { is_odd } }));
  await sandbox.run("two := 2\nfunc remainder(a, b, padding) { return (a + len(padding)) % b }");
  expect(await sandbox.run(BENEATH_A_MODULE)).toEqual([1, 3]);
});

test.for([
  "loop { }",
  "lists.keep([1], func(n) { await host.never() })",
  "lists.keep([1], func(n) { sleep(60000) })",
])(
  "the host stays free during `%s`, sees its output, and cancels it without losing the globals",
  async (source) => {
    const { reach, reached } = signpost();
    const sandbox = await start((builder) =>
      builder
        .withModules({ lists, host: { never: () => new Promise(() => {}) } })
        .withGrants({ clock: true })
        .withLimits({ timeoutMs: Infinity })
        .withOutput((text) => text.includes("second") && reach()),
    );
    const controller = new AbortController();
    const script = `import lists\nimport host\nkept := 1\nprint("first")\nprint("second")\n${source}`;
    const running = failureOf(sandbox.run(script, { signal: controller.signal }));
    await reached;
    controller.abort();
    expect((await running).kind).toBe("CANCELLED");
    expect([await sandbox.get("kept"), sandbox.restarts]).toEqual([1, 0]);
  },
);

test.for(["loop { }", "lists.keep([1], func(n) { await host.never() })"])(
  "it can be disposed during `%s`",
  async (source) => {
    const { reach, reached } = signpost();
    const host = { reach, never: () => new Promise(() => {}) };
    const sandbox = await start((builder) =>
      builder.withModules({ lists, host }).withLimits({ timeoutMs: Infinity }),
    );
    const running = failureOf(sandbox.run(`import lists\nimport host\nhost.reach()\n${source}`));
    await reached;
    await sandbox.dispose();
    expect([(await running).kind, sandbox.restarts]).toEqual(["CANCELLED", 0]);
  },
);

test("a flood of output arrives whole, in few pieces", async () => {
  const pieces = [];
  const sandbox = await start((builder) => builder.withOutput((text) => pieces.push(text)));
  await sandbox.run("for i in range(100000) { print(i) }");
  expect(pieces.join("")).toBe(Array.from({ length: 100_000 }, (_, i) => `${i}\n`).join(""));
  expect(pieces.length).toBeLessThan(1000);
});

test.for([10_000, 100_000])("recursion goes as deep as a maxCallDepth of %i", async (maxCallDepth) => {
  const sandbox = await start((builder) => builder.withLimits({ maxCallDepth }));
  await sandbox.run("func down(n) { if n == 0 { return 0 }\nreturn 1 + down(n - 1) }");
  expect(await sandbox.call("down", [maxCallDepth - 10])).toBe(maxCallDepth - 10);
  expect((await failureOf(sandbox.call("down", [maxCallDepth + 10]))).kind).toBe("STACK_OVERFLOW");
});

test.for([
  "mut a := null\nloop { a = [a, 1, 2, 3] }",
  "mut a := []\nloop { a = push(a, 1) }",
  'mut a := []\nloop { a = push(a, to_upper(repeat("x", 30000000))) }',
])("the heap limit kills the worker, and another takes its place: %j", async (hoard) => {
  const configure = (builder) =>
    builder.withLimits({ maxMemoryMb: Infinity, timeoutMs: Infinity }).withModule("host", { one: () => 1 });
  const sandbox = await start(configure, { maxHeapMb: 32 });
  const f = await sandbox.run("lost := 1\nreturn func() { }");
  expect(await failureOf(sandbox.run(hoard))).toMatchObject({
    kind: "MEMORY_LIMIT",
    message: expect.stringContaining("memory limit"),
  });
  expect(sandbox.restarts).toBe(1);
  expect(await sandbox.run("import host\nreturn host.one()")).toBe(1);
  expect([await sandbox.get("lost"), sandbox.restarts]).toEqual([undefined, 1]);
  expect((await failureOf(f())).kind).toBe("MEMORY_LIMIT");
});

test("garbage does not count against the heap limit", async () => {
  const sandbox = await start((builder) => builder.withLimits({ maxMemoryMb: 16, timeoutMs: Infinity }));
  await sandbox.run("kept := range(500000)\nfor i in range(100) { kept = range(500000) }");
  expect(sandbox.restarts).toBe(0);
});

test("a worker that is silent past its time limit is killed and replaced", async () => {
  const sandbox = await start((builder) => builder.withLimits({ timeoutMs: 60_000 }));
  // The watchdog of its start has to stop first, since that one has a real timer.
  await later(null, 250);
  // No message is delivered while the fake clock runs, so to the watchdog the worker is stuck.
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval", "performance"] });
  onTestFinished(() => vi.useRealTimers());
  const running = failureOf(sandbox.run("loop { }"));
  vi.advanceTimersByTime(59_000);
  expect(sandbox.restarts).toBe(0);
  vi.advanceTimersByTime(2000);
  vi.useRealTimers();
  expect((await running).kind).toBe("TIME_LIMIT");
  expect([await sandbox.run("return 1"), sandbox.restarts]).toEqual([1, 1]);
});

test("a busy sandbox keeps the process alive, and an idle one does not", async () => {
  const source = `const sandbox = await new RuntimeBuilder().withGrants({ clock: true }).buildSandbox();
    sandbox.run('sleep(200)\\nprint("printed")\\nreturn "returned"').then(console.log);`;
  expect(await runNode(source)).toBe("printed\nreturned\n");
});

test("the host's data is let go once the script has dropped it", async () => {
  const source = `class Row {}
    const refs = [];
    const make = () => { const row = new Row(); refs.push(new WeakRef(row)); return row; };
    const sandbox = await new RuntimeBuilder().withModule("host", { make }).buildSandbox();
    await sandbox.run("import host\\nkept := host.make()\\nfor i in range(200) { host.make() }");
    const alive = () => refs.filter((ref) => ref.deref()).length;
    for (let round = 0; round < 50 && alive() > 1; round++) {
      await sandbox.run("for i in range(10) { len(range(2000000)) }");
      gc();
    }
    console.log(alive(), (await sandbox.get("kept")) === refs[0].deref());`;
  expect(await runNode(source, "--expose-gc")).toBe("1 true\n");
});
