import { expect, test } from "vitest";
import { listsModule } from "../embed/support.js";
import faults from "../native/fault-suite.js";
import { usePlayground } from "./playground-page.js";
import { describeInChromium } from "./support.js";

const PATIENT = { timeout: 60_000 };

describeInChromium("the playground", (browser) => {
  const open = usePlayground(browser);

  test("highlights Ruff, and marks errors at their place", async () => {
    const site = await open();
    const texts = (selector) => site.editor.locator(selector).allTextContents();
    await site.write('let s := "a${f(1)}" # note\nprint("😀", 1 +* 2)');
    await expect.poll(() => texts(".cm-lintRange-error"), PATIENT).toEqual(["*"]);
    expect([await texts(".keyword"), await texts(".comment"), await texts(".call")]).toEqual([
      ["let", "${", "}"],
      ["# note"],
      ["f", "print"],
    ]);
    expect(await site.run("let total := 1\nprint(totl)")).toMatch(/main.ruff:2:7: .*totl[^]*total/);
    expect(await texts(".cm-lintRange-error")).toEqual(["totl"]);
  });

  test("a place in an error jumps to its tab and line", async () => {
    const site = await open();
    await site.write('func f(n) {\n    return ["😀", 1 / n]\n}\nf(0)');
    await site.show("demo.ts");
    await site.run();
    await site.log
      .getByRole("button", { name: /^main.ruff:2:/ })
      .first()
      .click();
    await site.page.keyboard.insertText("@");
    expect(await site.text()).toContain('["😀", 1 @/ n]');
  });

  test("each example has an address, and standard input has a box", async () => {
    const site = await open({ fragment: "#example=input" });
    expect(await site.run()).toContain("the: 3\n");
    await site.page.getByRole("textbox", { name: "Standard input" }).fill("é é");
    await expect.poll(() => site.page.url(), PATIENT).not.toContain("#");
    await site.page.reload();
    expect(await site.run()).toMatch(/^é: 2\nFinished/);
    await site.picker.selectOption("picture");
    await expect.poll(() => site.page.url(), PATIENT).toMatch(/#example=picture$/);
    expect(await (await site.newTab("#example=nope")).notice()).toContain("no example called 'nope'");
  });

  test("completes builtins and bundled modules, with signatures", async () => {
    const site = await open();
    await site.write("import text as t\n");
    expect(await site.completions("factor")).toContain("factorial(n: int) -> int");
    expect(await site.completions(" + t.")).toContain("distance(a: string, b: string) -> int");
  });

  test("runs from the keyboard, and shows output as text with the time taken", async () => {
    const site = await open();
    const script = 'print("<img src=x><b>bold</b>")\nreturn {"a": [Ok("<i>"), 9007199254740993]}';
    await site.write(script);
    await site.page.keyboard.press("ControlOrMeta+Enter");
    expect(await site.finished()).toMatch(
      /^<img src=x><b>bold<\/b>\n\{"a": \[Ok\("<i>"\), 9007199254740993\]\}Finished in [\d.]+ m?s$/,
    );
    expect(await site.log.locator("img, b, i").count()).toBe(0);
    expect(await site.text()).toBe(script);
  });

  test.for([
    ["an endless loop", 'print("begun")\nloop { }'],
    ["a flood of output", 'loop { print("begun")\neprint("and on") }'],
  ])("%s streams, leaves the page free, and is stopped", async ([, script]) => {
    const site = await open();
    await site.page.getByLabel("Time limit").selectOption("60");
    await site.write(script);
    await site.button("Run").click();
    await site.log.getByText("begun").first().waitFor({ state: "attached" });
    await site.write('print("again")');
    // The flood may reach the output limit first.
    await site.button("Stop").dispatchEvent("click");
    const log = await site.finished();
    expect(log).toContain("Stopped after");
    expect(log.length).toBeLessThan(70_000);
    expect(await site.run()).toMatch(/^again\nFinished/);
  });

  test("keeps the end of a long output", async () => {
    const site = await open();
    expect(await site.run("for i in range(200000) { print(i) }")).toMatch(
      /^Earlier output is not shown\.\d*\n[^]*\n199999\nFinished/,
    );
  });

  test("recursion goes deeper than the worker's stack", async () => {
    const site = await open();
    const script =
      'func down(n) { if n == 0 { return 0 }\nreturn 1 + down(n - 1) }\nprint("once")\nprint(down(9000))';
    expect(await site.run(script)).toMatch(/^once\n9000\nFinished/);
    expect(await site.run("func f() { return 1 + f() }\nf()")).toMatch(/call stack[^]*Failed/);
  });

  test("loads the library's packages from its own folder", async () => {
    const site = await open();
    const script = `db := db_connect("sqlite", ":memory:")
      print(db_query(db, "select 6 * 7 as n", [])[0]["n"], to_yaml([1]), regex_match("abc", "b+"))`;
    expect(await site.run(script)).toMatch(/^42 - 1\s+true\nFinished/);
  });

  test("a dropped module shows what it offers and asks for, and can be imported after a reload", async () => {
    const site = await open();
    const modules = site.page.getByRole("region", { name: "Modules" });
    await site.drop("my-lists.wasm", await listsModule());
    await expect
      .poll(() => modules.textContent(), PATIENT)
      .toMatch(/import my_lists.*asks for none.*sum\(\.\.\.numbers: float\) -> float.*TypesReader/);
    await site.drop("files.wasm", faults.find(({ name }) => name === "a private file without end").wasm);
    await expect.poll(() => modules.textContent(), PATIENT).toMatch(/import files.*fs-read Reading files/);
    await site.drop("photo 1.jpg", new Uint8Array(9));
    expect(await site.notice()).toBe("Cannot load photo 1.jpg: it is not a WebAssembly module");

    await site.page.reload();
    expect(await site.run("import my_lists\nprint(my_lists.sum(1, 2))\n")).toMatch(/^3\n/);
    expect(await site.completions("my_lists.su")).toContain("sum(...numbers: float) -> float");
    await modules.getByText("import my_lists").click();
    await site.button("Remove").click();
    expect(await site.run("import my_lists")).toContain("Module not found");
  });

  test("follows the system's theme until one is chosen", async () => {
    const site = await open({ colorScheme: "dark" });
    const { page } = site;
    const brightness = () =>
      page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)));
    expect(await brightness()).toBeLessThan(50);
    await site.button("Dark theme").click();
    await page.reload();
    expect(await brightness()).toBeGreaterThan(200);
  });

  test("can be worked by keyboard alone", async () => {
    const { page } = await open();
    const focused = () =>
      page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.innerText.trim());
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
      return focused();
    };
    expect(await press("Tab")).toBe("Examples and drafts");
    expect(await press("Tab", "Tab", "Tab", "Tab")).toBe("main.ruff");
    expect(await press("ArrowRight")).toBe("demo.ts");
    expect(await press("ArrowLeft", "Tab", "Enter")).toMatch(/^Run/);
    await page.getByText("Finished in").waitFor();
    expect(await press("Tab", "Tab")).toBe("main.ruff");
    expect(await press("Escape", "Tab")).toBe("Find");
    expect(await press("Tab", "Tab")).toMatch(/^2 s/);
  });

  test("fits a phone", async () => {
    const site = await open({ viewport: { width: 360, height: 640 }, isMobile: true, hasTouch: true });
    await site.write(`print(repeat("wide", 100))`);
    await site.button("Run").tap();
    await site.finished();
    await site.show("demo.ts");
    for (const part of [
      site.button("Run"),
      site.button("Stop"),
      site.button("Share"),
      site.button("Compile"),
      site.button("Find"),
      site.page.getByRole("link", { name: "Manual" }),
      site.picker,
      site.log,
    ]) {
      const { x, y, width, height } = await part.boundingBox();
      expect([x >= 0, x + width <= 360, y + height <= 640, Math.min(width, height) >= 36]).toEqual([
        true,
        true,
        true,
        true,
      ]);
    }
  });
});
