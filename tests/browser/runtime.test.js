import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { listsModule } from "../embed/support.js";
import { exceptionFaults } from "../native/exception-suite.js";
import faults from "../native/fault-suite.js";
import { moduleOf } from "../native/wat.js";
import { runaways } from "../sandbox/runaways.js";
import { CASE_GRANTS, linesOf, listCases, statusOf } from "../support/cases.js";
import { runScript } from "../support/run.js";
import { serve } from "./chromium.js";
import { describeInChromium } from "./support.js";
import { buildPage } from "./vite.js";

const NO_EVAL = { "Content-Security-Policy": "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'" };
const ISOLATED = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};
const BUNDLED = readFileSync(new URL("fixtures/bundled.ruff", import.meta.url), "utf8");

describeInChromium("the runtime in Chromium", (browser) => {
  let built;
  beforeAll(async () => {
    built = mkdtempSync(join(tmpdir(), "scruff-"));
    await buildPage("tests/browser/project", built);
  });
  afterAll(() => rmSync(built, { recursive: true, force: true }));

  /** One page for the enclosing suite. */
  function usePage(headers) {
    const opened = {};
    beforeAll(async () => {
      const site = await serve(built, headers);
      const page = await browser().newPage();
      await page.goto(site.url);
      Object.assign(opened, { page, run: (job) => page.evaluate((job) => globalThis.run(job), job) });
      return () => page.close().then(site.close);
    });
    return opened;
  }

  describe.each([
    ["a plain page", {}],
    ["a page that forbids eval", NO_EVAL],
  ])("%s", (_, headers) => {
    const opened = usePage(headers);

    test.for(listCases().filter(({ portable }) => portable))(
      "$name",
      async ({ name, source, lines, errors, status }) => {
        const { stdout, stderr, error, mayEvaluate } = await opened.run({
          name,
          source,
          grants: CASE_GRANTS,
          limits: { timeoutMs: 100_000 },
        });
        expect(mayEvaluate).toBe(headers !== NO_EVAL);
        const complaints = stderr + (error?.report ?? "");
        expect(linesOf(stdout), complaints).toEqual(lines);
        expect(statusOf(error), complaints).toBe(status);
        for (const text of errors) expect(complaints).toContain(text);
      },
    );

    test.for(["build", "buildSandbox"])(
      "the bundled modules give Node's results, with %s",
      async (method) => {
        const inNode = await runScript(BUNDLED);
        expect(inNode.error).toBeUndefined();
        expect(await opened.run({ source: BUNDLED, method })).toMatchObject({
          stdout: inNode.stdout,
          stderr: "",
          goesOn: true,
        });
      },
    );
  });

  describe("containment", () => {
    const opened = usePage();

    const failureLike = ({ kind, message }) =>
      expect.objectContaining({ kind, message: expect.stringContaining(message) });

    test.for([...faults, ...exceptionFaults])(
      "a module: $name",
      async ({ wasm, script, limits, expect: expected }) => {
        const { stdout, error, goesOn } = await opened.run({
          source: script,
          files: { "m.wasm": wasm },
          limits,
        });
        expect(linesOf(stdout), error?.report).toEqual(
          expected.output.map((text) => expect.stringContaining(text)),
        );
        expect([error, goesOn]).toEqual([expected.error && failureLike(expected.error), true]);
      },
    );

    test("a module's fault shows its own calls", async () => {
      const wasm = moduleOf({
        functions: { bad: "(call $outer)" },
        extra: "(func $outer (loop (call $inner))) (func $inner unreachable)",
      });
      const { error } = await opened.run({ source: "import m\nm.bad()", files: { "m.wasm": wasm } });
      expect(error.moduleStack).toEqual(["inner", "outer", "f0"].map((name) => `at ${name} (m.wasm)`));
    });

    test.for(runaways)("a script: $name", async ({ script, limits, grants, expect: expected }) => {
      const { error, goesOn } = await opened.run({ source: script, limits, grants });
      expect([error, goesOn]).toEqual([failureLike(expected), true]);
    });

    test("1,000 faults in a row leave no instance and no heap behind", async () => {
      const { page } = opened;
      const { wasm } = faults.find(({ name }) => name === "unreachable");
      const devtools = await page.context().newCDPSession(page);
      const faultThenMeasure = async () => {
        expect(await page.evaluate(() => globalThis.faulty.call("fault", [1000]))).toBe(1000);
        await devtools.send("HeapProfiler.collectGarbage");
        const { result } = await devtools.send("Runtime.evaluate", {
          expression: "WebAssembly.Instance.prototype",
        });
        const { objects } = await devtools.send("Runtime.queryObjects", {
          prototypeObjectId: result.objectId,
        });
        const { usedSize } = await devtools.send("Runtime.getHeapUsage");
        return { instances: Number(/\d+/.exec(objects.description)[0]), usedSize };
      };
      await page.evaluate(async (wasm) => {
        // A thousand memories that the meter still counted would pass this limit.
        const builder = new globalThis.scruff.RuntimeBuilder().withLimits({
          maxMemoryMb: 16,
          timeoutMs: 100_000,
        });
        globalThis.faulty = await builder.withModule("m", wasm).build();
        await globalThis.faulty.run(`import m
          func fault(times) { mut caught := 0\nfor i in range(times) { try { m.bad() } except e { caught += 1 } }\nm.count()\nreturn caught }`);
      }, wasm);
      const [first, second] = [await faultThenMeasure(), await faultThenMeasure()];
      expect(first.instances).toBeGreaterThan(0);
      expect(second.instances).toBeLessThan(10);
      expect(second.usedSize - first.usedSize).toBeLessThan(200_000);
    });
  });

  describe.each([
    ["a sandbox with SharedArrayBuffer", ISOLATED],
    ["a sandbox without SharedArrayBuffer", {}],
  ])("%s", (_, headers) => {
    const opened = usePage(headers);
    const isShared = headers === ISOLATED;
    const run = (source) =>
      opened.page.evaluate(
        (source) => globalThis.sandbox.run(source).catch(({ kind, report }) => ({ kind, report })),
        source,
      );

    beforeAll(async () => {
      await opened.page.evaluate(
        async (lists) => {
          const host = {
            add: (a, b) => a + b,
            later: (x) => new Promise((resolve) => setTimeout(resolve, 1, x)),
            apply: (f, x) => f(x),
          };
          const builder = new globalThis.scruff.RuntimeBuilder()
            .withModules({ host, lists })
            .withGrants({ clock: true });
          globalThis.sandbox = await builder.withOutput(() => globalThis.onOutput()).buildSandbox();
        },
        await listsModule(),
      );
    });

    test("host functions work wherever a script can pause", async () => {
      const source = `import host
        func inner(n) { return host.add(n, 1) }
        func outer(n) { return inner(n) + await host.later(10) }
        return [host.add(1, 2), outer(1), await host.apply(outer, 2), 9007199254740993 - 1]`;
      expect(await run(source)).toEqual([3, 12, 13, 2n ** 53n]);
    });

    test.for(["await host.later(n > 1)", "host.add(n, 0) > 1", "[sleep(1), n > 1][1]"])(
      `beneath a module's callback, \`%s\` ${isShared ? "works" : "says why it cannot work"}`,
      async (wait) => {
        const outcome = await run(
          `import host\nimport lists\nreturn lists.keep([1, 2], func(n) { return ${wait} })`,
        );
        expect(outcome).toEqual(
          isShared
            ? [2]
            : {
                kind: "CANNOT_WAIT",
                report: expect.stringMatching(/SharedArrayBuffer[^]*Cross-Origin-Opener-Policy/),
              },
        );
      },
    );

    test("a busy script is cancelled, and keeps its globals", async () => {
      const outcome = await opened.page.evaluate(async () => {
        const { sandbox } = globalThis;
        const controller = new AbortController();
        globalThis.onOutput = () => controller.abort();
        const { kind } = await sandbox
          .run("kept := 1\nprint(1)\nloop { }", { signal: controller.signal })
          .catch((error) => error);
        return [kind, await sandbox.get("kept"), sandbox.restarts];
      });
      expect(outcome).toEqual(["CANCELLED", 1, 0]);
    });
  });
});
