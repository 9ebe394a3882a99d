import fc from "fast-check";
import { expect, test } from "vitest";
import { parse as parseToml } from "smol-toml";
import { parse as parseYaml } from "yaml";
import { runScript } from "../support/run.js";
import { applied } from "./support.js";

const SETTINGS = { seed: 7, numRuns: 400 };
const AWKWARD = [
  ..."ab01 \n\t\r\"'\\#:-,[]{}|>&*!?%@`~.=é😀\0\x7f\x85\u2028\ufeff",
  "true",
  "null",
  "---",
  '"""',
  "'''",
];
const text = fc.array(fc.constantFrom(...AWKWARD), { maxLength: 6 }).map((parts) => parts.join(""));
const scalar = fc.oneof(
  text,
  fc.boolean(),
  fc.integer(),
  fc.double({ noNaN: true, noInteger: true, noDefaultInfinity: true }),
);
const { table } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 4 }, scalar, fc.array(tie("value"), { maxLength: 3 }), tie("table")),
  table: fc.dictionary(text, tie("value"), { maxKeys: 4, noNullPrototype: true }),
}));

test.each([
  ["json", JSON.parse],
  ["json_pretty", JSON.parse],
  ["toml", parseToml],
  ["yaml", parseYaml],
])("to_%s is read back unchanged, by Scruff and by another parser", async (format, parseElsewhere) => {
  const samples = fc.sample(table, SETTINGS);
  const written = await applied(`to_${format}(x)`, samples);
  expect(written.map((source) => parseElsewhere(source))).toEqual(samples);
  expect(await applied(`parse_${format.replace("_pretty", "")}(x)`, written)).toEqual(samples);
});

test.each([",", ";", "\t"])("CSV with the separator %j is read back unchanged", async (separator) => {
  const field = fc.array(fc.constantFrom(...AWKWARD, ";"), { maxLength: 3 }).map((parts) => parts.join(""));
  const names = fc.uniqueArray(field.filter(Boolean), { minLength: 1, maxLength: 3 });
  const rows = names.chain((keys) =>
    fc.array(fc.record(Object.fromEntries(keys.map((key) => [key, field]))), { minLength: 1, maxLength: 4 }),
  );
  const samples = fc.sample(rows, SETTINGS);
  const written = `to_csv(x, {"separator": ${JSON.stringify(separator)}})`;
  expect(await applied(`parse_csv(${written}, {"all_text": true})`, samples)).toEqual(samples);
});

test("parse_json takes and refuses the same damaged text as JSON.parse", async () => {
  const edit = fc.tuple(table, fc.nat(), fc.nat(2), fc.constantFrom("", ...'",:[]{}\\0-.e+ u'));
  const samples = fc.sample(edit, { ...SETTINGS, numRuns: 3000 }).map(([value, place, removed, added]) => {
    const characters = [...JSON.stringify(value)];
    characters.splice(place % characters.length, removed, added);
    return characters.join("");
  });
  const expected = samples.map((sample) => {
    try {
      return [JSON.parse(sample, (_, value) => (Math.abs(value) === Infinity ? JSON.parse("") : value))];
    } catch {
      return "refused";
    }
  });
  const attempt = 'func() { try { return [parse_json(x)] } except e { return "refused" } }';
  expect(await applied(`(${attempt})()`, samples)).toEqual(expected);
});

test("parse_json reads objects with many keys, and many objects with different keys", async () => {
  const entries = Array.from({ length: 6000 }, (_, i) => [`key ${i}`, i]);
  const samples = [
    Object.fromEntries(entries),
    ...entries.map(([key, value]) => ({ [key]: value, next: { [key]: 0 } })),
  ];
  expect(await applied("x", samples)).toEqual(samples);
});

test.each([
  ["json", '{"a": 1}\r\n', { a: 1 }],
  ["toml", 'a = """x\r\ny"""\r\n', { a: "x\ny" }],
  ["yaml", "a: |\r\n  x\r\n  y\r\n", { a: "x\ny\n" }],
  ["csv", '"a",b\r\n  \r\n1,x\r\n\r\n', [{ a: 1, b: "x" }]],
  ["yaml", "a: 1\rb: 2\r", { a: 1, b: 2 }],
  ["toml", "a = 1\rb = 2\r", { a: 1, b: 2 }],
  ["csv", "a,b\r1,x\r", [{ a: 1, b: "x" }]],
])("parse_%s takes a byte-order mark and other line ends", async (format, source, value) => {
  expect(await applied(`parse_${format}(x)`, [`\ufeff${source}`])).toEqual([value]);
});

test.each([
  ["json", '// mine\n{"a": 1}', "comment"],
  ["json", '{"a": NaN}', "NaN"],
  ["json", "{“a”: 1}", "curly quote"],
  ["toml", "a = 1\nb =\xa02", "no-break space"],
  ["yaml", "a:\xa01\nb: 2", "no-break space"],
  ["yaml", "```yaml\na: 1\n```", "code fence"],
])("parse_%s names the slip in %j", async (format, source, cause) => {
  const { error } = await runScript(`parse_${format}(args()[0])`, (builder) => builder.withArgs([source]));
  expect(error.report.split("\n").filter((line) => line.includes(cause))).toHaveLength(1);
});
