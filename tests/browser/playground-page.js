import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { ROOT } from "../support/run.js";
import { serve } from "./chromium.js";

/** The playground as a user works it. */
class Playground {
  constructor(page) {
    this.page = page;
    this.editor = page.getByRole("textbox", { name: /\.\w+$/ });
    this.log = page.getByRole("log");
    this.picker = page.getByRole("combobox", { name: "Examples and drafts" });
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: true });
  }

  async show(file) {
    await this.page.getByRole("tab", { name: file }).click();
  }

  async write(text) {
    await this.editor.focus();
    await this.page.keyboard.press("ControlOrMeta+A");
    await this.page.keyboard.insertText(text);
  }

  async text() {
    await this.editor.waitFor();
    return (await this.editor.locator(".cm-line").allTextContents()).join("\n");
  }

  /** The text of each mark of that severity. */
  marked(severity) {
    return this.editor.locator(`.cm-lintRange-${severity}`).allTextContents();
  }

  /** The log, once it ends with a summary. */
  async finished() {
    await this.log.locator(".summary").waitFor();
    return this.log.textContent();
  }

  async run(script) {
    if (script !== undefined) await this.write(script);
    await this.button("Run").click();
    return this.finished();
  }

  /** What is offered after typing this at the end. */
  async completions(typed) {
    await this.editor.press("ControlOrMeta+End");
    await this.page.keyboard.type(typed);
    const offered = this.page.getByRole("listbox", { name: "Completions" }).getByRole("option");
    await offered.first().waitFor();
    return offered.allTextContents();
  }

  async drop(name, bytes) {
    const dataTransfer = await this.page.evaluateHandle(
      ([name, bytes]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([bytes], name));
        return transfer;
      },
      [name, bytes],
    );
    await this.editor.dispatchEvent("drop", { dataTransfer });
  }

  notice() {
    return this.page.getByRole("alert").textContent();
  }
}

/** Serves the built site to a suite. Each test also checks that nothing was thrown, missing or fetched from elsewhere. */
export function usePlayground(browser) {
  let site;
  beforeAll(async () => void (site = await serve(join(ROOT, "browser-demo/dist"))));
  afterAll(() => site.close());

  return async ({ fragment = "", stored = {}, ...options } = {}) => {
    const { origin } = new URL(site.url);
    const localStorage = Object.entries(stored).map(([name, value]) => ({ name, value }));
    const context = await browser().newContext({
      storageState: { cookies: [], origins: [{ origin, localStorage }] },
      ...options,
    });
    const problems = [];
    const requested = [];
    context.setDefaultTimeout(100_000);
    context.on("weberror", (report) => problems.push(report.error()));
    context.on("request", (request) => requested.push(request.url()));
    context.on("response", (response) => response.ok() || problems.push(response.url()));
    onTestFinished(async () => {
      await context.close();
      expect([...problems, ...requested.filter((url) => !url.startsWith(site.url))]).toEqual([]);
    });
    const newTab = async (fragment = "") => {
      const page = await context.newPage();
      await page.goto(site.url + fragment);
      return Object.assign(new Playground(page), { requested, newTab });
    };
    return newTab(fragment);
  };
}
