import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/run.js";

/** The first module on a page of the manual, and the script that tests it. */
export function exampleIn(page) {
  const text = readFileSync(join(ROOT, page), "utf8");
  const block = (language) => new RegExp(`^\`\`\`(?:${language})\\n(.*?)^\`\`\``, "ms").exec(text)[1];
  return { source: block("ts|rust"), script: block("text") };
}
