import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { expect, test } from "vitest";
import faults from "../native/fault-suite.js";
import { usePlayground } from "./playground-page.js";
import { describeInChromium } from "./support.js";

// What each version of the two formats looks like. These are never to be changed: users hold values like them.
const [VERSION_1, VERSION_2] = [1, 2].map((version) =>
  JSON.parse(readFileSync(new URL(`fixtures/version-${version}.json`, import.meta.url), "utf8")),
);
const PATIENT = { timeout: 30_000 };

const linkTo = (json) => `#code=${deflateSync(json).toString("base64url")}`;
const drafts = (site) => site.picker.locator('[label="Your drafts"] option').allTextContents();

describeInChromium("the playground's drafts and links", (browser) => {
  const open = usePlayground(browser);

  test("both tabs survive a reload, and a link carries them to another browser without running", async () => {
    const site = await open({ permissions: ["clipboard-read", "clipboard-write"] });
    await site.write('print("é😀")');
    await site.show("demo.ts");
    await site.write("// mine");
    await site.page.reload();
    expect(await site.text()).toBe('print("é😀")');
    await site.button("Share").click();
    expect(await site.notice()).toContain("copied");
    const link = await site.page.evaluate(() => navigator.clipboard.readText());

    const other = await open({ fragment: new URL(link).hash });
    expect(await other.notice()).toContain("shared link");
    expect(await other.text()).toBe('print("é😀")');
    await other.show("demo.ts");
    expect(await other.text()).toBe("// mine");
    expect([await other.log.textContent(), other.requested.filter((url) => url.includes("worker"))]).toEqual([
      "",
      [],
    ]);
    expect(await other.run()).toMatch(/^é😀\n/);
  });

  test("not even the start-up code of a link's module runs", async () => {
    const base64 = Buffer.from(faults[0].wasm).toString("base64");
    const site = await open({
      fragment: linkTo(JSON.stringify({ ...JSON.parse(VERSION_1.draft), binaries: [{ name: "m", base64 }] })),
    });
    await site.page.getByText("import m", { exact: true }).waitFor();
    await site.show("kept.c");
    expect(site.requested.filter((url) => url.includes("worker"))).toEqual([]);
  });

  test.for([
    [
      "draft",
      {
        stored: {
          "scruff.draft.1700000000000-abc123": VERSION_1.draft,
          "scruff.current": "1700000000000-abc123",
        },
      },
    ],
    ["link", { fragment: VERSION_1.link }],
  ])("a %s of version 1 opens", async ([, options]) => {
    const site = await open(options);
    await site.page.getByText("import tiny", { exact: true }).waitFor();
    expect(await site.text()).toBe('print("version 1 ✓")');
    expect(await site.page.getByLabel("Time limit").inputValue()).toBe("60");
    await site.show("kept.c");
    expect(await site.text()).toBe("// C");
  });

  test("a draft and a link of version 2 open, with their input and name", async () => {
    const id = "1700000000000-abc123";
    const site = await open({ stored: { [`scruff.draft.${id}`]: VERSION_2.draft, "scruff.current": id } });
    expect(await site.run()).toMatch(/^version 2 ✓\n/);
    expect(await drafts(site)).toEqual([expect.stringMatching(/^Named · /)]);
    expect(await (await open({ fragment: VERSION_2.link })).run()).toMatch(/^version 2 ✓\n/);
  });

  test("drafts of one example can be told apart, and named", async () => {
    const site = await open();
    const names = async () => (await drafts(site)).map((title) => title.split(" · ")[0]);
    for (const ending of ["\n# one", "\n# two"]) {
      await site.picker.selectOption("hello");
      await site.editor.press("ControlOrMeta+End");
      await site.page.keyboard.insertText(ending);
    }
    expect(await names()).toEqual(["(2) Bundled modules, edited", "Bundled modules, edited"]);
    site.page.once("dialog", (dialog) => dialog.accept("<b>Mine</b>"));
    await site.button("Rename this draft").click();
    await expect.poll(() => site.page.url(), PATIENT).not.toContain("#");
    await site.page.reload();
    expect(await site.text()).toContain("# two");
    expect(await names()).toEqual(["<b>Mine</b>", "Bundled modules, edited"]);
  });

  test("no example, link or other tab replaces a draft", async () => {
    const site = await open();
    await site.write("first");
    const second = await site.newTab();
    await second.write("second tab");
    // Each tab has a copy of the storage, which follows another's change a moment later.
    await site.page.waitForFunction(() =>
      Object.values(localStorage).some((value) => value.includes("second tab")),
    );
    await site.write("first tab");
    await site.picker.selectOption("hello");
    await site.write("from an example");
    await site.page.evaluate((link) => (location.hash = link), VERSION_1.link);
    await expect.poll(() => site.text(), PATIENT).toContain("version 1");
    await site.write("from a link");
    // The browser learns of the new address a moment after the page has set it, and would reload the link.
    await expect.poll(() => site.page.url(), PATIENT).not.toContain("#");
    await site.page.reload();
    expect(await site.text()).toBe("from a link");
    expect((await drafts(site)).map((title) => title.split(" · ")[0])).toEqual([
      "from a link",
      "from an example",
      "first tab",
      "second tab",
    ]);

    site.page.once("dialog", (dialog) => dialog.accept());
    await site.button("Delete this draft").click();
    expect([await site.text(), (await drafts(site)).length]).toEqual(["from an example", 3]);
  });

  test.for([
    ["damaged", '{"version":1,"scri'],
    ["damaged", '{"version":1,"script":5,"module":[]}'],
    ["newer", '{"version":99,"files":{}}'],
  ])("a %s value is reported, and harms nothing: %s", async ([word, value]) => {
    const site = await open({ stored: { "scruff.draft.1": value, "scruff.current": "1" } });
    expect(await site.notice()).toContain(word);
    await site.write("new work");
    const linked = await site.newTab(linkTo(value));
    expect(await linked.notice()).toContain(word);
    expect(await linked.text()).toBe("new work");
    expect(await site.page.evaluate(() => localStorage.getItem("scruff.draft.1"))).toBe(value);
  });

  test("a link that is cut short, or inflates without bound, is refused", async () => {
    const huge = JSON.stringify({ ...JSON.parse(VERSION_1.draft), script: " ".repeat(20_000_000) });
    for (const fragment of [VERSION_1.link.slice(0, -20), linkTo(huge)])
      expect(await (await open({ fragment })).notice()).toContain("cannot be opened");
  });

  test("a module too large to store does not stop the text from being saved", async () => {
    const site = await open();
    // A custom section of 2^23 bytes, with an empty name.
    const padded = Buffer.concat([
      faults[0].wasm,
      Uint8Array.of(0, 0x80, 0x80, 0x80, 4),
      Buffer.alloc(2 ** 23),
    ]);
    await site.page
      .locator("[type=file]")
      .setInputFiles({ name: "big.wasm", mimeType: "application/wasm", buffer: padded });
    expect(await site.notice()).toContain("no room");
    await site.write("kept");
    await site.page.reload();
    expect(await site.text()).toBe("kept");
  });

  test("when storage is full it says so, and goes on working", async () => {
    const site = await open();
    await site.page.evaluate(() => {
      for (let size = 2 ** 23, key = 0; size >= 1; key++) {
        try {
          localStorage.setItem(`filler${key}`, "x".repeat(size));
        } catch {
          size /= 2;
        }
      }
    });
    await site.write("print(1)");
    expect(await site.notice()).toContain("not being saved");
    expect(await site.run()).toMatch(/^1\n/);
  });
});
