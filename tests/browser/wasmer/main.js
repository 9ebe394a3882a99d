import { RuntimeBuilder } from "scruff";

/** Runs a script with `wasm` as `m`, and gives what it printed. */
async function run(wasm, script, options, method = "build") {
  let printed = "";
  const builder = new RuntimeBuilder().withModule("m", wasm, options).withOutput((text) => (printed += text));
  const runtime = await builder[method]();
  await runtime.run(`import m\n${script}`);
  await runtime.dispose();
  return printed;
}

Object.assign(globalThis, { run, importWasmer: () => import("@wasmer/wasi") });
