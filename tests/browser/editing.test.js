import { expect, test } from "vitest";
import { usePlayground } from "./playground-page.js";
import { describeInChromium } from "./support.js";

const PATIENT = { timeout: 60_000 };

describeInChromium("the playground's editor and manual", (browser) => {
  const open = usePlayground(browser);

  test("warns before a run, lists its problems, and describes a name as text", async () => {
    const site = await open();
    await site.write("# <b>Twice</b> `n`.\nfunc twice(n) { return 2 * n }\nprint(totl, twice(1, 2))");
    await expect.poll(() => site.marked("warning"), PATIENT).toEqual(["totl", "twice"]);
    await site.editor.locator(".call", { hasText: "twice" }).first().hover();
    expect(await site.page.locator(".hover").textContent()).toBe("func twice(n)<b>Twice</b> n.");
    await site.button("2 warnings").click();
    await site.page.getByRole("option", { name: /twice expects 1 argument/ }).click();
    expect(await site.page.locator(".cm-activeLine").textContent()).toContain("totl");

    // The tab's module is not compiled yet, and that is no mistake of the script's.
    await site.write("import demo\nimport absent\n");
    await expect.poll(() => site.marked("warning"), PATIENT).toEqual(["absent"]);
    expect(await site.completions("import de")).toEqual(["demo"]);
  });

  test("formats, in a way that can be undone, and finds and replaces", async () => {
    const site = await open();
    const untidy = "func  f(a,b){\nreturn a+b # sum\n}";
    await site.write(untidy);
    await site.button("Format").click();
    await expect
      .poll(() => site.text(), PATIENT)
      .toMatch(/^func f\(a, b\) \{\n {4}return a \+ b +# sum\n\}\n$/);
    await site.editor.press("ControlOrMeta+z");
    expect(await site.text()).toBe(untidy);

    await site.write("print(dog, dog");
    await site.page.keyboard.press("Shift+Alt+KeyF");
    expect(await site.notice()).toContain("syntax error");
    await site.page.keyboard.press("ControlOrMeta+f");
    await site.page.getByRole("textbox", { name: "Find" }).pressSequentially("dog");
    await site.page.getByRole("textbox", { name: "Replace" }).pressSequentially("cat");
    await site.button("replace all").click();
    expect(await site.text()).toBe("print(cat, cat");
  });

  test.for([
    ["ts", "Value.va", "variant(name: string, payload?: Value[]): Value"],
    ["ts", "callback.att", "attempt(args?: Value[]): Value"],
    ["c", "scruff_err", "scruff_error(const char *message)"],
    ["c", "args[0].as_f", "as_float"],
    ["cpp", "scruff::Res", "Result"],
    ["cpp", "module.prop", "property(const char *name, T value)"],
  ])("completes the SDK's names in .%s after %s", async ([language, typed, expected]) => {
    const site = await open();
    await site.show("demo.ts");
    await site.page.getByLabel("Module language").selectOption(language);
    await site.write("\n");
    const offered = await site.completions(typed);
    expect(offered).toContain(expected);
    expect(offered.join()).not.toContain("__");
  });

  test("the manual is one click away, and its links lead to its own pages", async () => {
    const { page } = await open();
    const [manual] = await Promise.all([
      page.context().waitForEvent("page"),
      page.getByRole("link", { name: "Manual" }).click(),
    ]);
    const title = manual.getByRole("heading", { level: 1 });
    expect(await title.textContent()).toBe("The language");
    await manual.getByRole("navigation").getByRole("link", { name: "The playground" }).first().click();
    await manual.getByRole("link", { name: "their lines" }).click();
    await expect.poll(() => title.textContent(), PATIENT).toBe("Debugging modules");
    expect(await manual.getByRole("main").textContent()).toContain("at <top level>");
  });
});
