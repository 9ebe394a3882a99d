import { readFileSync } from "node:fs";
import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { Tag } from "../../wasm-abi/layout.js";
import { RawModule, readCell, text } from "./raw-module.js";
import { ROOT } from "../support/run.js";
import { compileRust, lacksRust } from "./rust-support.js";
import { compileFile, outputOf } from "./support.js";

const { vectors } = JSON.parse(readFileSync(`${ROOT}/wasm-abi/vectors.json`, "utf8"));
const values = new Map(vectors.map(({ name, hex }) => [name, readCell(Buffer.from(hex.join(""), "hex"), 0)]));
const SAMPLES = [
  "null",
  "true",
  "smallest int",
  "negative zero",
  "non-ascii",
  "bytes",
  "array",
  "dict",
  "struct",
  "enum case",
  "error with a code",
  "ints",
  "floats",
];

function anyValue(object) {
  const word = (tag, max) => fc.bigInt({ min: 0n, max }).map((word) => ({ tag, word }));
  const hex = (size) =>
    fc
      .array(fc.uint8Array({ minLength: size, maxLength: size }))
      .map((items) => Buffer.concat(items).toString("hex"));
  const flat = (tag, size) => hex(size).map((data) => ({ tag, data, aux: 0 }));
  const string = fc.string({ unit: "binary" }).map(text);
  return fc.letrec((tie) => {
    const items = fc.array(tie("value"), { maxLength: 5 });
    const pairs = fc.array(fc.tuple(string, tie("value")), { maxLength: 5 }).map((list) => list.flat());
    const leaf = fc.oneof(
      word(Tag.NULL, 0n),
      word(Tag.BOOL, 1n),
      word(Tag.INT, 2n ** 64n - 1n),
      word(Tag.FLOAT, 2n ** 64n - 1n),
      word(Tag.REF, 2n ** 32n - 1n),
      fc.constant(object),
      string,
      fc.tuple(string, fc.nat()).map(([{ data }, aux]) => ({ tag: Tag.ERROR, data, aux })),
      flat(Tag.BYTES, 1),
      flat(Tag.INTS, 8),
      flat(Tag.FLOATS, 8),
    );
    const collection = (tag, cells, more) =>
      fc.record({ tag: fc.constant(tag), cells, ...more }, { noNullPrototype: true });
    return {
      value: fc.oneof(
        { maxDepth: 4 },
        { arbitrary: leaf, weight: 4 },
        collection(Tag.ARRAY, items),
        collection(Tag.DICT, pairs),
        collection(Tag.STRUCT, pairs, { name: string }),
        collection(Tag.VARIANT, items, { name: string }),
      ),
    };
  }).value;
}

/** Equality takes 1 for 1.0, so the script compares the types as well. */
const SCRIPT = `import echo
struct Box { inside }
enum Shape { Dot, Pair }
token := echo.Token()
checked := 0
func types(value) {
    if type(value) == "array" { return map(value, types) }
    if type(value) == "dict" { return map(values(value), types) }
    return type(value)
}
func check(value) {
    for copy in [echo.echo(value), echo.relay(func(passed) { return passed }, value)] {
        if copy != value || types(copy) != types(value) { print(value, "came back as", copy) }
    }
    checked += 1
}
deep := []
for i in range(1900) { deep = [deep] }
print(echo.echo(deep) == deep)`;

const anyExpression = fc.letrec((tie) => {
  const string = fc.string({ unit: "grapheme" }).map((text) => `"${text.replace(/["\\$]/g, "")}"`);
  const list = (item) => fc.array(item, { maxLength: 4 }).map((items) => items.join(", "));
  const inner = tie("expression");
  return {
    expression: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(
        "null",
        "true",
        "false",
        "None",
        "Shape::Dot",
        "token",
        "check",
        "2.0",
        "-0.5",
        "1e300",
      ),
      fc.bigInt({ min: 1n - 2n ** 63n, max: 2n ** 63n - 1n }).map(String),
      string,
      list(fc.nat(255)).map((items) => `bytes([${items}])`),
      list(inner).map((items) => `[${items}]`),
      list(fc.tuple(string, inner).map((pair) => pair.join(": "))).map((pairs) => `{${pairs}}`),
      inner.map((value) => `Box { inside: ${value} }`),
      fc.tuple(fc.constantFrom("Ok", "Err", "Some"), inner).map(([name, value]) => `${name}(${value})`),
      fc.tuple(inner, inner).map((pair) => `Shape::Pair(${pair.join(", ")})`),
    ),
  };
}).expression;

describe.each(["echo_as.ts", "echo_c.c", ...(lacksRust ? [] : ["echo_rust"])])("the codec of %s", (file) => {
  let wasm, module;
  beforeAll(async () => {
    wasm = await (file === "echo_rust" ? compileRust(file) : compileFile(`tests/sdk/modules/${file}`));
    module = new RawModule(wasm);
  });

  test("reads and writes the bytes of every vector", () => {
    // An object's address cannot be made up, so the property test covers that tag.
    for (const [name, value] of values)
      if (name !== "object") expect(module.call("echo", value), name).toEqual(value);
  });

  test("makes the bytes of the vectors with its constructors", () => {
    for (const name of SAMPLES) expect(module.call("sample", text(name)), name).toEqual(values.get(name));
  });

  test("returns random nested values of every tag unchanged", () => {
    const tags = new Set();
    const note = ({ tag, cells = [] }) => (tags.add(tag), cells.forEach(note));
    const roundTrip = (value) => {
      note(value);
      expect(module.call("echo", value)).toEqual(value);
    };
    fc.assert(fc.property(anyValue(module.call("Token")), roundTrip), { seed: 20, numRuns: 500 });
    expect(tags).toEqual(new Set(Object.values(Tag).filter((tag) => tag < Tag.REJECTED)));
  });

  test("returns a script's random values unchanged, also through a callback", async () => {
    const checks = fc
      .sample(anyExpression, { seed: 21, numRuns: 300 })
      .map((expression) => `check(${expression})`);
    expect(await outputOf([SCRIPT, ...checks, "print(checked)"].join("\n"), { echo: wasm })).toBe(
      "true\n300\n",
    );
  });

  test("returns values larger than a block of scratch memory, and reuses the memory", () => {
    const large = {
      tag: Tag.ARRAY,
      cells: Array.from({ length: 1500 }, (_, i) => text("x".repeat(i % 100))),
    };
    const sizeAfter = (calls) => {
      for (let i = 0; i < calls; i++) module.call("echo", large);
      return module.memory.length;
    };
    expect(module.call("echo", large)).toEqual(large);
    // The results alone come to 10 MB.
    expect(sizeAfter(100)).toBeLessThan(4 * 2 ** 20);
  });
});
