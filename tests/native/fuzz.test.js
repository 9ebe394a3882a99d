import fc from "fast-check";
import { expect, test } from "vitest";
import { ScriptError } from "../../runtime/syntax/errors.js";
import { Budget } from "../../runtime/values/budget.js";
import { Dict } from "../../runtime/values/dict.js";
import { display } from "../../runtime/values/display.js";
import { List } from "../../runtime/values/list.js";
import { float, int } from "../../runtime/values/numbers.js";
import { StructType } from "../../runtime/values/struct.js";
import { Variant } from "../../runtime/values/variant.js";
import { parseSignature, SignatureError } from "../../wasm-abi/signature.js";
import { fuzzing } from "../support/random.js";
import { loadBare } from "./bare.js";
import { randomWat } from "./random-wat.js";
import { arg, argCell, argLen, moduleOf, result, returnCell, SPARE } from "./wat.js";

/** Long searches are as slow as they are asked to be. */
const NO_TIMEOUT = 0;

function expectCleanError(error, kinds) {
  if (!(error instanceof ScriptError) || !kinds.includes(error.kind)) throw error.cause ?? error;
}

function picker(seed) {
  let state = seed;
  return (limit) => Math.floor(((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32) * limit);
}

function randomModule(seed) {
  const functions = {
    run: result(2, 0, "(try (result i32) (do (call $random0 (local.get $argc))) (catch_all (i32.const 0)))"),
  };
  return moduleOf({ functions, memory: "1 4", extra: randomWat(picker(seed)) });
}

test(
  "values come back unchanged",
  async () => {
    const { call } = await loadBare(moduleOf({ functions: { echo: returnCell(argCell(0)) } }));
    const text = fc.oneof(
      fc.string({ unit: "binary" }),
      fc.string({ unit: "grapheme", maxLength: 400, size: "max" }),
      fc.constant("__proto__"),
    );
    const { value } = fc.letrec((tie) => {
      const items = fc.array(tie("value"), { maxLength: 4 });
      const pairs = fc.uniqueArray(fc.tuple(text, tie("value")), { selector: ([key]) => key, maxLength: 4 });
      return {
        value: fc.oneof(
          { maxDepth: 4 },
          fc.constantFrom(null, true, false),
          fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(int),
          fc.maxSafeInteger(),
          fc.double().map(float),
          text,
          fc.uint8Array(),
          items.map((all) => new List(all)),
          items.map((all) => Variant.of("Enum::Case", all)),
          pairs.map(Dict.from),
          pairs.map((all) => new StructType("Point").create(all)),
          fc
            .array(fc.integer({ min: -200, max: 200 }))
            .map((keys) => Dict.from(keys.map((key) => [key, key]))),
        ),
      };
    });
    const spell = (item) =>
      item instanceof Dict
        ? { dict: item.entries().map(spell) }
        : item instanceof List
          ? item.items.map(spell)
          : item instanceof Variant
            ? { [item.tag]: item.payload.map(spell) }
            : Array.isArray(item)
              ? item.map(spell)
              : item?.shape
                ? { [item.type.name]: item.entries().map(spell) }
                : item;
    fc.assert(
      fc.property(value, (sent) => void expect(spell(call("echo", sent))).toStrictEqual(spell(sent))),
      fuzzing(500),
    );
  },
  NO_TIMEOUT,
);

test(
  "short text crosses unchanged beside numbers, from any address",
  async () => {
    const skipping = result(4, `(i32.sub ${argLen(0)} ${arg(1)})`, `(i32.add ${arg(0)} ${arg(1)})`);
    const functions = {
      "rest(a: string, skip: int, c: string)": skipping,
      "last(a: string, b: float, c: string)": returnCell(argCell(2)),
      "after(a: string)": result(2, 0, `(i32.load8_u (i32.add ${arg(0)} ${argLen(0)}))`),
    };
    const { module } = await loadBare(moduleOf({ functions }));
    const call = (name, ...args) => module.members.get(name).code(0, ...args);
    const ascii = fc.string({ unit: "binary-ascii", maxLength: 52, size: "max" });
    const text = fc.oneof(ascii, fc.string(), fc.string({ unit: fc.constantFrom("a", "é", "\u0100", "😀") }));
    fc.assert(
      fc.property(ascii, text, fc.nat(), (a, c, place) => {
        const skip = place % (a.length + 1);
        expect([call("rest", a, skip, c), call("last", a, 0.5, c), call("after", c)]).toEqual([
          a.slice(skip),
          c,
          0,
        ]);
      }),
      fuzzing(1000),
    );
  },
  NO_TIMEOUT,
);

test(
  "any cells decode to a value or a clean error",
  async () => {
    const { module, call } = await loadBare(
      moduleOf({ functions: { get: returnCell(SPARE) }, types: { Thing: {} } }),
    );
    const wild = fc.integer();
    const often = (arbitrary) => fc.oneof({ arbitrary, weight: 30 }, wild);
    const address = often(
      fc.oneof(
        fc.nat(1),
        fc.nat(15).map((index) => SPARE + 16 * index),
      ),
    );
    const cell = fc.tuple(
      often(fc.oneof(fc.nat(14), fc.constantFrom(4, 6))),
      often(fc.nat(3)),
      address,
      address,
    );
    const outcomes = new Set();
    fc.assert(
      fc.property(fc.array(cell, { minLength: 16, maxLength: 16 }), (cells) => {
        module.instance.memory.words.set(cells.flat(), SPARE / 4);
        try {
          display(call("get"));
          outcomes.add("value");
        } catch (error) {
          expectCleanError(error, ["MODULE_FAULT", "BASIC"]);
          outcomes.add(error.kind);
        }
      }),
      fuzzing(3000),
    );
    expect(outcomes).toEqual(new Set(["value", "MODULE_FAULT", "BASIC"]));
  },
  NO_TIMEOUT,
);

test(
  "any text parses as a signature that reads back the same, or is refused",
  () => {
    const piece = fc.constantFrom(
      ..."( ) , : ? ... -> | [] int float a é".split(" "),
      " ",
      "a: int",
      ", b?: T",
      "\n",
    );
    const body = fc.array(fc.oneof({ arbitrary: piece, weight: 20 }, fc.string({ unit: "binary" })), {
      maxLength: 6,
    });
    const texts = fc.tuple(body, body).map(([inner, outer]) => `(${inner.join("")})${outer.join("")}`);
    let parsed = 0;
    fc.assert(
      fc.property(fc.oneof(texts, fc.string()), (text) => {
        let signature;
        try {
          signature = parseSignature(text);
        } catch (error) {
          return void expect(error).toBeInstanceOf(SignatureError);
        }
        const parameters = signature.parameters.map(
          ({ name, type, optional, rest }) =>
            `${rest ? "..." : ""}${name}${optional ? "?" : ""}: ${type.text}`,
        );
        expect(parseSignature(`(${parameters.join(", ")}) -> ${signature.result.text}`)).toEqual(signature);
        parsed++;
      }),
      fuzzing(3000),
    );
    expect(parsed).toBeGreaterThan(0);
  },
  NO_TIMEOUT,
);

test(
  "a rewritten module computes what the original does",
  async () => {
    await fc.assert(
      fc.asyncProperty(fc.noShrink(fc.noBias(fc.nat())), async (seed) => {
        const wasm = randomModule(seed);
        const outcomes = [];
        // Fuel this scarce is handed out in small slices, so that loops often leave to get more.
        for (const limits of [{}, { fuel: 4096 }]) {
          const { vm, module } = await loadBare(wasm, limits);
          vm.meter.adopt(new Budget({ ...vm.meter.limits, fuel: Infinity }, vm.meter.total).begin());
          const { instance } = module;
          instance.memory.bytes.forEach((_, i, bytes) => (bytes[i] = i * 7 + (i >> 8)));
          instance.run(0, 0, seed, 16);
          instance.resume();
          outcomes.push(Buffer.from(instance.memory.bytes));
        }
        expect(outcomes[0].equals(outcomes[1])).toBe(true);
      }),
      fuzzing(150),
    );
  },
  NO_TIMEOUT,
);

test(
  "a damaged binary loads and runs under limits, or gives a clean error",
  async () => {
    const originals = [1, 2, 3].map(randomModule);
    const edits = fc.array(fc.noBias(fc.tuple(fc.nat(), fc.nat(255))), { minLength: 1, maxLength: 2 });
    let ran = 0;
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...originals), edits, async (original, changes) => {
        const wasm = original.slice();
        for (const [place, byte] of changes) wasm[place % wasm.length] = byte;
        try {
          const { module, vm } = await loadBare(wasm, { fuel: 1e6, maxMemoryMb: 16 });
          for (const member of module.members.values()) member.invoke(vm, []);
          ran++;
        } catch (error) {
          expectCleanError(error, ["INVALID_MODULE", "MODULE_FAULT", "BASIC", "FUEL_LIMIT", "MEMORY_LIMIT"]);
        }
      }),
      fuzzing(1500),
    );
    expect(ran).toBeGreaterThan(0);
  },
  NO_TIMEOUT,
);
