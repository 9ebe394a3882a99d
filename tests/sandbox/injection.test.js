import { expect, test } from "vitest";
import { runInTier } from "../engine/tiers.js";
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

test("no text of a program appears in the code that is generated for it", async () => {
  const source = `
    enum MARKenum { MARKcase }
    struct MARKstruct { MARKfield = "MARKdefault" func MARKmethod(self, MARKparameter) { return self.MARKfield } }
    func MARKfunction(MARKargument) {
      let [MARKfirst, ...MARKrest] := [MARKstruct { MARKfield: "MARKtext\${MARKargument}MARKtail" }, MARKstruct {}]
      let {MARKkey} := {"MARKliteral": 1.5, "MARKkey": MARKfirst.MARKmethod(1) < "MARKbound"}
      mut MARKplace := {"MARKindex": {"MARKmember": []}}
      MARKplace["MARKindex"].MARKmember = push(MARKplace["MARKindex"].MARKmember, MARKglobal)
      for MARKitem in MARKrest { map([MARKitem], func(MARKinner) { return MARKitem?.MARKfield }) }
      match MARKenum::MARKcase(MARKkey) { case "MARKpattern": { } case MARKenum::MARKcase(MARKbound): { } }
      try { MARKunknown } except MARKerror { }
    }
    MARKglobal := 1
    for MARKturn in 200 { MARKslotted := MARKfunction(MARKturn) }`;
  let code = "";
  const observer = { printed: (_, printed) => (code += printed) };
  const { output } = await runInTier(source, {
    thresholds: { analyse: 0, optimise: 2 },
    limits: { maxMemoryMb: 64 },
    observer,
  });
  expect(output).toBe("");
  expect(code).toContain("new Variant(");
  expect(code).not.toContain("MARK");
  // The only strings in generated code are JavaScript's type names and Ruff's operators.
  const strings = code
    .match(/"[^"]*"/g)
    .filter((text) => !/^"(|number|string|object|boolean|bigint|[-+*/%<>=!]+)"$/.test(text));
  expect(strings).toEqual([]);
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
