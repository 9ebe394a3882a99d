import { inspectModule } from "scruff";
import { expect, test } from "vitest";
import { runModule, withModule } from "./run.js";
import { arg, data, increment, moduleOf, result, returnInt, SPARE } from "./wat.js";

const MISFIT = "argument 'point.x' must be float, got string";

test("a module that rejects an argument gives INVALID_ARGUMENT, and goes on", async () => {
  const wasm = moduleOf({
    functions: {
      area: `${increment("$count")} ${result(15, MISFIT.length, SPARE)}`,
      count: returnInt("(global.get $count)"),
    },
    extra: data(SPARE, MISFIT),
  });
  const { error, stdout } = await withModule(
    wasm,
    "try { m.area() } except e { print(m.count()) }\nm.area()",
  );
  expect([stdout, error.kind, error.message]).toEqual(["1\n", "INVALID_ARGUMENT", `m.area: ${MISFIT}`]);
});

const circle = result(11, 0, 8);
const shapes = moduleOf({
  functions: {
    0: circle,
    1: returnInt("(global.get $kept)"),
    2: `(global.set $kept ${arg(1)})`,
    3: returnInt(3),
  },
  types: { Circle: {} },
  mapping: {
    functions: [
      { name: "Circle.radius", fn: 3, signature: "() -> int", kind: "static" },
      { name: "Circle", fn: 0, signature: "() -> Circle" },
      { name: "Circle.radius", fn: 1, signature: "(self: Circle) -> int", kind: "getter" },
      { name: "Circle.radius", fn: 2, signature: "(self: Circle, value: int) -> null", kind: "setter" },
      { name: "Maths.three", fn: 3, signature: "() -> int", kind: "static" },
      { name: "later", fn: 3, signature: "() -> int", kind: "a kind to come" },
    ],
  },
});

test("getters are fields and methods, and a class may have static methods alone", async () => {
  const script = "c := m.Circle()\nreturn [c.radius, c.radius(), m.Maths.three(), m.later()]";
  expect(await runModule(shapes, script)).toEqual([0, 0, 3, 3]);
});

test("a field is set through its setter, and a constructor has its class's static methods", async () => {
  const script = "c := m.Circle()\nc.radius = 5\nreturn [c.radius, m.Circle.radius()]";
  expect(await runModule(shapes, script)).toEqual([5, 3]);
});

test("inspection tells the kinds apart", async () => {
  const { functions } = await inspectModule(shapes);
  expect(functions.map(({ kind }) => kind)).toEqual([
    "static",
    undefined,
    "getter",
    "setter",
    "static",
    undefined,
  ]);
});
