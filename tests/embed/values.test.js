import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import { HostData, Variant } from "scruff";
import { failureOf, later, listsModule, PLACES } from "./support.js";

const lists = await listsModule();
const ECHO = "func echo(x) { return x }\nfunc show(x) { return [type(x), to_string(x)] }";

describe.each(PLACES)("values, with %s", (_, start) => {
  async function echoing(configure) {
    const runtime = await start(configure);
    await runtime.run(ECHO);
    return { runtime, echo: (x) => runtime.call("echo", [x]), show: (x) => runtime.call("show", [x]) };
  }

  test("data comes back as it went", async () => {
    const { echo } = await echoing();
    const nested = { a: [1, { b: null }], "": "é😀\0" };
    const big = new Uint8Array(3_000_000).map((_, i) => i % 251);
    for (const value of [null, true, 0, -1.5, NaN, -Infinity, 1e300, "", nested, new Variant("Ok", [1])])
      expect(await echo(value)).toEqual(value);
    expect(Buffer.compare(await echo(big), big)).toBe(0);
  });

  test("large ints stay exact", async () => {
    const { runtime, echo, show } = await echoing();
    expect(await echo(2n ** 63n - 1n)).toBe(2n ** 63n - 1n);
    expect(await echo(5n)).toBe(5);
    expect(await runtime.run("return [9007199254740991, 9007199254740991 + 2]")).toEqual([
      2 ** 53 - 1,
      2n ** 53n + 1n,
    ]);
    expect(await show(2 ** 60)).toEqual(["float", "1152921504606847000"]);
    expect(await failureOf(echo(2n ** 63n))).toMatchObject({ kind: "ARITHMETIC" });
  });

  test("JavaScript's other collections become arrays, dicts and bytes", async () => {
    const { echo } = await echoing();
    const given = [
      undefined,
      new Set([1]),
      new Map([[1, 2]]),
      new Float64Array([0.5]),
      Buffer.from("hi"),
      new ArrayBuffer(1),
    ];
    expect(await echo(given)).toEqual([
      null,
      [1],
      { 1: 2 },
      [0.5],
      new Uint8Array([104, 105]),
      new Uint8Array(1),
    ]);
    expect(await echo(runInNewContext("({ a: [new Uint8Array([7])] })"))).toEqual({
      a: [new Uint8Array([7])],
    });
  });

  test("structs, whole floats and variants reach the host plainly", async () => {
    const runtime = await start();
    const value = await runtime.run('struct P { x: int }\nreturn [P { x: 1 }, 2.0, Err("no"), None]');
    expect(value).toStrictEqual([{ x: 1 }, 2, new Variant("Err", "no"), new Variant("None")]);
  });

  test("neither side sees the other's later changes", async () => {
    const given = { items: [1], bytes: new Uint8Array([1]) };
    const runtime = await start((builder) => builder.withNative("given", given));
    const kept = await runtime.run(
      'extern "native" let given\nmut mine := given\nmine["items"][0] = 2\nreturn mine',
    );
    expect(given.items).toEqual([1]);
    kept.items.push(3);
    kept.bytes[0] = given.bytes[0] = 9;
    expect(await runtime.get("mine")).toEqual({ items: [2], bytes: new Uint8Array([1]) });
  });

  test("no key touches a prototype", async () => {
    const { runtime, echo } = await echoing();
    const made = await runtime.run('return {"__proto__": {"admin": true}, "constructor": 1}');
    for (const value of [made, await echo(made)]) {
      expect(Object.keys(value)).toEqual(["__proto__", "constructor"]);
      expect(Object.getPrototypeOf(value)).toBe(Object.prototype);
      expect(value.admin).toBeUndefined();
    }
    expect(await runtime.get("toString")).toBeUndefined();
    expect(await failureOf(runtime.call("constructor"))).toMatchObject({ kind: "LOOKUP_FAILED" });
  });

  test("a result that looks like a promise cannot hang the host's await", async () => {
    const runtime = await start();
    const refusal = { kind: "INVALID_ARGUMENT", message: expect.stringContaining("'then'") };
    expect(await failureOf(runtime.run('d := {"then": func(a, b) {}}\nreturn d'))).toMatchObject(refusal);
    expect(await failureOf(runtime.get("d"))).toMatchObject(refusal);
    expect(await runtime.run('return {"then": 1}')).toEqual({ then: 1 });
  });

  test("opaque data can be kept and passed, but not looked into", async () => {
    class Account {
      secret = 1;
    }
    const { runtime, echo, show } = await echoing();
    const [account, record, error, callback] = [new Account(), { secret: 1 }, new Error("e"), () => {}];
    expect(await echo(account)).toBe(account);
    expect(await echo(error)).toBe(error);
    for (const value of [record, callback, 5]) expect(await echo(new HostData(value))).toBe(value);
    expect(await show(new HostData(record))).toEqual(["userdata", "<userdata>"]);
    await runtime.run("func peek(x) { return x.secret }\nfunc same(a, b) { return a == b }");
    expect((await failureOf(runtime.call("peek", [account]))).message).toMatch(/secret/);
    expect(await runtime.call("same", [account, account])).toBe(true);
    expect(await runtime.call("same", [account, new Account()])).toBe(false);
  });

  test("functions cross as themselves", async () => {
    const { runtime, echo } = await echoing();
    const counter = await runtime.run(
      "func make() { mut n := 0\nreturn func(by) { n += by\nreturn n } }\nreturn make()",
    );
    expect([await counter(2), await counter(3)]).toEqual([2, 5]);
    expect(await echo(counter)).toBe(counter);
    expect(await echo(Math.max)).toBe(Math.max);
  });

  test("promises cross both ways", async () => {
    const { runtime, echo } = await echoing((builder) => builder.withGrants({ clock: true }));
    expect(await echo(later(1))).toBe(1);
    const [promise] = await runtime.run("async func f() { await async_sleep(5)\nreturn 7 }\nreturn [f()]");
    expect(await promise).toBe(7);
  });

  test("a module's object is a handle, good in its own runtime alone", async () => {
    const runtime = await start((builder) => builder.withModule("lists", lists));
    const reader = await runtime.run(
      'import lists\nfunc next(r) { return r.read_line() }\nreturn lists.Reader("a\\nb")',
    );
    expect(reader.type).toBe("Reader");
    expect([await runtime.call("next", [reader]), await runtime.call("next", [reader])]).toEqual(["a", "b"]);
    const other = await echoing();
    expect((await failureOf(other.echo(reader))).message).toBe("This Reader belongs to another runtime");
  });

  test("what is too large, too deep or circular is refused, and the runtime goes on", async () => {
    const { runtime, echo } = await echoing();
    const circle = [];
    circle.push(circle, circle);
    const nest = (depth) => `mut a := []\nfor i in range(${depth}) { a = [a] }\nreturn a`;
    expect((await failureOf(echo(circle))).message).toMatch(/contains itself/);
    expect(
      (await failureOf(runtime.run("mut a := [1]\nfor i in range(60) { a = [a, a] }\nreturn a"))).message,
    ).toMatch(/result size limit/);
    expect((await failureOf(runtime.run(nest(5000)))).message).toMatch(/nested deeper/);
    expect(JSON.stringify(await echo(await runtime.run(nest(999))))).toHaveLength(2000);
    expect(await runtime.run("return range(500000)")).toHaveLength(500_000);
  });
});
