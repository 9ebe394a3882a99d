import { describe, expect, test } from "vitest";
import { currentCall } from "scruff";
import { failureOf, later, listsModule, PLACES, signpost } from "./support.js";

const lists = await listsModule();
const never = () => new Promise(() => {});
const outcomes = (calls) => Promise.all(calls.map((call) => call.catch((error) => error.kind)));
const UNLIMITED = { timeoutMs: Infinity, maxMemoryMb: Infinity, maxOutputBytes: Infinity };
const [[, startLocal]] = PLACES;

const SCRIPT = `import host
  func fine() { return await host.gate() }
  func spin() { loop { } }
  func stall() { await host.never() }
  func hoard() { mut a := []
    loop { a = push(a, [1]) } }
  func shout() { loop { print("x") } }
  func dive(n) { if n == 0 { return 0 }
    return 1 + dive(n - 1) }
  func leave() { exit(3) }
  func count(n) { mut total := 0
    for i in range(n) { total += 1 }
    return total }`;

describe.each(PLACES)("each call stands alone, with %s", (_, start) => {
  /** `fine` waits until the gate is opened. */
  async function tenant(limits = {}, source = SCRIPT, more = {}) {
    let open;
    const opened = new Promise((resolve) => (open = () => resolve("ok")));
    const host = { gate: () => opened, never, later, ...more };
    const runtime = await start((builder) =>
      builder
        .withModules({ host, lists })
        .withGrants({ clock: true })
        .withLimits({ timeoutMs: 60_000, ...limits })
        .withOutput(() => {}),
    );
    await runtime.run(source);
    return { runtime, open };
  }

  test("a limit, a cancellation or an exit ends one call, and leaves another waiting", async () => {
    const { runtime, open } = await tenant();
    const innocent = runtime.call("fine");
    const ends = await outcomes([
      runtime.call("spin", [], { limits: { cpuMs: 20 } }),
      runtime.call("spin", [], { limits: { fuel: 1000 } }),
      runtime.call("stall", [], { limits: { timeoutMs: 20 } }),
      runtime.call("stall", [], { signal: AbortSignal.timeout(20) }),
      runtime.call("hoard", [], { limits: { maxMemoryMb: 2 } }),
      runtime.call("shout", [], { limits: { maxOutputBytes: 10 } }),
      runtime.call("dive", [100], { limits: { maxCallDepth: 50 } }),
      runtime.call("leave"),
      runtime.call("dive", [100]),
    ]);
    expect(ends).toEqual([
      ...["TIME_LIMIT", "FUEL_LIMIT", "TIME_LIMIT", "CANCELLED", "MEMORY_LIMIT", "OUTPUT_LIMIT"],
      ...["STACK_OVERFLOW", "EXIT", 100],
    ]);
    open();
    expect(await innocent).toBe("ok");
  });

  test("calls that each fit the fuel or the memory fit it together", async () => {
    const { runtime, open } = await tenant(
      { fuel: 50_000, maxMemoryMb: 4 },
      `${SCRIPT}\nfunc keep() { a := range(250000)\nawait host.gate()\nfor i in range(3) { b := range(100000) }\nreturn len(a) }`,
    );
    const burst = Array.from({ length: 10 }, () => runtime.call("count", [10_000]));
    expect(await outcomes(burst)).toEqual(Array(10).fill(10_000));
    const keepers = Array.from({ length: 5 }, () => runtime.call("keep", [], { limits: { fuel: Infinity } }));
    await runtime.get("count");
    open();
    expect(await outcomes(keepers)).toEqual(Array(5).fill(250_000));
  });

  test("many short calls cannot fill the globals past the limit", async () => {
    const source =
      'mut kept := []\nfunc add(n) { kept = push(kept, repeat("x", 50000) + to_string(n))\nreturn len(kept) }';
    const { runtime } = await tenant({ maxMemoryMb: 1 }, source);
    const ends = await outcomes(Array.from({ length: 40 }, (_, n) => runtime.call("add", [n])));
    expect([ends[0], ends.includes("MEMORY_LIMIT")]).toEqual([1, true]);
    await runtime.set("kept", []);
    expect(await runtime.call("add", [0])).toBe(1);
  });

  test("a call is not charged for the time that another holds the thread, nor in cpuMs for its waits", async () => {
    const { runtime, open } = await tenant();
    const waiting = runtime.call("fine", [], { limits: { timeoutMs: 1000 } });
    const error = await failureOf(runtime.call("spin", [], { limits: { timeoutMs: 1200 } }));
    expect(error.kind).toBe("TIME_LIMIT");
    open();
    expect(await waiting).toBe("ok");
    const naps = "sleep(300)\nimport lists\nlists.keep([1], func(n) { return sleep(600) == 0 })\nreturn 1";
    await runtime.run("import lists");
    expect(await runtime.run(naps, { limits: { cpuMs: 500 } })).toBe(1);
  });

  test("a call that does not wait sees no other's changes, however long it runs", async () => {
    const source = `mut n := 0
      func add() { before := n
        for i in range(3000000) { n += 1 }
        return n - before }`;
    const { runtime } = await tenant({}, source);
    const asked = [runtime.call("add"), runtime.get("n"), runtime.call("add"), runtime.call("add")];
    expect(await Promise.all(asked)).toEqual(Array(4).fill(3_000_000));
  });

  test("work that is shared with a call that ended fails catchably, and the host's promise still serves", async () => {
    const source = `${SCRIPT}
      mut shared := null
      async func slow() { return await host.gate() }
      func begin() { shared = slow()
        return await shared }
      func follow() { try { return await shared } except e { return e.message } }`;
    const { runtime, open } = await tenant({}, source);
    const controller = new AbortController();
    const calls = [runtime.call("begin", [], { signal: controller.signal }), runtime.call("follow")];
    await runtime.get("count");
    controller.abort();
    expect(await outcomes(calls)).toEqual([
      "CANCELLED",
      expect.stringContaining("has ended: The run was cancelled"),
    ]);
    const next = runtime.call("fine");
    open();
    expect(await next).toBe("ok");
  });

  test("a task that an earlier run left behind serves later calls, and never spends their budget", async () => {
    const source = `jobs := channel()
      answers := channel()
      func serve() { loop { n := jobs.receive()
        while n < 0 { }
        for i in range(1000) { }
        answers.send(n + 1) } }
      spawn { serve() }
      func ask(n) { jobs.send(n)
        return answers.receive() }`;
    const { runtime } = await tenant({ fuel: 5000 }, source);
    for (let n = 0; n < 10; n++) expect(await runtime.call("ask", [n])).toBe(n + 1);
    expect(await runtime.call("ask", [-1])).toBeNull();
  });

  test("calls that import one module together share one run of it", async () => {
    let runs = 0;
    const runtime = await start((builder) =>
      builder.withModules({
        host: { wait: () => later(++runs) },
        slow: "import host\nexport n := await host.wait()",
      }),
    );
    const both = [0, 1].map(() => runtime.run("import slow\nreturn slow.n"));
    expect(await Promise.all(both)).toEqual([1, 1]);
  });

  test("host functions and the output handler are told the context", async () => {
    const printed = [];
    const host = {
      who: () => currentCall().context?.name,
      afterwards: (f) => later().then(() => f()),
      late: () => later().then(() => currentCall()),
    };
    const runtime = await start((builder) =>
      builder
        .withModule("host", host)
        .withOutput((text) => printed.push(`${currentCall().context.name}:${text}`)),
    );
    await runtime.run(`import host
      async func ask(n) { await host.afterwards(func() { return 0 })
        print(n)
        return [host.who(), await host.afterwards(func() { return [n, host.who()] })] }`);
    const asked = ["a", "b"].map((name, n) => runtime.call("ask", [n], { context: { name } }));
    expect(await Promise.all(asked)).toEqual([
      ["a", [0, "a"]],
      ["b", [1, "b"]],
    ]);
    expect(printed.sort()).toEqual(["a:0\n", "b:1\n"]);
    expect(await runtime.run("return host.who()")).toBeNull();
    expect((await failureOf(runtime.run("await host.late()"))).message).toContain("before its first await");
  });

  test("a host function's signal aborts when its own call fails, and only then", async () => {
    const signals = {};
    const note = () => void (signals[currentCall().context] = currentCall().signal);
    const { runtime } = await tenant({}, "import host", { note });
    await outcomes([
      runtime.run("host.note()\nawait host.never()", { context: "slow", limits: { timeoutMs: 500 } }),
      runtime.run("host.note()", { context: "fine" }),
    ]);
    expect([signals.slow.reason.kind, signals.fine.aborted]).toEqual(["TIME_LIMIT", false]);
  });

  test("usage is told for each call, failed or not, and for the runtime", async () => {
    const { runtime } = await tenant();
    const used = [];
    const onUsage = (usage) => used.push(usage);
    await runtime.call("count", [1000], { onUsage });
    await runtime.call("count", [101_000], { onUsage });
    await failureOf(runtime.call("spin", [], { onUsage, limits: { cpuMs: 30 } }));
    await runtime.run("kept := range(1000000)", { onUsage });
    expect(used[1].fuel - used[0].fuel).toBe(100_000);
    expect(used[2].cpuMs).toBeGreaterThan(30);
    expect([used[0].memoryBytes < 1e6, used[3].memoryBytes > 8e6]).toEqual([true, true]);
    const total = await runtime.usage();
    expect(Object.keys(total)).toEqual(["cpuMs", "fuel", "memoryBytes"]);
    expect(total.fuel).toBeGreaterThan(used[1].fuel + used[2].fuel);
    expect(total.cpuMs).toBeGreaterThan(used[2].cpuMs);
    expect(total.memoryBytes).toBeGreaterThan(8e6);
    await runtime.run("kept = null");
    expect((await runtime.usage()).memoryBytes).toBeLessThan(1e6);
  });

  test("a call's limits reach code that was optimised while the runtime had none", async () => {
    const source = `${SCRIPT}\nfunc grow(n) { mut a := null\nfor i in range(n) { a = [a, i] }\nreturn n }`;
    const { runtime } = await tenant(UNLIMITED, source);
    await runtime.run("count(100000)\ngrow(100000)");
    const ends = await outcomes([
      runtime.call("count", [2 ** 50], { limits: { fuel: 10_000 } }),
      runtime.call("grow", [100_000]),
      runtime.call("grow", [5_000_000], { limits: { maxMemoryMb: 2 } }),
      runtime.call("count", [1_000_000]),
    ]);
    expect(ends).toEqual(["FUEL_LIMIT", 100_000, "MEMORY_LIMIT", 1_000_000]);
  });

  test.for([
    [{ limit: {} }, "'limit' is not an option; they are"],
    [{ limits: { timeout: 1 } }, "'timeout' is not a limit"],
    [{ limits: { fuel: "1" } }, "'fuel' must be a number"],
    [{ signal: true }, "must be an AbortSignal"],
    [{ onUsage: {} }, "must be a function"],
    [AbortSignal.abort(), "{ signal }"],
    [null, "must be an object"],
  ])("the options %j are refused", async ([options, message]) => {
    const runtime = await start();
    const uses = [runtime.run("1", options), runtime.call("f", [], options), runtime.runFile("f", options)];
    for (const error of await Promise.all(uses.map(failureOf)))
      expect(error).toMatchObject({ kind: "INVALID_ARGUMENT", message: expect.stringContaining(message) });
  });
});

test("a call is not charged for the time that another runtime holds the thread", async () => {
  const { reach, reached } = signpost();
  const good = await startLocal((builder) => builder.withModule("host", { wait: () => reached }));
  const bad = await startLocal((builder) => builder.withModule("lists", lists));
  const waiting = good.run('import host\nawait host.wait()\nreturn "ok"', { limits: { timeoutMs: 1000 } });
  // Beneath a module it cannot pause.
  const busy = bad.run("import lists\nlists.keep([1], func(n) { loop { } })", {
    limits: { timeoutMs: 1200 },
  });
  expect(await outcomes([waiting, busy.finally(reach)])).toEqual(["ok", "TIME_LIMIT"]);
});

test.for(["one().map(spin).collect()", "each := map; each([1], spin)", "endless().next()", "Slow {}"])(
  "a busy script steps aside beneath %s",
  async (source) => {
    const runtime = await startLocal((builder) => builder.withLimits({ timeoutMs: 60_000 }));
    await runtime.run(`func spin(x) { loop { } }
      func* one() { yield 1 }
      func* endless() { yield spin(0) }
      struct Slow { value = spin(0) }`);
    expect(await outcomes([runtime.run(source, { signal: AbortSignal.timeout(20) })])).toEqual(["CANCELLED"]);
  },
);

test("limits are refused where a module has already been loaded without metering", async () => {
  const runtime = await startLocal((builder) => builder.withLimits(UNLIMITED).withModule("lists", lists));
  await runtime.run("import lists");
  expect((await failureOf(runtime.run("1", { limits: { fuel: 1 } }))).message).toContain("unmetered");
});

test.for(["load_image", "db_connect", "db_pool"])("and where %s has been", async (builtin) => {
  const runtime = await startLocal((builder) => builder.withLimits(UNLIMITED));
  await runtime.run(`kept := ${builtin}`);
  expect((await failureOf(runtime.run("1", { limits: { fuel: 1 } }))).message).toContain("unmetered");
});
