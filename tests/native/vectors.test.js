import { expect, test } from "vitest";
import { Raised } from "../../runtime/native/errors.js";
import { Dict } from "../../runtime/values/dict.js";
import { List } from "../../runtime/values/list.js";
import { float, int } from "../../runtime/values/numbers.js";
import { Secret } from "../../runtime/values/secret.js";
import { StructType } from "../../runtime/values/struct.js";
import { Variant } from "../../runtime/values/variant.js";
import { Tag } from "../../wasm-abi/layout.js";
import { vectors } from "../../wasm-abi/vectors.json";
import { loadBare } from "./bare.js";
import { moduleOf, SPARE } from "./wat.js";

const wasm = moduleOf({ types: { First: {}, Second: {} } });
const HOST_VALUE = new Secret("a value that crosses as a handle");

function valueOf(cell, instance) {
  const items = () => cell.value.map((item) => valueOf(item, instance));
  const pairs = () => cell.value.map(([key, item]) => [key, valueOf(item, instance)]);
  return {
    null: () => null,
    bool: () => cell.value,
    int: () => int(BigInt(cell.value)),
    float: () => float(Number(cell.value)),
    string: () => cell.value,
    bytes: () => new Uint8Array(Buffer.from(cell.value, "hex")),
    array: () => new List(items()),
    dict: () => Dict.from(pairs()),
    struct: () => new StructType(cell.name).create(pairs()),
    variant: () => Variant.of(cell.name, items()),
    error: () => new Raised(cell.value, cell.code),
    object: () => instance.objects.adopt(cell.ptr, cell.type),
    ref: () => HOST_VALUE,
    ints: () => new List(cell.value.map((item) => int(BigInt(item)))),
    floats: () => List.packing(cell.value.map((item) => float(Number(item)))),
  }[cell.tag]();
}

function placedAt(address, { hex, pointers }) {
  const bytes = Buffer.from(hex.join(""), "hex");
  for (const offset of pointers) bytes.writeUInt32LE(bytes.readUInt32LE(offset) + address, offset);
  return new Uint8Array(bytes);
}

test("the vectors cover the tag of every value", () => {
  expect(new Set(vectors.map(({ cell }) => cell.tag.toUpperCase()))).toEqual(
    new Set(Object.values(Tag).filter((name) => typeof name === "string" && name !== "REJECTED")),
  );
});

test.each(vectors)("writes $name", async (vector) => {
  const { instance } = (await loadBare(wasm)).module;
  const { tag } = vector.cell;
  const value = valueOf(vector.cell, instance);
  const cell = instance.scratch.take(16);
  if (tag === "error") instance.encoder.string(cell, value.message, Tag.ERROR, value.code);
  else if (tag === "ints" || tag === "floats") instance.encoder.packed(cell, value, tag === "ints");
  else instance.encoder.write(cell, value);
  expect(instance.memory.bytes.slice(cell, instance.scratch.top)).toEqual(placedAt(cell, vector));
});

test.each(vectors)("reads $name", async (vector) => {
  const { instance } = (await loadBare(wasm)).module;
  instance.handles.lend(HOST_VALUE);
  instance.memory.bytes.set(placedAt(SPARE, vector), SPARE);
  let read;
  try {
    read = instance.decoder.read(SPARE);
  } catch (raised) {
    read = raised;
  }
  expect(read).toStrictEqual(valueOf(vector.cell, instance));
});
