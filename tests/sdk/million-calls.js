// Run with --expose-gc in a folder that holds kit.wasm. It prints the memory in use before and after the calls.
import { createTestRuntime } from "scruff/testing";

const runtime = await createTestRuntime(".", (builder) => builder.withLimits({ timeoutMs: Infinity }));
await runtime.run(`import kit
func work(rounds) {
    for i in range(rounds) {
        counter := kit.Counter("counter \${i}")
        counter.bump(1, 2)
        kit.greet("é😀", "Hello number \${i}")
        kit.around("(", func(text, one) { return text + "inside" }, ")")
        kit.map_floats([1, 2], func(x) { return x })
        counter.close()
    }
    return {"pages": kit.pages(), "drops": kit.drop_count()}
}`);

async function measure(rounds) {
  const inModule = await runtime.call("work", [rounds]);
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return { ...inModule, hostBytes: heapUsed + arrayBuffers };
}

console.log(JSON.stringify({ before: await measure(20_000), after: await measure(200_000) }));
