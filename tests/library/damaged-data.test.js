// Whatever is wrong with data, the error is about the data. FUZZ_RUNS=20000 makes this a longer search.
import fc from "fast-check";
import { expect, test } from "vitest";
import { fuzzing } from "../support/random.js";
import { FILES, run } from "../system/support.js";
import { applied } from "./support.js";

const SETTINGS = fuzzing(300);
const DATA_KINDS = ["INVALID_DATA", "INVALID_ARGUMENT", "OPERATION_NOT_SUPPORTED"];

const TEXTS = {
  "parse_json(x)": '{"a": [1, -2.5e3, "x\\u00e9\\n", null], "b": {"c": true}}',
  "parse_csv(x)": 'sep=;\nname;"a""b";;c\r\nTea;1.234;;1,5\n"x\ny";01;;\n',
  'parse_csv(x, {"header_row": 0})': "a\tb, c\n1.234\t2,5\n\n3",
  "parse_toml(x)":
    'a.b = [1, 0x1f, 07:32:00.5, {c = "\\u00e9"}]\n[[t]]\nd = 1979-05-27 07:32:00Z # x\ns = """\n"""',
  "parse_yaml(x)":
    "%YAML 1.1\n---\na: &x !!omap [k: !!int 1]\n? [b]\n: {<<: *x, c: !!set {d}}\ne: |+\n  t\nf: !!binary 'aGk='",
  'regex_replace("aé\\nb😀", x, "$1$n")':
    "(?ixR)^(?<n>[^\\W&&[:alpha:]a-z--é]{1,2}?)\\b{end}|\\p{sc=Greek}+(\\x{61}|\\pL)*",
  "render_markdown(x)": "# a\n\n- *b* [c](d)\n> `e`\n\n|f|g|\n|-|-|\n|1|2|\n```\nh\n```",
  "json_schema_validate([1, {}], parse_json(x))":
    '{"items": {"$ref": "#/$defs/a"}, "$defs": {"a": {"pattern": "a", "minimum": 1}}}',
};

/** A few cuts, insertions and copies of other parts. */
function damaged(whole, unit) {
  const edit = fc.tuple(fc.nat(), fc.nat(3), fc.oneof(fc.array(unit, { maxLength: 2 }), fc.nat()));
  return fc.array(edit, { minLength: 1, maxLength: 4 }).map((edits) => {
    const parts = [...whole];
    for (const [place, removed, added] of edits) {
      const inserted = Array.isArray(added) ? added : parts.slice(added % parts.length).slice(0, 8);
      parts.splice(place % parts.length, place % 2 ? inserted.length : removed, ...inserted);
    }
    return parts;
  });
}

test.for(Object.entries(TEXTS))("%s", async ([expression, text]) => {
  const unit = fc.constantFrom(...text, ..."\0\t\r\ufeff😀!*&%9\\");
  const samples = fc.sample(damaged(text, unit), SETTINGS).map((parts) => parts.join(""));
  const results = await applied(`type(${expression})`, [text, ...samples]);
  expect(results[0]).toBeTypeOf("string");
  const faults = samples.filter((_, i) => results[i + 1].kind && !DATA_KINDS.includes(results[i + 1].kind));
  expect(faults).toEqual([]);
});

test.for(["png", "jpg", "webp", "gif", "bmp"])("load_image of a damaged %s", async (format) => {
  const pixel = Buffer.from("Qk0eAAAAAAAAABoAAAAMAAAAAQABAAEAGAAKFB4A", "base64");
  const make = `image := load_image("a").resize(9, 7)
    for i in range(7) { image.set_pixel(i, i, 30 * i, 200, 0, 255 - i) }
    image.save("b.${format}")
    return read_binary_file("b.${format}")`;
  const { value: whole } = await run(make, { files: { a: pixel }, grants: FILES });
  const samples = [...fc.sample(damaged(whole, fc.constantFrom(0, 1, 2, 3, 8, 16, 255)), SETTINGS), whole];
  const files = Object.fromEntries(samples.map((bytes, i) => [`${i}`, Uint8Array.from(bytes)]));
  // Damage can make a size huge, which under a memory limit would end the run.
  const results = await applied("load_image(x).width()", Object.keys(files), (builder) =>
    builder.withFiles(files).withGrants(FILES).withLimits({ maxMemoryMb: Infinity }),
  );
  expect(results.filter(({ kind }) => kind && !DATA_KINDS.includes(kind))).toEqual([]);
  expect(results.at(-1), "the codec still works").toBe(9);
});
