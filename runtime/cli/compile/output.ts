// The text of the files that `scruff compile` writes.
import { version } from "../../../package.json";
import { FORMAT_KEY, FORMAT_VERSION } from "../../embed/ahead-of-time.js";
import type { Gathered } from "./gather.js";

export const TARGETS = ["web", "workerd"] as const;
export type Target = (typeof TARGETS)[number];

/** These two tell the command's own files from any others in its folder. */
export const MARK = "// Written by `scruff compile`";
export const METERED_SUFFIX = ".metered.wasm";

const HEADER = `${MARK} of Scruff ${version}. Do not edit.\n`;

/** If a bundler leaves it behind, its address must not lead a worker to a file of the application's. */
const FUNCTIONS = "scruff-functions.js";

/** Bundlers copy a file that is named just so. In CommonJS it throws, and outside a `try` esbuild would warn of that. */
const FUNCTIONS_URL = `    get functionsUrl() {
      try {
        return new URL("./${FUNCTIONS}", import.meta.url).href;
      } catch {}
    },
`;

/** The escape lets the file stand inside a page's <script> too. */
function literal(value: unknown): string {
  return JSON.stringify(value).replaceAll("<", "\\u003c");
}

function base64(bytes: Uint8Array): string {
  return literal(Buffer.from(bytes).toString("base64"));
}

/** The contents of each file, by its name. */
export function outputFiles(
  files: Gathered["files"],
  functions: readonly string[],
  target: Target,
): Map<string, string | Uint8Array> {
  const output = new Map<string, string | Uint8Array>();
  const imports = [`import functions from "./${FUNCTIONS}";\n`];
  const entries = files.map((file, index) => {
    if ("source" in file) return literal(file);
    const entry = (metered: string): string =>
      `{"name":${literal(file.name)},"binary":${base64(file.bytes)},"metered":${metered}}`;
    if (target === "web") return entry(base64(file.metered));
    const stem = file.name.replace(/^.*\/|\.wasm$/g, "").replace(/\W/g, "_");
    output.set(`${stem}-${index}${METERED_SUFFIX}`, file.metered);
    imports.push(`import metered${index} from "./${stem}-${index}${METERED_SUFFIX}";\n`);
    return entry(`metered${index}`);
  });
  const [kind, type] = "source" in files[0] ? ["program", "Program"] : ["module", "NativeModule"];
  output.set(FUNCTIONS, `${HEADER}export default [${functions.join(",\n")}];\n`);
  output.set(
    "index.d.ts",
    `${HEADER}declare const compiled: import("scruff").${type};\nexport default compiled;\n`,
  );
  output.set(
    "index.js",
    `${HEADER}${imports.join("")}
export default Object.freeze({
  kind: "${kind}",
  name: ${literal(files[0].name)},
  [Symbol.for("${FORMAT_KEY}")]: {
    version: ${FORMAT_VERSION},
    files: [
${entries.map((entry) => `      ${entry},\n`).join("")}    ],
    functions,
${target === "web" && kind === "program" ? FUNCTIONS_URL : ""}  },
});
`,
  );
  return output;
}
