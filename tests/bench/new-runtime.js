import { readFileSync } from "node:fs";
import { getQuickJS } from "quickjs-emscripten";
import { LuaFactory } from "wasmoon";
import { compile, compileModule, RuntimeBuilder } from "scruff";
import { medianMs } from "./timing.js";

function check(value) {
  if (value !== 3) throw new Error(`Wrong result: ${value}`);
}

/** Each makes an engine from what is already compiled, runs one expression, and disposes of it. */
export async function measure() {
  const builder = new RuntimeBuilder().withModule(
    "edits",
    compileModule(readFileSync(new URL("../../dist/modules/text.wasm", import.meta.url))),
  );
  const scruff = (program) => async () => {
    const runtime = await builder.build();
    check(await runtime.run(program));
    await runtime.dispose();
  };
  const [factory, quickJs] = [new LuaFactory(), await getQuickJS()];
  const starts = {
    "A new runtime, and a compiled program": scruff(compile("return 1 + 2")),
    "A new runtime, and a call to a compiled .wasm module": scruff(
      compile('import edits\nreturn edits.distance("kitten", "sitting")'),
    ),
    async "A new wasmoon engine"() {
      const lua = await factory.createEngine();
      check(lua.doStringSync("return 1 + 2"));
      lua.global.close();
    },
    "A new QuickJS context"() {
      const context = quickJs.newContext();
      check(context.unwrapResult(context.evalCode("1 + 2")).consume(context.getNumber));
      context.dispose();
    },
  };
  const rows = [];
  for (const [measure, start] of Object.entries(starts)) {
    rows.push({
      measure,
      value: 1000 * (await medianMs(1000, start)),
      unit: "µs",
      target: rows.length > 1 ? "" : "less than either below",
    });
  }
  return rows;
}
