// The manual, from the project's own Markdown: `manual.html?page=NAME` shows docs/NAME.md.
import { Marked } from "marked";
import readme from "../../../README.md?raw";
import { byId, element } from "../dom.js";
import { setUpTheme } from "../theme.js";

const DOCS = import.meta.glob<string>("../../../docs/*.md", {
  query: "?raw",
  import: "default",
  eager: true,
});
const PICTURES = import.meta.glob<string>("../../../docs/*.png", {
  query: "?url",
  import: "default",
  eager: true,
});
const FIRST = "README";

const nameOf = (path: string): string => path.replace(/^.*\/|\.\w+$/g, "");
const titleOf = (text: string): string => /^# (.*)/m.exec(text)?.[1].replaceAll("`", "") ?? "";

/** In the order of the README's table of pages, and then the rest. */
function listPages(): Map<string, string> {
  const table = readme.slice(readme.indexOf("## Manual"));
  const rank = (name: string): number => table.indexOf(`docs/${name}.md`) + 1 || table.length;
  const docs = Object.entries(DOCS).map(([path, text]) => [nameOf(path), text] as const);
  return new Map([[FIRST, readme], ...docs.sort(([a], [b]) => rank(a) - rank(b))]);
}

/** As GitHub does, since that is what the pages' own links assume. */
function nameHeadings(page: HTMLElement): void {
  const seen = new Map<string, number>();
  for (const heading of page.querySelectorAll<HTMLElement>("h1, h2, h3, h4")) {
    const slug = heading.textContent
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-");
    const count = seen.get(slug) ?? 0;
    seen.set(slug, count + 1);
    heading.id = count > 0 ? `${slug}-${count}` : slug;
  }
}

function render(text: string, pages: Map<string, string>): string {
  return new Marked({
    // Angle brackets in the manual are always meant as text.
    renderer: { html: ({ text }) => element("p", {}, text).innerHTML },
    walkTokens(token) {
      if (token.type === "image") token.href = PICTURES[`../../../docs/${nameOf(token.href)}.png`] ?? "";
      if (token.type !== "link" || /^(https?:|#)/.test(token.href)) return;
      const [, name, fragment] = /([\w-]+)\.md(#.*)?$/.exec(token.href) ?? [];
      if (pages.has(name)) token.href = `?page=${name}${fragment ?? ""}`;
      // The rest of the source tree is not on this site.
      else token.type = "text";
    },
  }).parse(text, { async: false });
}

const pages = listPages();
const asked = new URLSearchParams(location.search).get("page") ?? FIRST;
const text = pages.get(asked) ?? "# No such page\n\nChoose one from the contents.";
const [page, contents, picker] = [byId("page"), byId("contents"), byId<HTMLSelectElement>("pages")];

setUpTheme();
document.title = `${titleOf(text)} · Scruff Manual`;
page.innerHTML = render(text, pages);
nameHeadings(page);
for (const [name, text] of pages) {
  const isShown = name === asked;
  picker.add(new Option(titleOf(text), name, isShown, isShown));
  contents.append(
    element("a", { href: `?page=${name}`, ariaCurrent: isShown ? "page" : null }, titleOf(text)),
  );
  for (const { id, textContent } of isShown ? page.querySelectorAll("h2") : [])
    contents.append(element("a", { href: `#${id}`, className: "section" }, textContent));
}
picker.addEventListener("change", () => location.assign(`?page=${picker.value}`));
page.querySelector(`[id="${CSS.escape(location.hash.slice(1))}"]`)?.scrollIntoView();
