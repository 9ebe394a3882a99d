import { execFile } from "node:child_process";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { describe, expect, onTestFinished, test } from "vitest";
import { RuntimeBuilder } from "scruff";
import { compileCached } from "../../scripts/compile-cached.js";
import { moduleOf, result, returnInt } from "../native/wat.js";
import { folderWith, ROOT, runCli } from "../support/run.js";
import { failureOf, PLACES } from "./support.js";

const shapes = await compileCached("shapes", {
  "shapes.ts": `
    @object
    export class Square {
      constructor(private side: f64) {}
      static unit(): Square { return new Square(1); }
      get area(): f64 { return this.side * this.side; }
      /** Scales it in place. */
      grow(by: f64): Square { this.side *= by; return this; }
      covers(other: Square): bool { return this.side >= other.side; }
      spin(): void { while (true) {} }
      crash(): void { unreachable(); }
    }
    export class Maths {
      static twice(n: f64): f64 { return 2 * n; }
    }
    export function side_of(square: Square): f64 { return Math.sqrt(square.area); }`,
});

const ON_HANDLES = ["type", "then", "constructor", "__proto__", "toString", "toJSON"];
const ON_FUNCTIONS = ["name", "length", "call", "then", "prototype", "__proto__"];
const awkward = moduleOf({
  functions: { 0: result(11, 0, 8), 1: returnInt(1), 2: returnInt(2) },
  types: { Promise: {} },
  mapping: {
    functions: [
      { name: "Promise", fn: 0, signature: "() -> Promise" },
      { name: "Promise.toJSON_", fn: 2, signature: "(self: Promise) -> int" },
      ...[...ON_HANDLES, "new"].map((name) => ({
        name: `Promise.${name}`,
        fn: 1,
        signature: "(self: Promise) -> int",
      })),
      ...ON_FUNCTIONS.map((name) => ({
        name: `Promise.${name}`,
        fn: 2,
        signature: "() -> int",
        kind: "static",
      })),
    ],
  },
});

const [, [, startSandbox]] = PLACES;
const inProcess = ["a process", (configure) => startSandbox(configure, { isolation: "process" })];
const failureIn = (work) => failureOf((async () => work())());

describe.each([...PLACES, inProcess])("a module's objects in the host, with %s", (place, start) => {
  test("methods, getters and static methods answer as the module's functions do", async () => {
    const runtime = await start((builder) => builder.withModules({ shapes }));
    const { Square, Maths, side_of } = await runtime.import("shapes");
    const square = await Square(2);
    for (const answer of [side_of(square), square.side_of(), square.area, Square.unit(), Maths.twice(1)])
      expect(answer instanceof Promise).toBe(place !== "build");
    expect(await square.grow(2, "extra")).toBe(square);
    expect([await square.area, await square.side_of(), await Maths.twice(4)]).toEqual([16, 4, 8]);
    expect(await square.covers(await Square.unit())).toBe(true);
    expect(() => (square.area = 1)).toThrow(TypeError);

    await runtime.set("kept", square);
    const [same, other, maker] = await runtime.run(
      "import shapes\nreturn [kept.grow(2), shapes.Square(3), shapes.Square]",
    );
    expect([same === square, maker === Square, await same.area, await other.area]).toEqual([
      true,
      true,
      64,
      9,
    ]);
    expect(other.grow).toBe(square.grow);
  });

  test("errors and limits are those of a script's call, and close lets the object go", async () => {
    const runtime = await start((builder) => builder.withModules({ shapes }).withLimits({ fuel: 100_000 }));
    const { Square } = await runtime.import("shapes");
    const [square, closed] = [await Square(2), await Square(1)];
    const { kind, message } = await failureOf(runtime.run('import shapes\nshapes.Square(1).grow("x")'));
    expect(await failureIn(() => square.grow("x"))).toMatchObject({ kind, message });
    expect([await closed.close(), await closed.close()]).toEqual([null, null]);
    expect((await failureIn(() => closed.area)).message).toContain("the Square is closed");
    expect((await failureIn(() => square.crash())).kind).toBe("MODULE_FAULT");
    expect((await failureIn(() => square.area)).message).toContain("the Square is gone");
    expect((await failureIn(async () => (await Square(1)).spin())).kind).toBe("FUEL_LIMIT");
    const last = await Square(3);
    expect(await last.area).toBe(9);
    await runtime.dispose();
    expect((await failureIn(() => last.area)).kind).toBe("CANCELLED");
  });

  test("no member's name changes what a handle or a function is", async () => {
    const runtime = await start((builder) => builder.withModules({ awkward }));
    const { Promise: make } = await runtime.import("awkward");
    const [handle, plain] = [await make.call(null), await runtime.run("func* g() { yield 1 }\nreturn g()")];
    expect(handle).toBeInstanceOf(plain.constructor);
    expect(handle.constructor).toBe(plain.constructor);
    expect([Object.isFrozen(handle), Reflect.ownKeys(handle)]).toEqual([true, ["type"]]);
    expect([JSON.stringify(handle), String(handle)]).toEqual(['{"type":"Promise"}', "[object Object]"]);
    const renamed = ["type_", "then_", "constructor_", "__proto___", "toString_", "toJSON__", "toJSON_"];
    expect(await Promise.all(renamed.map((name) => handle[name]()))).toEqual([1, 1, 1, 1, 1, 1, 2]);
    expect([await make, typeof make.name]).toEqual([make, "string"]);
    for (const name of ON_FUNCTIONS) expect(await make[`${name}_`]()).toBe(2);
  });
});

test("in a pool, an object's methods run in the runtime that made it, and take no other's", async () => {
  const pool = await new RuntimeBuilder().withModules({ shapes }).buildPool({ size: 1 });
  onTestFinished(() => pool.dispose());
  const source = "import shapes\nfunc make(side) { return shapes.Square(side) }";
  const [a, b] = [await pool.load(source), await pool.load(source)];
  const [mine, theirs] = [await a.call("make", [2]), await b.call("make", [3])];
  expect([await mine.area, await theirs.area]).toEqual([4, 9]);
  expect((await failureOf(mine.covers(theirs))).message).toBe("This Square belongs to another runtime");
});

test("module inspect --types declares the members, for strict TypeScript", async () => {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: "NodeNext",
    target: "ES2022",
    lib: ["ES2022", "DOM"],
    types: [],
  };
  const modules = folderWith({ "shapes.wasm": shapes, "awkward.wasm": awkward });
  const typesOf = async (name) =>
    (await runCli(["module", "inspect", join(modules, `${name}.wasm`), "--types"])).stdout;
  const declared = await typesOf("shapes");
  expect(declared).toContain("  /** Scales it in place. */\n  grow(by: number): Awaitable<Square>;\n");
  const project = folderWith({
    "tsconfig.json": JSON.stringify({ compilerOptions }),
    "shapes.d.mts": declared,
    "awkward.d.mts": await typesOf("awkward"),
    "main.mts": `import { RuntimeBuilder } from "scruff";
      import type { Promise_ } from "./awkward.mjs";
      import type { ShapesModule, Square } from "./shapes.mjs";
      const shapes = await (await new RuntimeBuilder().build()).import<ShapesModule>("shapes");
      const square: Square = await (await shapes.Square(2)).grow(await shapes.Maths.twice(1));
      const covers: boolean = await square.covers(await shapes.Square.unit());
      const sizes: number[] = [await square.area, await square.side_of(), await shapes.side_of(square)];
      await square.close();
      declare const odd: Promise_;
      [await odd.then_(), await odd.new(), odd.type.length];
      // @ts-expect-error
      square.grow("2");`,
  });
  for (const path of ["package.json", "dist/types"])
    cpSync(join(ROOT, path), join(project, "node_modules/scruff", path), { recursive: true });
  const tsc = [join(ROOT, "node_modules/typescript/bin/tsc"), "-p", project];
  expect((await promisify(execFile)(process.execPath, tsc).catch((failure) => failure)).stdout).toBe("");
});
