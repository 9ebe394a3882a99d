// Runs one workload on one engine, in a process of its own, and prints `{ output, ms, peakKb }`.
// The time covers compiling and running the program, not starting the process or the engine.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const UNLIMITED = { timeoutMs: Infinity, maxMemoryMb: Infinity, maxOutputBytes: Infinity };
let output = "";
const print = (value) => void (output += `${value}\n`);

async function scruff(limits, options) {
  const { RuntimeBuilder } = await import("scruff");
  const runtime = await new RuntimeBuilder()
    .withLimits(limits)
    .withOutput((text) => (output += text))
    .build();
  return (source) => runtime.run(source, options);
}

const engines = {
  js: () => (source) => new Function("console", source)({ log: print }),
  scruff: () => scruff(UNLIMITED),
  "scruff-default": () => scruff({ timeoutMs: 600_000 }),
  "scruff-pausing": () => scruff({ timeoutMs: 600_000 }, { signal: new AbortController().signal }),
  async "scruff-compiled"() {
    const folder = mkdtempSync(join(tmpdir(), "scruff-"));
    const cli = fileURLToPath(new URL("../../dist/node/cli.cjs", import.meta.url));
    writeFileSync(join(folder, "package.json"), '{"type": "module"}');
    execFileSync(process.execPath, [cli, "compile", path, "--out", join(folder, "out")]);
    const { default: program } = await import(pathToFileURL(join(folder, "out/index.js")).href);
    rmSync(folder, { recursive: true });
    const run = await scruff({ timeoutMs: 600_000 });
    return () => run(program);
  },
  async wasmoon() {
    const lua = await new (await import("wasmoon")).LuaFactory().createEngine();
    lua.global.set("print", print);
    return (source) => lua.doStringSync(source);
  },
  async quickjs() {
    const context = (await (await import("quickjs-emscripten")).getQuickJS()).newContext();
    const console = context.newObject();
    context.setProp(
      console,
      "log",
      context.newFunction("log", (value) => print(context.dump(value))),
    );
    context.setProp(context.global, "console", console);
    return (source) => context.unwrapResult(context.evalCode(source));
  },
};

const [engine, path] = process.argv.slice(2);
const run = await engines[engine]();
const source = readFileSync(path, "utf8");
const start = performance.now();
await run(source);
console.log(
  JSON.stringify({ output, ms: performance.now() - start, peakKb: process.resourceUsage().maxRSS }),
);
