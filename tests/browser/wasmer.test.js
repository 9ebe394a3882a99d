import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { COPY_UNDER_WASMER, HELPERS, systemCalls } from "../native/system-calls.js";
import { folderWith } from "../support/run.js";
import { serve } from "./chromium.js";
import { describeInChromium } from "./support.js";
import { buildPage } from "./vite.js";

describeInChromium("Wasmer's WASI in Chromium", (browser) => {
  test("it is fetched only when chosen, needs no Buffer, and shares a MemFS", async () => {
    const built = folderWith();
    await buildPage("tests/browser/wasmer", built);
    const site = await serve(built);
    const page = await browser().newPage();
    onTestFinished(() => page.close().then(site.close));
    await page.goto(site.url);
    const hasFetchedWasmer = () =>
      site.requested.some(
        (path) =>
          path.endsWith(".js") &&
          readFileSync(join(built, "assets", basename(path)), "utf8").includes("memfs_new"),
      );
    const open = (options, method) =>
      page.evaluate(
        (args) => globalThis.run(...args),
        [systemCalls, `${HELPERS} print(open_at(4, "new", CREATE, WRITE))`, options, method],
      );

    expect([await open({}), hasFetchedWasmer()]).toEqual(["-8\n", false]);
    expect([await open({ wasi: "wasmer" }), hasFetchedWasmer()]).toEqual(["5\n", true]);
    expect(await open({ wasi: "wasmer" }, "buildSandbox")).toBe("5\n");

    const shared = await page.evaluate(
      async ([wasm, script]) => {
        const memfs = new (await globalThis.importWasmer()).MemFS();
        memfs.open("/in", { write: true, create: true }).writeString("page");
        const printed = await globalThis.run(wasm, script, { wasi: "wasmer", memfs });
        return [printed, memfs.open("/out", { read: true }).readString(), "Buffer" in globalThis];
      },
      [systemCalls, COPY_UNDER_WASMER],
    );
    expect(shared).toEqual(["before\npage\nafter\n", "page!", false]);
  });
});
