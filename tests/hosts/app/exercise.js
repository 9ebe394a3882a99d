// What every host is asked to do. Between them, the scripts use each package that loads on demand.
import { RuntimeBuilder } from "scruff";

const hex = (text) => Uint8Array.from(text.match(/../g), (byte) => parseInt(byte, 16));
/** A module whose `add` adds two ints. */
const ADDER = hex("0061736d0100000001070160027f7f017f030201000707010361646400000a09010700200020016a0b");
/** One red pixel. */
const BMP = hex(
  "424d3a0000000000000036000000280000000100000001000000010018000000000004000000000000000000000000000000000000000000ff00",
);

const SCRIPTS = {
  script: "mut sum := 0\nfor i in range(1000) { sum += i }\nreturn sum",
  task: "async func later() { await async_sleep(1)\nreturn 7 }\nsleep(1)\nreturn await later()",
  bundledModule: 'import hash\nreturn hash.crc32("123456789")',
  ownModule: "import adder\nreturn adder.add(40, 2)",
  yaml: 'return parse_yaml("a: [1, 2]")',
  toml: 'return parse_toml("a = 1")',
  regex: 'return regex_replace("a1b22", "[0-9]+", "-")',
  images: `red := load_image("red.bmp").resize(8, 8)
    return map(["png", "jpg", "webp", "gif"], func(format) {
      red.save("red." + format)
      back := load_image("red." + format)
      return [back.width(), back.get_pixel(4, 4)[0] > 240, back.get_pixel(4, 4)[1] < 15]
    })`,
  crypto: `return [md5(""), hmac_sha256("", "") != sha256(""), aes_decrypt(aes_encrypt("text", "key"), "key"),
    verify_password("wrong", "$2b$04$" + repeat(".", 53)), random_int(3, 3), type(rsa_sign)]`,
  zip: 'archive := zip_create("a.zip")\nzip_add_file(archive, "red.bmp")\nzip_close(archive)\nreturn len(unzip("a.zip", "out"))',
  sqlite: 'return db_query(db_connect("sqlite", ":memory:"), "select 6 * 7 as n")',
};

const describe = ({ kind, message }) => `${kind}: ${message}`;

/** Gives each script's result or failure, by its name. */
export async function outcomes(builder, method, scripts) {
  let runtime;
  try {
    runtime = await builder.withLimits({ timeoutMs: 200_000 })[method]();
  } catch (error) {
    return describe(error);
  }
  const results = {};
  for (const [name, script] of Object.entries(scripts))
    results[name] = await runtime.run(script).catch(describe);
  await runtime.dispose();
  return results;
}

/** `compiled` is what `scruff compile` made of examples/worker. */
export async function exercise(compiled) {
  const builder = new RuntimeBuilder()
    .withFiles({ "red.bmp": BMP, "adder.wasm": ADDER })
    .withGrants({ "fs-read": true, "fs-write": true, database: true, random: true, clock: true })
    .withNative("query", { limit: "100" });
  const scripts = { ...SCRIPTS, compiled };
  return {
    build: await outcomes(builder, "build", scripts),
    buildSandbox: await outcomes(builder, "buildSandbox", scripts),
  };
}
