// The same scripts against the same module, written with each of the SDKs.
import { join } from "node:path";
import { inspectModule } from "scruff";
import { beforeAll, describe, expect, test } from "vitest";
import { folderWith, ROOT } from "../support/run.js";
import { compileRust, lacksRust } from "./rust-support.js";
import { compileFile, expectedOutput, node, outputOf } from "./support.js";

const PRELUDE = `import kit
func problem(f) {
    try { f() } except error { return error.message }
    return "no error"
}
`;

/** Each is a name, a script, and the SDKs that it is for unless it is for all. */
const CASES = [
  [
    "properties, and constructors and init that run once",
    `print(kit.version, kit.primes)  # expect: 1.2 [2, 3, 5]
     print(kit.start_count(), kit.start_count())  # expect: 11 11`,
  ],
  [
    "optional, variadic and polymorphic parameters",
    `print(kit.greet("Zoë😀"), kit.greet("a", "Hi"))  # expect: Hello, Zoë😀 Hi, a
     print(kit.greet("a", "Hi", "!"), kit.greet("a", "Hi", null))  # expect: Hi, a! Hi, a
     print(kit.sum(1), kit.sum(1, 2, 3.5), type(kit.add(1, 1)))  # expect: 1 6.5 float
     print(kit.size("abc"), kit.size([1, 2]), kit.size({"a": 1}))  # expect: 3 2 1
     print(problem(func() { kit.add(1, "2") }))  # expect: kit.add: argument 'b' must be float, got string`,
  ],
  [
    "errors with a code",
    `print(kit.check(1))  # expect: null
     try { kit.check(-1) } except error { print(error.message, error.code) }  # expect: negative 7`,
  ],
  [
    "bytes and packed arrays",
    `print(kit.reversed(bytes([1, 2, 3])) == bytes([3, 2, 1]), len(kit.reversed(bytes([]))))  # expect: true 0
     print(kit.total([1, 2.5]), kit.total([]))  # expect: 3.5 0`,
  ],
  [
    "nested collections and nullable results",
    `print(kit.transpose([[1, 2.5], [3, 4]]))  # expect: [[1, 3], [2.5, 4]]
     print(kit.doubled({"a": 1, "é": -2}))  # expect: {"a": 2, "é": -4}
     print(kit.find(["ab", "cd"], "c"), kit.find([], "c"))  # expect: cd null`,
    "as cpp rust",
  ],
  [
    "what the signature cannot check",
    `print(kit.narrow(255), problem(func() { kit.narrow(256) }))  # expect: 255 kit.narrow: argument 'byte' is 256, which is out of range for u8
     print(problem(func() { kit.transpose([[1], [2, "x", null]]) }))  # expect: kit.transpose: argument 'rows[1][1]' must be float, got string
     try { kit.doubled({"a": 1, "b": []}) } except error { print(error.kind, error.message) }  # expect: INVALID_ARGUMENT kit.doubled: argument 'counts["b"]' must be int, got array
     print(kit.narrow(1))  # expect: 1`,
    "cpp",
  ],
  [
    "the path to what does not fit",
    `func refusal(f) { try { f() } except error { return error.kind + " " + error.message } }
     print(kit.narrow(255), refusal(func() { kit.narrow(256) }))  # expect: 255 INVALID_ARGUMENT kit.narrow: argument 'byte' is 256, which is out of range for u8
     print(refusal(func() { kit.transpose([[1], [2, "x", null]]) }))  # expect: INVALID_ARGUMENT kit.transpose: argument 'rows[1][1]' must be float, got string
     print(refusal(func() { kit.doubled({"a": 1, "b": []}) }))  # expect: INVALID_ARGUMENT kit.doubled: argument 'counts["b"]' must be int, got array
     print(refusal(func() { kit.mirror({"y": 1}) }))  # expect: INVALID_ARGUMENT kit.mirror: argument 'point.x' is missing
     print(refusal(func() { kit.mirror({"x": 1, "next": {"x": 1, "next": {"x": true}}}) }))  # expect: INVALID_ARGUMENT kit.mirror: argument 'point.next.next.x' must be float, got bool
     print(kit.narrow(1))  # expect: 1`,
    "as rust",
  ],
  [
    "records",
    `print(kit.mirror({"x": 1, "next": {"x": 2, "y": 3}}))  # expect: {"next": {"next": null, "x": 2, "y": 3}, "x": 5, "y": 1}`,
    "as rust",
  ],
  [
    "typed arrays",
    `print(kit.typed([1, -2], [0.5], [true], bytes([9])))  # expect: [[1, -2], [0.5], [true], <1 bytes>]`,
    "as",
  ],
  [
    "structs and variants",
    `print(kit.shapes())  # expect: [Some(1), None, Point { next: null, x: 1.5, y: 2 }, null]`,
    "as c rust",
  ],
  [
    "callbacks, and their errors",
    `print(kit.map_floats([1, 2], func(x) { return x * 1.5 }))  # expect: [1.5, 3]
     print(problem(func() { kit.map_floats([1], func(x) { return "x" }) }))  # expect: expected float, got string
     calls := 0
     try {
         kit.map_floats([1, 2, 3], func(x) { calls += 1; return [][0] })
     } except error {
         print(error.kind, calls)  # expect: INDEX_OUT_OF_BOUNDS 1
     }
     print(kit.map_floats([1], func(x) { return 2 }))  # expect: [2]`,
  ],
  [
    "a callback's error that the module handles",
    `print(kit.rescue(func() { throw("no") }), kit.rescue(func() {}))  # expect: rescued no fine`,
    "as c rust",
  ],
  [
    "a function that is kept",
    `kit.keep(func() { return 1 })
     kit.keep(func() { return 2 })
     print(kit.call_kept(), kit.call_kept())  # expect: 2 2`,
  ],
  [
    "objects",
    `counter := kit.Counter("c", 1)
     print(counter.bump(1, 2).bump() == counter, counter, counter.value())  # expect: true <c at 4> 4
     print(kit.Gauge(), kit.Gauge().value(), kit.Counter("d"))  # expect: <Gauge> -1 <d at 0>`,
  ],
  [
    "an object that is used after it was closed",
    `counter := kit.Counter("c")
     counter.close()
     counter.close()
     print(kit.drop_count(), contains(problem(func() { counter.value() }), "closed"))  # expect: 1 1
     busy := kit.Counter("still here")
     print(busy.during(func() { busy.close(); kit.churn(1) }), kit.drop_count())  # expect: still here 2`,
  ],
  [
    "memory that grows, and is collected, in the middle of a call",
    `counter := kit.Counter("held only by the script")
     before := kit.pages()
     long := repeat("ab", 20000)
     result := kit.around(long, func(text, one) {
         kit.churn(8)
         return kit.around("(", func(inner, one) { kit.churn(16); return "é" }, ")")
     }, "end")
     print(result == long + "(é)end", kit.pages() > before + 200)  # expect: true true
     print(counter)  # expect: <held only by the script at 0>`,
  ],
  [
    "a module that is called after thousands of errors and traps",
    `counter := kit.Counter("c")
     for i in range(3000) { problem(func() { kit.check(-1) }) }
     print(counter.value(), contains(problem(kit.crash), "gave up"))  # expect: 0 1
     for i in range(1000) { problem(kit.crash) }
     print(kit.add(1, 2), kit.start_count(), counter)  # expect: 3 11 <Counter (gone)>`,
  ],
  [
    "a failed assertion",
    `print(kit.insist(1, 2), contains(problem(kit.insist), "'argc == 2' failed in insist at kit_c.c:"))  # expect: true 1`,
    "c",
  ],
  ["an error in the C++ library", `print(problem(func() { kit.transpose([]) }))  # expect: vector`, "cpp"],
];

describe.each([
  ["as", "kit_as.ts"],
  ["c", "kit_c.c"],
  ["cpp", "kit_cpp.cpp"],
  ...(lacksRust ? [] : [["rust"]]),
])("the %s SDK", (language, file) => {
  let kit;
  beforeAll(async () => {
    kit = await (file ? compileFile(`tests/sdk/modules/${file}`) : compileRust("kit_rust"));
  });

  const cases = CASES.filter(([, , languages = language]) => languages.split(" ").includes(language));
  test.each(cases)("%s", async (_name, script) => {
    const output = await outputOf(PRELUDE + script, { kit });
    expect(output.replace(new RegExp(`(?<!at )kit_${language}\\.`, "g"), "kit.")).toBe(
      expectedOutput(script),
    );
  });

  test("reads a global when it is granted the VM", async () => {
    const grant = (builder) => builder.withModuleOptions("kit", { grants: { vm: true } });
    expect(await outputOf('import kit\nlevel := 3\nprint(kit.setting("level"))', { kit }, grant)).toBe("3\n");
  });

  test("describes itself, and imports no WASI unless its standard library does", async () => {
    const info = await inspectModule(kit);
    // Rust's panics can print, and read RUST_BACKTRACE.
    const needs =
      language === "rust" ? { wasi: true, access: ["vm", "env-read"] } : { wasi: false, access: ["vm"] };
    expect(info).toMatchObject({ name: `kit_${language}`, ...needs });
    expect(info.functions).toEqual(
      expect.arrayContaining([
        { name: "add", signature: "(a: float, b: float) -> float", doc: "Adds two floats." },
        { name: "sum", signature: "(first: float, ...rest: float) -> float", doc: "" },
        { name: "Counter.bump", signature: "(self: Counter, ...steps: int) -> Counter", doc: "" },
        expect.objectContaining({ name: "Counter", doc: "Counts up." }),
      ]),
    );
  });

  test("leaves host and module memory flat over a million calls", () => {
    const folder = folderWith({ "kit.wasm": kit });
    const { stdout, stderr } = node(folder, "--expose-gc", join(ROOT, "tests/sdk/million-calls.js"));
    expect(stderr).toBe("");
    const { before, after } = JSON.parse(stdout);
    expect(after.drops - before.drops).toBe(200_000);
    expect(after.pages).toBe(before.pages);
    expect(after.hostBytes - before.hostBytes).toBeLessThan(2 ** 20);
  });
});
