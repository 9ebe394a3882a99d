// Each case needs a thread on which no runtime has been built.
import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";

test.each([
  ["holds the thread while it is alone", "", "{}", "TIME_LIMIT false"],
  ["steps aside for its signal", "", "{ signal: AbortSignal.timeout(20) }", "CANCELLED true"],
  ["steps aside once there is another runtime", "await builder.build();", "{}", "TIME_LIMIT true"],
])("a busy script %s", (_, before, options, expected) => {
  const program = `import { RuntimeBuilder } from "scruff";
    let hasTurned = false;
    const builder = new RuntimeBuilder()
      .withLimits({ timeoutMs: 1000 })
      .withModule("host", { begin: () => void setImmediate(() => (hasTurned = true)) });
    const runtime = await builder.build();
    await runtime.run("import host\\nfunc spin() { host.begin()\\nloop { } }");
    ${before}
    console.log(await runtime.call("spin", [], ${options}).catch((error) => error.kind), hasTurned);`;
  const printed = execFileSync(process.execPath, ["--input-type=module", "-e", program], {
    encoding: "utf8",
  });
  expect(printed.trim()).toBe(expected);
});
