import { expect, test } from "vitest";
import { Translation } from "../../runtime/engine/translator/translate.js";
import { Script } from "../../runtime/modules/script.js";
import { runScript } from "../support/run.js";

const PROTOTYPE_NAMES = [
  "__proto__",
  "constructor",
  "prototype",
  "toString",
  "valueOf",
  "hasOwnProperty",
  "length",
];
const ENGINE_NAMES = [
  "globalThis",
  "process",
  "eval",
  "this",
  "vm",
  "unit",
  "shape",
  "values",
  "items",
  "aliases",
  "code",
  "arity",
];

test("no text of a program appears in its translation", async () => {
  const source = `
    import MARKmodule as MARKalias
    from MARKfrom import MARKimported
    extern "native" func MARKextern()
    enum MARKenum { MARKcase }
    struct MARKstruct { MARKfield = "MARKdefault" func MARKmethod(self, MARKparameter) { return self.MARKfield } }
    export async func MARKfunction(MARKargument) {
      let [MARKfirst, ...MARKrest] := [MARKstruct { MARKfield: "MARKtext\${MARKargument}MARKtail" }]
      let {MARKkey} := {"MARKliteral": 1, MARKfirst: 2}
      mut MARKplace := {}
      MARKplace["MARKindex"].MARKmember = push(MARKplace["MARKindex"].MARKmember, MARKunknown)
      for MARKitem in MARKrest { spawn { MARKitem?.MARKoptional.MARKcall() } }
      try { MARKkey = 1 } except MARKerror { match MARKerror { case MARKenum::MARKcase(MARKbound): { } case "MARKpattern": { } } }
    }
    test "MARKtest" { }`;
  const plan = await new Script("MARKfile", source).plan({
    globals: new Map(),
    exportsOf: () => [],
    waitingNames: new Set(),
    tests: true,
  });
  const { code } = new Translation(plan, { counts: true, limitsMemory: true, tracksRoots: true });
  expect(plan.routines.length).toBe(6);
  expect(code).not.toContain("MARK");
  // The only strings in generated code are JavaScript's type names and Ruff's operators.
  expect(
    new Set(
      code
        .match(/"[^"]*"/g)
        .filter((text) => !/^"(use strict|number|string|object|[-+*/%<>=!]+)"$/.test(text)),
    ),
  ).toEqual(new Set());
});

test.for([...PROTOTYPE_NAMES, ...ENGINE_NAMES])("%s is only a name", async (name) => {
  const before = Object.getOwnPropertyNames(Object.prototype);
  const script = `
    func fails(f) { try { f() } except e { return e.kind } }
    struct Holder { ${name} }
    func own(${name}) { return ${name} }
    mut d := {}
    let absent := [d.${name}, has_key(d, "${name}"), fails(func() { d["${name}"] })]
    d.${name} = {"polluted": true}
    d["${name}"]["polluted"] = 1
    let others := map([[], "", 1, own, Ok(1), Holder {}], func(v) { return fails(func() { v.${name} }) })
    return [absent, d, own(2), Holder { ${name}: 3 }.${name}, unique(others), parse_json(to_json(d)) == d]`;
  for (const configure of [() => {}, (builder) => builder.withInterpreter()]) {
    const { value, error } = await runScript(script, configure);
    expect(error).toBeUndefined();
    expect(JSON.stringify(value)).toBe(
      `[[null,0,"KEY_NOT_FOUND"],{"${name}":{"polluted":1}},2,3,["LOOKUP_FAILED"],true]`,
    );
    expect(Object.getPrototypeOf(value[1])).toBe(Object.prototype);
  }
  expect(Object.getOwnPropertyNames(Object.prototype)).toEqual(before);
});

test.for([...PROTOTYPE_NAMES, "globalThis", "process", "require"])("%s is not defined", async (name) => {
  expect((await runScript(name)).error.message).toBe(`Undefined variable: ${name}`);
  expect((await runScript(`import ${name}`)).error.kind).toBe("MODULE_NOT_FOUND");
});

test("strings that look like code stay strings", async () => {
  const texts = ['"); throw 1; ("', "`${1}`", "*/ throw 1 /*", "</script>", "\u2028throw 1", "\\", "@", "$&"];
  const literals = texts.map((text) => `"${text.replace(/["\\$]/g, "\\$&")}"`);
  const { value } = await runScript(
    `return [${literals.map((literal) => `{${literal}: ${literal}}[${literal}]`)}]`,
  );
  expect(value).toEqual(texts);
});
