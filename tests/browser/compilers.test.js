import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { inspectModule } from "scruff";
import { LATE_OPTIMISING } from "../../runtime/cli/module/late-optimising.ts";
import { expectationsOf } from "../support/cases.js";
import { ROOT } from "../support/run.js";
import { usePlayground } from "./playground-page.js";
import { describeInChromium } from "./support.js";

function expectedOf(example) {
  return expectationsOf(readFileSync(join(ROOT, "examples", example), "utf8")).lines.join("\n");
}

function suite(browser) {
  const open = usePlayground(browser);

  test("compiles AssemblyScript for the script to import, and runs its examples", async () => {
    const site = await open();
    expect(await site.run()).toContain(expectedOf("tour.ruff"));
    expect(site.requested.join()).not.toMatch(/assemblyscript|llvm/);

    await site.write("import demo\nprint(demo.triple(14))\n");
    await site.show("demo.ts");
    expect(await site.run("export function triple(n: i64): i64 {\n  return 3 * m;\n}")).toMatch(
      /demo.ts:2:14: error[^]*did not compile/,
    );
    expect(await site.editor.locator(".cm-lintRange-error").allTextContents()).toEqual(["m"]);
    expect(await site.run("export function triple(n: i64): i64 { return 3 * n; }")).toMatch(/^42\n/);
    await site.show("main.ruff");
    expect(await site.completions("demo.")).toEqual(["triple(n: int) -> int"]);
    const [download] = await Promise.all([
      site.page.waitForEvent("download"),
      site.button("Download demo.wasm").click(),
    ]);
    expect(download.suggestedFilename()).toBe("demo.wasm");
    expect((await inspectModule(readFileSync(await download.path()))).functions[0].name).toBe("triple");

    await site.write("import demo\nprint(demo.share(0))");
    await site.show("demo.ts");
    expect(await site.run("export function share(n: i64): i64 {\n  return 10 / n;\n}")).toMatch(
      /divide by zero[^]*at demo\/share[^]*at <top level>/,
    );
    await site.button("Run with one").click();
    await site.button("demo.ts:2:10").click();
    expect(await site.page.locator(".cm-activeLine").textContent()).toContain("10 / n");
    await site.page.getByLabel("Debug").uncheck();

    const example = (id) => site.picker.selectOption(id).then(() => site.run());
    expect(await example("hello")).toContain(expectedOf("hello.ruff"));
    expect(await example("vv")).toContain("Running in the playground\nWOOF!");
    expect(await example("lovm2")).toContain(expectedOf("modules/lovm2/main.ruff"));
    expect(await example("ruff")).toContain(expectedOf("modules/ruff/main.ruff"));
    expect(await example("runaway")).toMatch(/time limit of 2000 ms[^]*Stopped after/);
    await example("picture");
    const colours = await site.log
      .getByRole("img")
      .evaluate(
        (canvas) =>
          new Set(new Uint32Array(canvas.getContext("2d").getImageData(0, 0, 640, 400).data.buffer)).size,
      );
    expect(colours).toBeGreaterThan(100);
    expect(site.requested.join()).not.toContain("llvm");
  }, 300_000);

  test("fetches the C compiler on request, with a progress bar, and runs its examples", async () => {
    const site = await open();
    await site.write("import adder\nprint(adder.add(10, 20))");
    await site.show("demo.ts");
    await site.page.getByLabel("Module language").selectOption("c");
    await site.page.getByLabel("Module name").fill("adder");
    await site.page.keyboard.press("Enter");
    expect(site.requested.join()).not.toContain("llvm");
    await site.button("Compile").click();
    await site.page.locator("progress[value]:visible").waitFor();
    expect(await site.finished()).toMatch(/^Compiled in/);
    expect(await site.run()).toMatch(/^30\n/);

    const example = (id) => site.picker.selectOption(id).then(() => site.run());
    expect(await example("timing")).toMatch(
      /^script: 41538 primes in \d+ ms\nmodule: 41538 primes in \d+ ms/,
    );
    for (const style of ["arkscript", "dictu", "vortex"])
      expect(await example(style)).toContain(expectedOf(`modules/${style}/main.ruff`));
  }, 400_000);
}

describeInChromium("the playground's compilers", suite, [`--js-flags=${LATE_OPTIMISING}`]);
