// The CPU time, of all threads, of a call into a sandbox and of a call from it to the host.
// Usage: node tests/bench/tenants/calls.js [THE LIBRARY'S index.js]
import { pathToFileURL } from "node:url";

const { RuntimeBuilder } = await import(process.argv[2] ? pathToFileURL(process.argv[2]) : "scruff");
const sandbox = await new RuntimeBuilder().withNative("next", (n) => n + 1).buildSandbox();
await sandbox.run(`extern "native" func next(n)
  func add(n) { return n + 1 }
  func ask(count) { for i in range(count) { next(i) } }`);

const WORK = {
  async call(count) {
    for (let i = 0; i < count; i++) await sandbox.call("add", [i]);
  },
  "host call": (count) => sandbox.call("ask", [count]),
};

for (const [name, work] of Object.entries(WORK)) {
  const costs = [];
  // The first batch pays for V8's compiling, and the last is warm.
  for (const count of [2000, 10_000, 10_000]) {
    const before = process.cpuUsage();
    await work(count);
    const { user, system } = process.cpuUsage(before);
    costs.push(Math.round((user + system) / count));
  }
  console.log(`${name}: ${costs[0]} µs at first, ${costs[2]} µs warm`);
}
await sandbox.dispose();
