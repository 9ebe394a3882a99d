import { describe, expect, test } from "vitest";
import { ScruffError } from "scruff";
import { failureOf, later, listsModule, PLACES, signpost } from "./support.js";

const lists = await listsModule();
const never = () => new Promise(() => {});

describe.each(PLACES)("runs and calls, with %s", (_, start) => {
  test("state lasts between runs and calls", async () => {
    const runtime = await start();
    expect(await runtime.run("mut total := 1\nfunc add(n) { total += n\nreturn total }")).toBeNull();
    expect(await runtime.call("add", [2])).toBe(3);
    expect(await runtime.run(new TextEncoder().encode("return add(4)"))).toBe(7);
    expect(await runtime.get("total")).toBe(7);
  });

  test("output, input and arguments are the host's, and output keeps its order with host calls", async () => {
    const events = [];
    const runtime = await start((builder) =>
      builder
        .withOutput((text, stream) => events.push([stream, text]))
        .withModule("host", { mark: () => events.push("mark") })
        .withInput("Ada\n")
        .withArgs(["x"]),
    );
    await runtime.run('import host\nprint(input())\neprint("oh")\nhost.mark()\nprint(args())');
    expect(events).toEqual([["stdout", "Ada\n"], ["stderr", "oh\n"], "mark", ["stdout", "[x]\n"]]);
  });

  test("an output handler that throws fails the run with its own error", async () => {
    const original = new Error("disk full");
    const runtime = await start((builder) =>
      builder.withOutput(() => {
        throw original;
      }),
    );
    const error = await failureOf(runtime.run("print(1)"));
    expect(error.message).toBe("disk full");
    expect(error.cause).toBe(original);
    expect(await runtime.run("return 1")).toBe(1);
  });

  test("errors carry kind, place and script stack", async () => {
    const runtime = await start((builder) => builder.withModule("lists", lists));
    const error = await failureOf(runtime.run("func f(n) {\n  return 1 / n\n}\nf(0)", { name: "job.ruff" }));
    expect(error).toBeInstanceOf(ScruffError);
    expect(error).toMatchObject({ kind: "ARITHMETIC", place: { file: "job.ruff", line: 2 } });
    expect(error.scriptStack).toEqual([
      expect.stringMatching(/^at f \(job.ruff:2:/),
      expect.stringContaining(":4:"),
    ]);
    expect(await failureOf(runtime.run("import lists\nlists.first(1)"))).toMatchObject({
      module: "lists",
      function: "first",
    });
    expect(await failureOf(runtime.run("exit(3)"))).toMatchObject({ kind: "EXIT", code: 3 });
    expect(await runtime.run("exit(0)")).toBeNull();
    const kinds = {
      "let := 1": "SYNTAX",
      'throw("x")': "BASIC",
      "import absent": "MODULE_NOT_FOUND",
      "absent()": "LOOKUP_FAILED",
      '"a" + 1': "OPERATION_NOT_SUPPORTED",
      'read_file("package.json")': "PERMISSION_DENIED",
      "func down() { return down() + 1 }\ndown()": "STACK_OVERFLOW",
    };
    for (const [source, kind] of Object.entries(kinds))
      expect((await failureOf(runtime.run(source))).kind, source).toBe(kind);
  });

  test("a long chain of causes is cut short", async () => {
    const runtime = await start();
    const error = await failureOf(
      runtime.run(`struct Wrapped { message: string, cause: any }
      mut last := null
      for i in range(100) { try { throw(Wrapped { message: "no", cause: last }) } except e { last = e } }
      throw(Wrapped { message: "last", cause: last })`),
    );
    expect(error).toMatchObject({ kind: "BASIC", message: "last", cause: { message: "no" } });
    const length = ({ cause }) => (cause ? 1 + length(cause) : 0);
    expect(length(error)).toBe(32);
  });

  test("a wrong use of the API is a rejection that says what is wanted", async () => {
    const runtime = await start();
    await runtime.run("func greet(name) {}");
    expect((await failureOf(runtime.run(5))).message).toContain("takes source text");
    expect((await failureOf(runtime.runFile(5))).message).toContain("takes a path");
    expect((await failureOf(runtime.runFile("absent.ruff"))).kind).toBe("IO");
    expect((await failureOf(runtime.call("greet", "Ada"))).message).toContain("as an array");
    expect((await failureOf(runtime.call("gret"))).report).toContain("greet");
  });

  test.for([
    ["TIME_LIMIT", { timeoutMs: 300 }, "loop { }"],
    ["TIME_LIMIT", { timeoutMs: 300 }, "await host.never()"],
    ["FUEL_LIMIT", { fuel: 10_000 }, "loop { }"],
    ["MEMORY_LIMIT", { maxMemoryMb: 8 }, "mut a := []\nloop { a = push(a, [1]) }"],
    ["MEMORY_LIMIT", { maxMemoryMb: 1 }, "mut a := []\nfor i in range(18) { a = [a, a] }\nhost.never(a)"],
    ["OUTPUT_LIMIT", { maxOutputBytes: 100 }, "loop { print(1) }"],
  ])("%s ends the run, and the globals remain (%j)", async ([kind, limits, source]) => {
    const runtime = await start((builder) =>
      builder
        .withLimits(limits)
        .withModule("host", { never })
        .withOutput(() => {}),
    );
    const error = await failureOf(
      runtime.run(`import host\nkept := 1\nfunc go() { try { ${source} } except e { } }\ngo()`),
    );
    expect(error.kind).toBe(kind);
    expect(await runtime.run("return kept")).toBe(1);
  });

  test.for(["sleep(60000)", "await host.never()", "loop { host.tick() }"])(
    "a signal cancels `%s`",
    async (source) => {
      const controller = new AbortController();
      const host = {
        never,
        tick: () => controller.abort(),
        soon: () => void later().then(() => controller.abort()),
      };
      const runtime = await start((builder) => builder.withModule("host", host).withGrants({ clock: true }));
      const running = runtime.run(`import host\nkept := 1\nhost.soon()\ntry { ${source} } except e { }`, {
        signal: controller.signal,
      });
      expect((await failureOf(running)).kind).toBe("CANCELLED");
      expect((await failureOf(runtime.run("kept = 2", { signal: controller.signal }))).kind).toBe(
        "CANCELLED",
      );
      expect(await runtime.run("return kept")).toBe(1);
    },
  );

  test("calls overlap, and one's failure is not another's", async () => {
    const runtime = await start((builder) => builder.withModule("host", { later }));
    await runtime.run("import host\nasync func job(n) { return 60 / await host.later(n, 20 - n) }");
    const outcomes = await Promise.allSettled([1, 0, 2, 3].map((n) => runtime.call("job", [n])));
    expect(outcomes.map(({ value, reason }) => value ?? reason.kind)).toEqual([60, "ARITHMETIC", 30, 20]);
  });

  test("a host function can call back, and call or run in its own runtime", async () => {
    const host = {
      twice: async (f, x) => f(await f(x)),
      again: (n) => runtime.call("down", [n]),
      evaluate: (source) => runtime.run(source),
    };
    const runtime = await start((builder) => builder.withModule("host", host));
    await runtime.run(
      "import host\nfunc down(n) { if n == 0 { return 0 }\nreturn 1 + await host.again(n - 1) }",
    );
    expect(await runtime.run("return await host.twice(func(x) { return x * 3 }, 2)")).toBe(18);
    expect(await runtime.call("down", [20])).toBe(20);
    expect(await runtime.run('return await host.evaluate("return down(2)")')).toBe(2);
    const caught = "try { await host.twice(func(x) { return 1 / x }, 0) } except e { return e.kind }";
    expect(await runtime.run(caught)).toBe("ARITHMETIC");
  });

  test("disposing ends what is running, and all that is asked later", async () => {
    const { reach, reached } = signpost();
    const runtime = await start((builder) => builder.withModule("host", { never, reach }));
    const f = await runtime.run("x := 1\nreturn func() { return 1 }");
    const running = failureOf(runtime.run("import host\nhost.reach()\nawait host.never()"));
    await reached;
    await runtime.dispose();
    expect((await running).kind).toBe("CANCELLED");
    for (const use of [
      () => runtime.run("1"),
      () => runtime.call("x"),
      () => runtime.get("x"),
      async () => f(),
    ])
      expect(await failureOf(use())).toMatchObject({
        kind: "CANCELLED",
        message: "The runtime has been disposed",
      });
  });
});
