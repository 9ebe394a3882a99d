import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import { HostData, ScruffError } from "scruff";
import { failureOf, later, PLACES } from "./support.js";

class Account {
  #balance = 0;
  owner = "Ada";
  pin = 1234;

  get balance() {
    return this.#balance;
  }

  get broken() {
    throw new Error("no such column");
  }

  deposit(amount) {
    this.#balance += amount;
    return this;
  }

  async audit() {
    return later(this.#balance);
  }

  close() {}
}

describe.each(PLACES)("the host's data, with %s", (_, start) => {
  /** Calls a function of `a`, `b` and `c` with this body. */
  async function evaluator(configure) {
    const runtime = await start(configure);
    return async (body, a, b, c) => {
      await runtime.run(`f := func(a, b, c) {\n${body}\n}`);
      return runtime.call("f", [a, b, c]);
    };
  }
  const messageOf = async (promise) => (await failureOf(promise)).message;

  test("a method has its own object as this, even if objects share it", async () => {
    function bump() {
      return ++this.n;
    }
    const [first, second] = [0, 10].map((n) => ({ n, bump }));
    const evaluate = await evaluator();
    const bumped = await evaluate("g := b[0].bump\nreturn [a.bump(), a.bump(), g()]", first, [second]);
    expect([bumped, first.n, second.n]).toEqual([[1, 2, 11], 2, 11]);
    expect((await evaluate("return a", first)).bump).toBe(bump);
    const compared = await evaluate(
      "return [a.bump == b.bump, a.bump == c, c == print]",
      first,
      second,
      bump,
    );
    expect(compared).toEqual([true, true, false]);
  });

  test("so has a method of a module, or of the natives", async () => {
    const counter = () => ({
      n: 0,
      bump() {
        return ++this.n;
      },
    });
    const runtime = await start((builder) => builder.withModule("store", counter()).withNatives(counter()));
    const source = 'import store as s\nextern "native" func bump()\nreturn [s.bump(), s.bump(), bump()]';
    expect(await runtime.run(source)).toEqual([1, 2, 1]);
  });

  test("a script's function is itself after a stay in a host's object", async () => {
    const runtime = await start((builder) => builder.withNative("wrap", (f) => ({ f })));
    const source =
      'extern "native" func wrap(f)\nfunc g() { return 1 }\nreturn [wrap(g).f == g, wrap(g).f()]';
    expect(await runtime.run(source)).toEqual([true, 1]);
  });

  test("a date comes back as itself, and is compared and printed by its time", async () => {
    const evaluate = await evaluator();
    const [early, late] = [new Date(0), runInNewContext("new Date(1500)")];
    expect(await evaluate("return a", early)).toBe(early);
    expect(
      await evaluate("return [a < b, a >= b, a == b, a == c, a <= c, a == 0]", early, late, new Date(0)),
    ).toEqual([true, false, false, true, true, false]);
    expect(await evaluate('return ["${[a]}", a.timestamp, type(a)]', late)).toEqual([
      "[1970-01-01T00:00:01.500Z]",
      1500,
      "userdata",
    ]);
    early.setTime(7);
    expect(await evaluate("return a.timestamp", early)).toBe(7);
    expect(await messageOf(evaluate("return a < 1", early))).toMatch(/Invalid binary operation/);
    expect(await evaluate("return to_string(a)", new HostData(early))).toBe("<userdata>");
  });

  test("dates sort, and are told apart, by their time", async () => {
    const evaluate = await evaluator();
    const dates = (...times) => times.map((time) => new Date(time));
    const body = "return [sort(a), sort_by(a, func(date) { return date }), unique(a)]";
    expect(await evaluate(body, dates(3, 1, 3, 2))).toEqual([
      dates(1, 2, 3, 3),
      dates(1, 2, 3, 3),
      dates(3, 1, 2),
    ]);
  });

  test.each([
    ["JSON", "parse_json(to_json(a))"],
    ["YAML", "parse_yaml(to_yaml(a))"],
    ["TOML", "parse_toml(to_toml(a))"],
    ["CSV", "parse_csv(to_csv([a]))[0]"],
  ])("a date is written to %s as text, and an invalid one is refused", async (format, trip) => {
    const evaluate = await evaluator();
    const at = "2026-01-31T09:30:00.250Z";
    expect(await evaluate(`return ${trip}`, { at: new Date(at) })).toEqual({ at });
    expect(await messageOf(evaluate(`return ${trip}`, { at: new Date(NaN) }))).toBe(
      `Cannot convert an invalid date to ${format}`,
    );
  });

  test("an instance shows the members that the host chose, as they are now", async () => {
    const evaluate = await evaluator();
    const account = new Account();
    const shown = new HostData(account, { members: ["owner", "balance", "broken", "deposit", "audit"] });
    const body = "return [a.owner, a.balance, a.deposit(2).deposit(3).balance, await a.audit(), a == b]";
    expect(await evaluate(body, shown, account)).toEqual(["Ada", 0, 5, 5, true]);
    expect(await evaluate("return a", shown)).toBe(account);
    for (const hidden of ["a.pin", "a.close()", "a.constructor", "a.__proto__"])
      expect(await messageOf(evaluate(`return ${hidden}`, shown))).toMatch(/Cannot access field or method/);
    expect((await failureOf(evaluate("return a.balanse", shown))).report).toMatch(/'balance'/);
    expect(await messageOf(evaluate('a.owner = "Eve"', shown))).toMatch(/Cannot assign the field 'owner'/);
    expect(await evaluate("try { a.broken } except e { return e.message }", shown)).toBe("no such column");
    expect(() => new HostData(account, { members: "owner" })).toThrow(/list of names/);
    expect(() => new HostData(null, { members: ["owner"] })).toThrow(/only an object/);
  });

  test("a Map whose keys would collide is refused", async () => {
    const evaluate = await evaluator();
    for (const keys of [
      [1, "1"],
      [{}, {}],
    ]) {
      const error = await failureOf(evaluate("return a", [new Map(keys.map((key, i) => [key, i]))]));
      expect(error).toMatchObject({
        kind: "INVALID_ARGUMENT",
        message: expect.stringContaining(`"${keys[0]}"`),
      });
    }
  });

  test("a getter that throws is the host's error, wherever the value is on its way", async () => {
    const thrown = new TypeError("not loaded");
    const row = {
      get total() {
        throw thrown;
      },
    };
    const evaluate = await evaluator();
    for (const [body, given] of [
      ["return a", [row]],
      ["return a()", () => row],
      ["return await a()", async () => row],
    ]) {
      const error = await failureOf(evaluate(body, given));
      expect(error).toBeInstanceOf(ScruffError);
      expect(error).toMatchObject({ kind: "BASIC", message: "not loaded" });
      expect([error.cause, error.cause.cause]).toContain(thrown);
    }
    expect(await evaluate("try { a() } except e { return e.message }", () => row)).toBe("not loaded");
  });

  test("a getter that throws while the runtime is built is the cause of that failure", async () => {
    const thrown = new TypeError("not loaded");
    const row = {
      get total() {
        throw thrown;
      },
    };
    for (const method of ["withNative", "withModule"]) {
      const error = await failureOf(start((builder) => builder[method]("row", row)));
      expect(error).toBeInstanceOf(ScruffError);
      expect(error.cause).toBe(thrown);
    }
  });

  test("data is taken as it was when the call was made, though the call must wait its turn", async () => {
    const runtime = await start();
    const waiter = await runtime.run(`func same(x) { return x }
      func spin() { loop { } }
      return async func(x) { return await same(x) }`);
    const controller = new AbortController();
    const busy = failureOf(runtime.call("spin", [], { signal: controller.signal }));
    const row = { ids: [1], bytes: Uint8Array.of(1) };
    const uses = [runtime.call("same", [row]), waiter(row), runtime.set("kept", row), runtime.get("kept")];
    row.ids[0] = row.bytes[0] = 2;
    controller.abort();
    const given = { ids: [1], bytes: Uint8Array.of(1) };
    expect(await Promise.all(uses)).toEqual([given, given, undefined, given]);
    expect((await busy).kind).toBe("CANCELLED");
  });

  test("a script's function ignores extra arguments, and still misses those that it needs", async () => {
    const runtime = await start((builder) => builder.withNative("each", (xs, f) => Promise.all(xs.map(f))));
    const source = `extern "native" func each(xs, f)
      func double(x) { return x * 2 }
      async func triple(x) { return x * 3 }
      return [await each([1, 2], double), await each([1], triple), await each([1], to_string)]`;
    expect(await runtime.run(source)).toEqual([[2, 4], [3], ["1"]]);
    expect([await runtime.call("double", [1, 2]), await runtime.call("triple", [1, 2])]).toEqual([2, 3]);
    expect(await messageOf(runtime.call("double", []))).toBe("double expects 1 arguments, got 0");
  });

  test.each([
    "if a() { }",
    "while a() { break }",
    "!a()",
    "a() && true",
    "false || a()",
    "filter([1], a)",
    "assert(a())",
  ])("a promise is no condition in `%s`", async (body) => {
    const evaluate = await evaluator();
    expect(await messageOf(evaluate(body, async () => false))).toMatch(/await/);
  });

  test("nor is it one in code that has run hot", async () => {
    const evaluate = await evaluator();
    const body = `func check(x) { if x { return 1 }\nreturn 0 }
      mut n := 0
      for i in range(100000) { n += check(a) }
      return check(b())`;
    const error = await failureOf(evaluate(body, new Date(), async () => false));
    expect(error).toMatchObject({ message: expect.stringMatching(/await/), place: { line: 2 } });
    expect(await evaluate("return a() != null", async () => false)).toBe(true);
  });

  test.each([3, 60000])("await works beneath helpers and map, in %i turns", async (turns) => {
    const runtime = await start((builder) => builder.withNative("load", (x) => later(x, 0)));
    const source = `extern "native" func load(x)
      func apply(f, x) { return f(x) }
      func fetch(x) {
        if x % 20000 == 1 { return await load(x) }
        return x
      }
      mut total := 0
      for i in range(${turns}) { total += apply(func(x) { return apply(fetch, x) }, i) }
      mapped := map(range(${turns}), func(x) { return apply(fetch, x) })
      return [total, reduce(mapped, 0, func(sum, x) { return sum + apply(fetch, x) })]`;
    expect(await runtime.run(source)).toEqual(Array(2).fill((turns * (turns - 1)) / 2));
  });

  const WAITING = `extern "native" func load(x)
    func fetch(x) { return await load(x) }
    func* plain(count) { for i in range(count) { yield i } }
    func* loaded(count) { for i in range(count) { yield fetch(i) } }
    func apply(walk, f) { return walk([3, 1, 2], f) }
    func small(x) { return fetch(x) < 3 }
    struct Page { first = fetch(1), second = fetch(2) }\n`;
  const withLoad = (builder) =>
    builder.withNative("load", async (x) => (x === "bad" ? Promise.reject(new Error("no such row")) : x));

  test.each([
    ["return [loaded(3).collect(), loaded(3).next() == Some(0)]", [[0, 1, 2], true]],
    ["return plain(9).map(fetch).filter(small).skip(1).take(5).collect()", [1, 2]],
    ["mut total := 0; for x in loaded(12000).map(fetch) { total += x }; return total", 71994000],
    [
      "return map([map, filter, sort_by], func(walk) { return apply(walk, fetch) })",
      [
        [3, 1, 2],
        [3, 1, 2],
        [1, 2, 3],
      ],
    ],
    ["return map([find, any, all], func(walk) { return apply(walk, small) })", [1, true, false]],
    ["fold := reduce; return fold([1, 2], 4, func(sum, x) { return sum + fetch(x) })", 7],
    ["return Page {}", { first: 1, second: 2 }],
    [
      `rows := plain(3).map(func(x) { return fetch([x, "bad"][x]) })
      try { rows.collect() } except e { return [e.message, rows.collect()] }`,
      ["no such row", []],
    ],
    [
      `rows := plain(3).map(fetch)
      async func all_rows() { return rows.collect() }
      first := all_rows()
      try { rows.next() } except e { return [e.kind, await first] }`,
      ["OPERATION_NOT_SUPPORTED", [0, 1, 2]],
    ],
  ])("await works beneath a builtin that calls the script: %s", async (source, expected) => {
    expect(await (await start(withLoad)).run(WAITING + source)).toEqual(expected);
  });

  test("the memory limit sees what a paused builtin has gathered", async () => {
    const runtime = await start((builder) => withLoad(builder).withLimits({ maxMemoryMb: 4 }));
    for (const gather of ["plain(400).map(big).collect()", "each := map; each(range(400), big)"]) {
      const source = `${WAITING}func big(x) { return range(fetch(5000)) }\n${gather}`;
      await expect(runtime.run(source)).rejects.toMatchObject({ kind: "MEMORY_LIMIT" });
    }
  });
});
