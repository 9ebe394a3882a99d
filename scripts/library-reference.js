// Rewrites the reference of docs/library.md from the builtins' own records. Run it after a build.
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { format, resolveConfig } from "prettier";
import { listBuiltins } from "scruff";

export const PAGE = fileURLToPath(new URL("../docs/library.md", import.meta.url));
const MARK = "<!-- The rest is written by scripts/library-reference.js. -->";

function section(category, builtins) {
  const heading = `### ${category[0].toUpperCase()}${category.slice(1)}\n\n`;
  if (category === "Not supported") {
    return `${heading}Calling one of these is an error: ${builtins.map(({ name }) => `\`${name}\``).join(", ")}.\n`;
  }
  const items = builtins.map(({ name, signature, doc, capability }) => {
    return `- \`${name}${signature}\`: ${doc}${capability ? ` Needs \`${capability}\`.` : ""}\n`;
  });
  return heading + items.join("");
}

/** The page as it should be. */
export async function currentPage() {
  const builtins = await listBuiltins();
  const categories = new Set(builtins.map(({ category }) => category));
  const sections = Array.from(categories, (name) =>
    section(
      name,
      builtins.filter(({ category }) => category === name),
    ),
  );
  const [introduction] = readFileSync(PAGE, "utf8").split(MARK);
  return format([introduction + MARK, ...sections].join("\n\n"), {
    ...(await resolveConfig(PAGE)),
    filepath: PAGE,
  });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(PAGE, await currentPage());
